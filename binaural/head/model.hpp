#pragma once

#include <array>
#include <cmath>
#include <mutex>
#include <span>
#include <vector>

#include "binaural/dsp/fft.hpp"
#include "binaural/head/responses.hpp"
#include "dsfs/head.hpp"
#include "libdsfs/math/direction_mesh.hpp"

namespace dsfs {
namespace detail {

// Every head is put on one frequency grid. Its period is a whole number of samples at all usual rates, so
// no response is ever resampled, and long enough for the lowest gammatone to ring out.
inline constexpr double grid_period_s = 0.04;
inline constexpr double bin_hz = 1 / grid_period_s;
inline constexpr int bin_count = 961;  // Up to 24 kHz.

inline int grid_period_samples(double rate_hz) {
  return static_cast<int>(std::lround(rate_hz * grid_period_s));
}

/// The transfer functions to the left and the right ear, on that grid.
using EarResponses = std::array<std::array<Complex, bin_count>, 2>;

}  // namespace detail

class Head::Model {
 public:
  explicit Model(detail::ResponseSet set);

  [[nodiscard]] const detail::ResponseSet& set() const { return set_; }

  /// Exact in measured directions. Between them, the neighbours' onsets are aligned; then power, phase and
  /// onset are interpolated each on its own, so that nothing comb-filters.
  void responses(Vec3 direction, detail::EarResponses& out) const;

  /// The angle to the nearest measured direction, if it is over `enough_deg`; else at most that.
  [[nodiscard]] double gap_deg(Vec3 direction, double enough_deg) const;

  /// How much earlier the left ear hears a source than the right one.
  [[nodiscard]] double onset_difference_s(int measurement) const;

 private:
  struct Aligned {
    detail::EarResponses ears;
    std::array<double, 2> onset_s;
  };
  struct Slot {
    std::once_flag filled;
    std::shared_ptr<const Aligned> aligned;
  };
  [[nodiscard]] std::shared_ptr<const Aligned> align(int measurement) const;
  [[nodiscard]] std::shared_ptr<const Aligned> aligned(int measurement) const;

  detail::ResponseSet set_;
  detail::DirectionMesh mesh_;
  mutable std::vector<Slot> cache_;  // Empty for sets so dense that it would be large and rarely hit.
};

}  // namespace dsfs
