#pragma once

#include "binaural/plan/adjustable_layout.hpp"
#include "dsfs/optimize.hpp"

namespace dsfs::detail {

/// Searches for the gains, aims and heights that envelop the most seats. Unlike optimize_gains(), it takes
/// any playback, and can leave some of the loudspeakers as they are. Gains are therefore not scaled back to
/// the input's largest, and a warning names those that exceed it. If no change within the guards is better,
/// the input is returned with a warning. Throws InputError.
Optimization optimize_design(const Scene& scene, const Listener& listener, const OptimizeSettings& settings,
                             const FreeParameters& free);

}  // namespace dsfs::detail
