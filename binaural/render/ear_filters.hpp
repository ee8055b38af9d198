#pragma once

#include "binaural/render/stream.hpp"
#include "dsfs/listener.hpp"

namespace dsfs::detail {

/// A room's field at the ears takes this many more feeds, uncorrelated with all others.
inline constexpr int room_feeds = 2;

/// From each loudspeaker's feed to both ears: its direct sound and reflections, re the origin's level and
/// through the head. Then from the room's feeds, if there is a room.
FilterMatrix ear_filters(const Scene& scene, const Listener& listener, Vec3 seat_m, double yaw_deg,
                         int rate_hz);

}  // namespace dsfs::detail
