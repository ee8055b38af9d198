#pragma once

#include <span>
#include <vector>

namespace dsfs::detail {

/// Finds whether a mono signal consists of clicks, such as claps or drops, as its samples pass.
class ClickMeter {
 public:
  explicit ClickMeter(int rate_hz);

  void add(std::span<const float> samples);
  /// Whether over half of the energy lies in the loudest 10 ms of each tenth of a second. Steady sound has
  /// about a tenth there.
  [[nodiscard]] bool finds_clicks() const { return 2 * energy_in_peaks_ > energy_; }

 private:
  void close_span();

  int step_frames_;
  int frames_in_step_ = 0;
  std::vector<double> step_energies_{0};  ///< Those of the present tenth of a second.
  double energy_ = 0;
  double energy_in_peaks_ = 0;
};

}  // namespace dsfs::detail
