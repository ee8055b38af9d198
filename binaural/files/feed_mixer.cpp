#include "binaural/files/feed_mixer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

/// One sample of the low-pass 1 / (1 + s), by the bilinear transform.
double first_order_low_pass(double input, double step, double& state) {
  // A state below this is set to 0, before it decays into subnormal numbers, which are slow.
  constexpr double negligible = 1e-30;
  const double change = step * (input - state);
  const double output = state + change;
  state = std::abs(output + change) < negligible ? 0 : output + change;
  return output;
}

}  // namespace

FeedMixer::FeedMixer(FeedMatrix matrix, int rate_hz) : matrix_(std::move(matrix)) {
  if (matrix_.crossover_hz == 0) return;
  const double warped = std::tan(pi * std::min(matrix_.crossover_hz / rate_hz, 0.49));
  step_ = warped / (1 + warped);
  states_.resize(matrix_.gains.cols() / 2);
}

void FeedMixer::mix(const Eigen::Ref<const Eigen::MatrixXf>& channels) {
  if (states_.empty()) {
    inputs_ = channels;
  } else {
    split_into_bands(channels);
  }
  feeds_.noalias() = matrix_.gains * inputs_;
}

// The bands are AmbDec's, P^2 and -(1 - P)^2 for the low-pass P = 1 / (1 + s). They have the same phase, and
// the amplitudes that Mixing::at() gives them.
void FeedMixer::split_into_bands(const Eigen::Ref<const Eigen::MatrixXf>& channels) {
  const Eigen::Index count = channels.rows();
  inputs_.resize(2 * count, channels.cols());
  for (Eigen::Index frame = 0; frame < channels.cols(); ++frame) {
    for (Eigen::Index k = 0; k < count; ++k) {
      const double sample = channels(k, frame);
      const double once = first_order_low_pass(sample, step_, states_[k][0]);
      const double twice = first_order_low_pass(once, step_, states_[k][1]);
      inputs_(k, frame) = static_cast<float>(2 * once - sample - twice);
      inputs_(count + k, frame) = static_cast<float>(twice);
    }
  }
}

}  // namespace dsfs::detail
