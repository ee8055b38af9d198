#pragma once

#include "binaural/fast/evaluator.hpp"
#include "binaural/feeds/coherence.hpp"

namespace dsfs::detail {

/// The fast path for feeds that are correlated. Direct sound is summed pair by pair on the bands' grids, and
/// the room comes from the direction table. The arguments must outlive the result.
BatchEvaluator coherent_evaluator(const Scene& scene, const Coherence& coherence,
                                  const Listener::Model& listener);

}  // namespace dsfs::detail
