#include "binaural/render/clicks.hpp"

#include <algorithm>
#include <numeric>

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr int click_steps_per_s = 200;
constexpr std::size_t click_steps_in_span = 20;

}  // namespace

ClickMeter::ClickMeter(int rate_hz) : step_frames_(rate_hz / click_steps_per_s) {}

void ClickMeter::add(std::span<const float> samples) {
  for (const float sample : samples) {
    step_energies_.back() += square(sample);
    ++frames_in_step_;
    if (frames_in_step_ < step_frames_) continue;
    frames_in_step_ = 0;
    if (step_energies_.size() == click_steps_in_span) close_span();
    step_energies_.push_back(0);
  }
}

void ClickMeter::close_span() {
  energy_ += std::accumulate(step_energies_.begin(), step_energies_.end(), 0.0);
  std::sort(step_energies_.rbegin(), step_energies_.rend());
  energy_in_peaks_ += step_energies_[0] + step_energies_[1];
  step_energies_.clear();
}

}  // namespace dsfs::detail
