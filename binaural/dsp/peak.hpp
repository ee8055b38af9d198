#pragma once

#include <algorithm>
#include <cmath>
#include <span>

namespace dsfs::detail {

/// The largest magnitude of a smooth curve between its second and its last but one sample, by parabolas.
/// At 16 samples a period the error is under 0.06 %.
inline double peak_magnitude(std::span<const float> samples) {
  double peak = 0;
  for (std::size_t i = 1; i + 1 < samples.size(); ++i) {
    const double sign = samples[i] < 0 ? -1 : 1;
    const double before = sign * samples[i - 1];
    const double here = sign * samples[i];
    const double after = sign * samples[i + 1];
    const bool leans_outside = (i == 1 && before > after) || (i + 2 == samples.size() && after > before);
    const bool refine = here > before && here >= after && !leans_outside;
    peak = std::max(
        peak, here + (refine ? (after - before) * (after - before) / (8 * (2 * here - before - after)) : 0));
  }
  return peak;
}

}  // namespace dsfs::detail
