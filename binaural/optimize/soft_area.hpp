#pragma once

#include <span>

#include "dsfs/listener.hpp"

namespace dsfs::detail {

/// A share of the seats, and its derivative by the logarithm of each loudspeaker's gain.
struct SoftShare {
  double fraction = 0;
  std::vector<double> per_log_gain;
};

/// Areas have flat stretches and steps. These smooth stand-ins count a seat as sweet by 1 / (1 + e^(1 /
/// softness)), where e is its worst cue in JNDs. Enveloped multiplies that by a like step in the direct
/// envelopment.
struct SoftArea {
  SoftShare sweet;
  SoftShare enveloped;  ///< Empty unless it was asked for.
};

SoftArea soft_area(const Scene& scene, const Listener& listener, std::span<const Vec3> seats_m,
                   double softness, bool with_enveloped = false);

}  // namespace dsfs::detail
