#include "libdsfs/scene/inspect.hpp"

#include <map>

#include "libdsfs/room/enclosure.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {

namespace {

Emitter emitter_of_source(const Source& source, const Loudspeaker& loudspeaker) {
  return {.position_m = source.position_m,
          .aim = source.aim,
          .model = source.kind->model,
          .beta = source.beta,
          .directivity = source.radiator->directivity(),
          .is_omnidirectional = source.radiator->is_omnidirectional(),
          .radiator = source.radiator,
          .axes = {.aim = source.aim, .left = source.left, .up = source.up},
          .roll_deg = loudspeaker.roll_deg,
          .line_axis = source.line_axis};
}

}  // namespace

Emitter Emitter::aimed(Vec3 direction) const {
  Emitter turned = *this;
  turned.axes = own_axes(direction, roll_deg);
  turned.aim = turned.axes.aim;
  return turned;
}

std::vector<Vec3> Emitter::joints_m() const {
  if (radiator->length_m() == 0) return {};
  std::vector<Vec3> joints = radiator->column_shape().joints_m();
  for (Vec3& joint : joints) joint = position_m + axes.to_room(joint);
  return joints;
}

std::vector<Emitter> emitters_of(const Scene& scene) {
  const Scene::Model& model = scene.model();
  std::vector<Emitter> emitters;
  for (std::size_t l = 0; l < model.sources.size(); ++l) {
    emitters.push_back(emitter_of_source(model.sources[l], model.layout.loudspeakers[l]));
    emitters.back().relative_power = model.sources[l].variance / model.power_at_origin;
  }
  return emitters;
}

Emitter emitter_of(const Loudspeaker& loudspeaker, const SceneSettings& settings) {
  Warnings ignored;
  return emitter_of_source(make_sources({.loudspeakers = {loudspeaker}}, settings, ignored).front(),
                           loudspeaker);
}

Scene with_scaled_beams(const Scene& scene, double angle_factor) {
  Scene::Model model = scene.model();
  std::map<const Radiator*, std::shared_ptr<const Radiator>> scaled;
  for (Source& source : model.sources) {
    const Radiator& given = *source.radiator;
    if (given.directivity() == Directivity{}) continue;
    auto& radiator = scaled[&given];
    if (!radiator)
      radiator =
          Radiator::of(given.directivity(), given.column_shape(), given.exponent() / square(angle_factor));
    source.radiator = radiator;
  }
  return Scene::Model::finish(std::move(model), gains_of(scene.layout()));
}

const Walls* walls_of(const Scene& scene) {
  return scene.model().enclosure ? &scene.model().enclosure->walls() : nullptr;
}

const Enclosure* enclosure_of(const Scene& scene) { return scene.model().enclosure.get(); }

std::shared_ptr<const Enclosure> shared_enclosure_of(const Scene& scene) { return scene.model().enclosure; }

bool has_correlated_feeds(const Scene& scene) { return scene.model().mixing != nullptr; }

double wfs_radius_m(const Scene& scene) { return scene.model().wfs_radius_m; }

Warnings check_seat(const Scene& scene, Vec3 seat_m) { return scene.model().check_seat(seat_m); }

Scene with_steady_sound(const Scene& scene) { return scene.model().with_events(HUGE_VAL, {}); }

}  // namespace dsfs::detail
