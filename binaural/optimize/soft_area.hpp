#pragma once

#include <span>

#include "dsfs/listener.hpp"

namespace dsfs::detail {

/// The sweet area has flat stretches and steps. This smooth stand-in counts a seat as 1 / (1 + e^(1 /
/// softness)), where e is its worst cue in JNDs.
struct SoftArea {
  double fraction = 0;
  std::vector<double> per_log_gain;  ///< Its derivative by the logarithm of each loudspeaker's gain.
};

SoftArea soft_area(const Scene& scene, const Listener& listener, std::span<const Vec3> seats_m,
                   double softness);

}  // namespace dsfs::detail
