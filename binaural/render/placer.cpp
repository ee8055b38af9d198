#include "binaural/render/placer.hpp"

#include <Eigen/Core>
#include <cmath>

#include "libdsfs/math/harmonics.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

/// Whether the input reaches a loudspeaker that is not muted.
bool is_heard(const Scene::Model& model, std::size_t input) {
  if (!model.mixing) return model.sources[input].variance > 0;
  for (std::size_t l = 0; l < model.sources.size(); ++l) {
    if (model.sources[l].variance > 0 && model.mixing->rows[l][input] != 0) return true;
  }
  return false;
}

}  // namespace

void Placement::add_to(Block& inputs, std::size_t start, std::span<const float> samples) const {
  const Eigen::Map<const Eigen::ArrayXf> event(samples.data(), std::ssize(samples));
  for (std::size_t i = 0; i < gains.size(); ++i)
    Eigen::Map<Eigen::ArrayXf>(inputs[first_input + i].data() + start, event.size()) += gains[i] * event;
}

int input_count(const Scene& scene) {
  const Scene::Model& model = scene.model();
  return static_cast<int>(model.mixing ? model.mixing->noises() : model.sources.size());
}

Placer::Placer(const Scene& scene) : inputs_(input_count(scene)) {
  const Playback playback = scene.settings().playback.value_or(Playback{});
  if (scene.model().mixing && playback.kind == Playback::Kind::ambisonics) {
    ambisonic_order_ = playback.order;
    is_circular_ = scene.model().mixing->is_circular;
  }
  for (int input = 0; input < inputs_; ++input) {
    if (is_heard(scene.model(), input)) heard_.push_back(input);
  }
}

int Placer::sounding_inputs() const {
  return ambisonic_order_ > 0 ? inputs_ : static_cast<int>(heard_.size());
}

Placement Placer::choose(Random& random) const {
  if (ambisonic_order_ > 0) return {0, plane_wave(random)};
  return {heard_[random.bits() % heard_.size()], {1}};
}

// Equal steps of height cut a sphere into equal areas.
std::vector<float> Placer::plane_wave(Random& random) const {
  const double azimuth_deg = 360 * random.uniform();
  const double height = 2 * random.uniform() - 1;
  const Vec3 direction = std::sqrt(1 - square(height)) * unit_vector(azimuth_deg) + Vec3{0, 0, height};
  const Eigen::VectorXd harmonics = is_circular_ ? circular_harmonics(azimuth_deg, ambisonic_order_)
                                                 : spherical_harmonics(direction, ambisonic_order_);
  const Eigen::VectorXf gains = harmonics.normalized().cast<float>();
  return {gains.begin(), gains.end()};
}

}  // namespace dsfs::detail
