#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "binaural/render/signals.hpp"

namespace dsfs::detail {

/// The frames over which one piece of a signal fades into the next.
struct Cut {
  std::int64_t start = 0;
  std::int64_t end = 0;
};

/// Finds where to cut a mono signal. An event that stands out from its background, such as a clap, is one
/// piece from just before its onset until it has died away or the next one starts. All else is cut into
/// pieces of about 3 ms. Only ratios of powers count, so the signal's level does not matter.
class Cutter {
 public:
  Cutter(int rate_hz, std::uint64_t seed);

  /// Takes the next samples. The cuts come in order and never overlap, but they lag by about 0.3 s.
  std::vector<Cut> add(std::span<const float> samples);

 private:
  struct Event {
    std::int64_t onset_step = 0;
    double background = 0;
    double peak = 0;
    std::int64_t peak_step = 0;
  };

  [[nodiscard]] std::optional<Cut> decide_step();
  [[nodiscard]] bool is_onset() const;
  [[nodiscard]] bool is_in_attack() const;
  [[nodiscard]] bool is_over(const Event& event) const;
  void start_short_piece();
  // These take steps from the present one, which is 0. The end is not included.
  [[nodiscard]] double mean_power(int first, int end) const;
  [[nodiscard]] double lower_quartile(int first, int end) const;

  int step_frames_;
  double pole_;  // Of the high-pass filter.
  Random random_;

  double low_passed_ = 0;
  double step_energy_ = 0;
  int frames_in_step_ = 0;
  std::deque<double> powers_;  // The present step is in the middle.
  std::int64_t step_;

  double recent_peak_ = 0;
  std::optional<Event> event_;
  // Outside an event, the next fade lies between these steps.
  std::int64_t fade_start_step_ = 0;
  std::int64_t fade_end_step_ = 0;
};

}  // namespace dsfs::detail
