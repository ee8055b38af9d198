#include "apps/study/paper/scenes.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "binaural/map/grid.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::app::paper {

using namespace detail;

const Scene& shape_scene(Shape shape, GainRule rule) {
  static const std::vector<Scene> scenes = [] {
    std::vector<Scene> built;
    for (const std::string preset : {"ellipse:100,axes=3x2", "ellipse:100,axes=3x2,p=10",
                                     "ellipsoid:2500,axes=6x4x3", "ellipsoid:2500,axes=6x4x3,p=10"}) {
      const SourceModel source = preset.starts_with("ellipse:") ? SourceModel::line : SourceModel::point;
      for (const GainRule gains : gain_rules)
        built.emplace_back(load_layout(preset), SceneSettings{.source = source, .gains = gains});
    }
    return built;
  }();
  const auto column = std::find(gain_rules.begin(), gain_rules.end(), rule) - gain_rules.begin();
  return scenes.at(static_cast<std::size_t>(shape) * gain_rules.size() + column);
}

Scene unit_scene(const std::string& preset, SourceModel source) {
  return Scene(load_layout(preset + ",radius=1"), {.source = source});
}

Map field_map(const Scene& scene, Plane plane, double tilt_deg) {
  return compute_field_map(scene, {.plane = plane, .tilt_deg = tilt_deg});
}

double least_diffuseness(const Scene& scene) {
  const auto& loudspeakers = scene.layout().loudspeakers;
  std::vector<double> least(loudspeakers.size(), 1);
  tbb::parallel_for(std::size_t{0}, least.size(), [&](std::size_t l) {
    for (const double scale : {0.5, 0.75, 0.9})
      least[l] = std::min(least[l], scene.field(scale * loudspeakers[l].position_m).diffuseness);
  });
  return *std::min_element(least.begin(), least.end());
}

Listener listener_in(DiffuseField field, const Head& head) {
  return Listener(head, {.reference = field == DiffuseField::horizontal ? IldReference::horizontal
                                                                        : IldReference::spherical});
}

Cues hemisphere_cues(const Listener& upright, double roll_deg, double pitch_deg) {
  const Listener tilted(upright.head(),
                        {.pitch_deg = pitch_deg, .roll_deg = roll_deg, .reference = IldReference::none});
  std::vector<Vec3> directions = diffuse_directions(DiffuseField::hemispherical);
  for (Vec3& direction : directions) direction = tilted.model().as_seen(direction, 0);
  const BandCues cues = upright.model().cues_of(diffuse_spectra(upright.head().model(), directions));
  return {mean(cues.ic), mean(cues.ild_db)};
}

}  // namespace dsfs::app::paper
