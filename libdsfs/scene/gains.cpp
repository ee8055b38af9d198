#include "libdsfs/scene/gains.hpp"

#include <algorithm>

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

std::vector<double> gains_by_rule(Scene::Model& scene) {
  const GainRule rule = scene.settings.gains;
  if (rule == GainRule::file) return gains_of(scene.layout);
  if (rule == GainRule::mode_match) return mode_matched_gains(scene);
  std::vector<double> gains;
  for (const Source& source : scene.sources) {
    const double exponent =
        rule == GainRule::unity ? 0 : source.beta + (rule == GainRule::ellipsoid ? 0.5 : 0);
    gains.push_back(std::pow(std::max(norm(source.position_m), least_distance_m), exponent));
  }
  return gains;
}

std::vector<double> gains_of(const Layout& layout) {
  std::vector<double> gains;
  for (const Loudspeaker& loudspeaker : layout.loudspeakers) gains.push_back(loudspeaker.gain);
  return gains;
}

Scene with_gains(const Scene& scene, std::span<const double> gains) {
  Layout layout = scene.layout();
  for (std::size_t i = 0; i < gains.size(); ++i) layout.loudspeakers[i].gain = gains[i];
  SceneSettings settings = scene.settings();
  settings.gains = GainRule::file;
  return Scene(std::move(layout), settings);
}

}  // namespace dsfs::detail
