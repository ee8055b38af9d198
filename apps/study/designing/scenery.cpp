#include "apps/study/core/setup.hpp"
#include "apps/study/designing/designing.hpp"
#include "binaural/map/section.hpp"
#include "libdsfs/room/enclosure.hpp"
#include "libdsfs/room/materials.hpp"
#include "libdsfs/room/shapes.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::designer {

using namespace detail;

void add_outlines(const Study& study, const MapSettings& settings, nlohmann::ordered_json& fields) {
  const Scene scene = app::scene_of(study);
  const Walls* const walls = walls_of(scene);
  for (const auto& [key, cut] :
       {std::pair{"outline_m", Cut(settings)}, {"section_m", Cut({.plane = Plane::xz})}}) {
    fields[key] = nlohmann::ordered_json::array();
    for (const Vec2& corner : walls != nullptr ? room_outline(*walls, cut) : Polygon{}) {
      const Vec3 p = cut.to_room(corner);
      fields[key].push_back({{"x", p.x}, {"y", p.y}, {"z", p.z}});
    }
  }
}

std::vector<std::string> material_names() {
  std::vector<std::string> names;
  for (const Material& material : known_materials()) names.push_back(material.name);
  return names;
}

Study fitted_to_room(Study study) {
  const std::optional<Room> room = app::room_of(study);
  if (!room || !has_walls(*room)) return study;
  validate_shape(*room);
  const std::shared_ptr<const Shell> shell = Shell::of(*room);
  double factor = 1;
  for (const Loudspeaker& one : study.loudspeakers.value().loudspeakers) {
    const double free_m = shell->walls.first_hit({{}, direction_of(one.position_m)}).distance_m;
    factor = std::min(factor, std::max(free_m - 0.2, free_m / 2) / std::max(norm(one.position_m), 1e-9));
  }
  factor = std::max(std::floor(100 * factor) / 100, 0.01);
  // Not by the layout's scale, which a floor plan and an audience's corners follow too.
  Layout& layout = study.loudspeakers.value();
  for (auto* const group : {&layout.loudspeakers, &layout.subwoofers, &layout.imaginary}) {
    for (Loudspeaker& one : *group) one.position_m = factor * one.position_m;
  }
  return study;
}

}  // namespace dsfs::designer
