#include "apps/study/core/resolve.hpp"
#include "apps/study/designing/designing.hpp"
#include "binaural/cues/verdict.hpp"
#include "binaural/map/section.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/room/enclosure.hpp"
#include "libdsfs/room/materials.hpp"
#include "libdsfs/room/shapes.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::designer {

using namespace detail;

namespace {

nlohmann::ordered_json point_json(Vec3 point_m) {
  return {{"x", point_m.x}, {"y", point_m.y}, {"z", point_m.z}};
}

nlohmann::ordered_json outline_in(const Cut& cut, const Enclosure* enclosure) {
  nlohmann::ordered_json corners = nlohmann::ordered_json::array();
  if (enclosure == nullptr) return corners;
  for (const Vec2& corner : room_outline(enclosure->shell->walls, cut))
    corners.push_back(point_json(cut.to_room(corner)));
  return corners;
}

app::Venue without_audience(const Study& study) { return app::resolve(study, {.needs_audience = false}); }

}  // namespace

void add_outlines(const Study& study, const MapSettings& settings, nlohmann::ordered_json& fields) {
  const app::Venue venue = without_audience(study);
  const std::shared_ptr<const Enclosure> enclosure =
      enclosure_around(venue.layout, app::scene_settings_of(venue));
  fields["outline_m"] = outline_in(Cut(settings), enclosure.get());
  fields["section_m"] = outline_in(Cut({.plane = Plane::xz}), enclosure.get());
}

void add_aims_and_curves(const Study& study, nlohmann::ordered_json& fields) {
  const app::Venue venue = without_audience(study);
  const SceneSettings settings = app::scene_settings_of(venue);
  const nlohmann::ordered_json mapped = fields.at("loudspeakers");
  for (std::size_t l = 0; l < mapped.size(); ++l) {
    const nlohmann::ordered_json& miss_deg = mapped[l].at("miss_deg");
    const bool sounds = mapped[l].at("gain") != 0;
    nlohmann::ordered_json& played = fields.at("played").at(mapped[l].at("channel").dump());
    played["miss_deg"] = miss_deg;
    played["coverage"] = mapped[l].at("coverage");
    played["misses_widely"] = sounds && miss_deg.is_number() && miss_deg > wide_miss_deg;

    const Loudspeaker& one = venue.layout.loudspeakers.at(l);
    if (one.source.value_or(settings.source) != SourceModel::column) continue;
    for (const Vec3& joint_m : emitter_of(one, settings).joints_m())
      played["joints_m"].push_back(point_json(joint_m - one.position_m));
  }
}

std::vector<float> enveloped_edge_layer(const Study& study, const Map& map) {
  const Verdict verdict(app::hearing_of(study).settings);
  std::vector<float> layer;
  layer.reserve(map.points.size());
  for (const MapPoint& point : map.points) {
    const Exceedance over = verdict.exceedance(map.summary, point.ic, point.ild_db, point.direct_envelopment);
    layer.push_back(static_cast<float>(over.worst()));
  }
  return layer;
}

std::vector<std::string> material_names() {
  std::vector<std::string> names;
  for (const Material& material : known_materials()) names.push_back(material.name);
  return names;
}

Study fitted_to_room(Study study) {
  constexpr double clearance_m = 0.2;
  constexpr double percent = 100;
  const app::Venue venue = without_audience(study);
  const std::optional<Room>& room = venue.scene.room;
  if (!room || !has_walls(*room)) return study;
  validate_shape(*room);
  const std::shared_ptr<const Shell> shell = Shell::of(*room);
  double factor = 1;
  for (const Loudspeaker& one : venue.layout.loudspeakers) {
    const double to_wall_m = shell->walls.first_hit({{}, direction_of(one.position_m)}).distance_m;
    const double allowed_m = std::max(to_wall_m - clearance_m, to_wall_m / 2);
    const double distance_m = norm(one.position_m);
    if (distance_m > allowed_m) factor = std::min(factor, allowed_m / distance_m);
  }
  const double whole_percents = std::max(std::floor(percent * factor), 1.0);
  factor = whole_percents / percent;
  // Not by the layout's scale, which a floor plan and an audience's corners follow too.
  Layout& layout = study.loudspeakers.value();
  for (auto* const group : {&layout.loudspeakers, &layout.subwoofers, &layout.imaginary}) {
    for (Loudspeaker& one : *group) one.position_m = factor * one.position_m;
  }
  return study;
}

}  // namespace dsfs::designer
