#include "binaural/render/cutter.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr double cutter_step_s = 0.001;
/// How far the cutter looks to each side. No event is longer.
constexpr int context_steps = 300;
/// The power is taken over this many steps where it must follow an attack, and else over the longer span.
constexpr int quick_steps = 2;
constexpr int smooth_steps = 6;

/// Onsets show best at high frequencies, where even one step holds many periods.
constexpr double emphasis_hz = 2000;

}  // namespace

Cutter::Cutter(int rate_hz, std::uint64_t seed)
    : step_frames_(static_cast<int>(std::lround(cutter_step_s * rate_hz))),
      pole_(std::exp(-2 * pi * emphasis_hz / rate_hz)),
      random_(seed, ~std::uint64_t{1}),
      powers_(2 * context_steps + 1),
      step_(-context_steps - 1) {}

std::vector<Cut> Cutter::add(std::span<const float> samples) {
  std::vector<Cut> cuts;
  for (const float sample : samples) {
    const double high_passed = sample - low_passed_;
    low_passed_ += (1 - pole_) * high_passed;
    step_energy_ += square(high_passed);
    if (++frames_in_step_ < step_frames_) continue;

    powers_.pop_front();
    powers_.push_back(step_energy_ / step_frames_);
    step_energy_ = 0;
    frames_in_step_ = 0;
    // Silence must not decay into slow subnormal numbers.
    if (std::abs(low_passed_) < 1e-30) low_passed_ = 0;
    if (++step_ < 0) continue;
    if (const std::optional<Cut> cut = decide_step()) cuts.push_back(*cut);
  }
  return cuts;
}

// A fade ends where the present step starts, so an attack lies wholly behind it.
std::optional<Cut> Cutter::decide_step() {
  constexpr double forgetting_db_per_step = 0.5;
  recent_peak_ =
      std::max(square(db_to_amplitude(-forgetting_db_per_step)) * recent_peak_, mean_power(-quick_steps, 0));
  const double power = mean_power(0, quick_steps);
  if (!is_in_attack() && is_onset()) {
    const double background = std::max(lower_quartile(-context_steps, 0), lower_quartile(0, context_steps));
    event_ = Event{.onset_step = step_, .background = background, .peak = power, .peak_step = step_};
    return Cut{(step_ - 1) * step_frames_, step_ * step_frames_};
  }
  if (event_) {
    if (power > event_->peak) {
      event_->peak = power;
      event_->peak_step = step_;
    }
    if (is_over(*event_)) start_short_piece();
    return std::nullopt;
  }
  if (step_ < fade_end_step_) return std::nullopt;
  const Cut cut{fade_start_step_ * step_frames_, fade_end_step_ * step_frames_};
  start_short_piece();
  return cut;
}

// The power must rise within this very step. It must also pass the recent peak, since a decay is never
// smooth.
bool Cutter::is_onset() const {
  constexpr double least_rise = 3;
  constexpr double least_excess = 1.5;
  const double before = mean_power(-smooth_steps, 0);
  const double after = mean_power(0, quick_steps);
  return after > least_rise * before && mean_power(0, 1) > least_excess * before &&
         after > least_excess * recent_peak_;
}

bool Cutter::is_in_attack() const {
  constexpr int steps_after_peak = 4;
  return event_ && step_ < event_->peak_step + steps_after_peak;
}

// In dense applause no clap stands out, and each keeps only its attack. Longer pieces would thin it out.
bool Cutter::is_over(const Event& event) const {
  constexpr double least_prominence = 16;  // 12 dB.
  constexpr double lost_in_background = 2;
  if (step_ >= event.onset_step + context_steps) return true;
  if (is_in_attack()) return false;
  return event.peak < least_prominence * event.background ||
         mean_power(0, smooth_steps) <= lost_in_background * event.background;
}

// Each fade lasts until the next one, which spreads the spectrum least. Uneven lengths leave no pitch.
void Cutter::start_short_piece() {
  constexpr int fewest_steps = 2;
  constexpr int most_steps = 4;
  event_.reset();
  fade_start_step_ = step_;
  fade_end_step_ = step_ + fewest_steps + static_cast<int>(random_.bits() % (most_steps - fewest_steps + 1));
}

double Cutter::mean_power(int first, int end) const {
  const auto present = powers_.begin() + context_steps;
  return std::accumulate(present + first, present + end, 0.0) / (end - first);
}

double Cutter::lower_quartile(int first, int end) const {
  const auto present = powers_.begin() + context_steps;
  std::vector<double> powers(present + first, present + end);
  const auto quartile = powers.begin() + std::ssize(powers) / 4;
  std::nth_element(powers.begin(), quartile, powers.end());
  return *quartile;
}

}  // namespace dsfs::detail
