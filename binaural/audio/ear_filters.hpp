#pragma once

#include "binaural/audio/stream.hpp"
#include "dsfs/listener.hpp"

namespace dsfs::detail {

/// From each loudspeaker's feed to both ears: its delay, its amplitude re the origin's level, and the head.
FilterMatrix ear_filters(const Scene& scene, const Listener& listener, Vec3 seat_m, double yaw_deg,
                         int rate_hz);

}  // namespace dsfs::detail
