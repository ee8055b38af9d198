#pragma once

#include <functional>

#include "binaural/render/stream.hpp"
#include "dsfs/audio.hpp"

namespace dsfs::detail {

inline constexpr int default_rate_hz = 48000;

/// One channel for each loudspeaker, before its gain, its delay and its feed's own power and spectrum. With a
/// seat in a room, the room's channels follow.
Stream feed_stream(const Scene& scene, std::optional<Vec3> seat_m, const RenderSettings& settings);

/// A short filter without phase of its own, which has this real response. All such filters have the same
/// delay.
std::vector<float> shaping_filter(const std::function<double(double)>& amplitude_at_hz, int rate_hz);

}  // namespace dsfs::detail
