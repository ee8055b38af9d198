#include "libdsfs/scene/gains.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

// R^beta and R^(beta + 1/2) are the paper's eqs. (48) and (46), for any exponent.
std::vector<double> gains_by_rule(Scene::Model& scene) {
  const GainRule rule = scene.settings.gains;
  if (rule == GainRule::file) return gains_of(scene.layout);
  if (rule == GainRule::mode_match) return mode_matched_gains(scene);
  std::vector<double> gains;
  for (const Source& source : scene.sources) {
    const double exponent = source.beta + (rule == GainRule::ellipsoid ? 0.5 : 0);
    const double distance_m = std::max(norm(source.position_m), least_distance_m);
    gains.push_back(rule == GainRule::unity ? 1
                                            : std::pow(distance_m, exponent) / std::sqrt(source.power_scale));
  }
  return gains;
}

std::vector<double> gains_of(const Layout& layout) {
  std::vector<double> gains;
  for (const Loudspeaker& loudspeaker : layout.loudspeakers) gains.push_back(loudspeaker.gain);
  return gains;
}

Scene with_gains(const Scene& scene, std::span<const double> gains) {
  Scene::Model model = scene.model();
  model.settings.gains = GainRule::file;
  return Scene::Model::finish(std::move(model), gains);
}

}  // namespace dsfs::detail
