#pragma once

#include "binaural/render/placer.hpp"

namespace dsfs::detail {

/// Endless grains on the placer's inputs. Each input has the long-term level of noise_stream(), unless a
/// grain would then pass -20 dBFS rms at the top of its window. `unit_gain` is the gain with which an event
/// keeps its level in the output, where that limit holds. Throws InputError.
Stream grain_stream(const Grains& grains, const Placer& placer, double unit_gain, int rate_hz,
                    std::uint64_t seed);

}  // namespace dsfs::detail
