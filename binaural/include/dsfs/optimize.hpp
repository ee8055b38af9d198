#pragma once

#include "dsfs/map.hpp"

namespace dsfs {

struct OptimizeSettings {
  double max_gain_db = 6;  ///< The gains span at most twice this; from 0 to 30.
  MapSettings map;         ///< The audience, and the grid on which the result is judged.
};

struct Optimization {
  Scene scene;  ///< With the new gains, of which the largest equals the input's largest.
  Map before;
  Map after;  ///< Its sweet area is never the smaller one.
  Warnings warnings;
};

/// Searches for the gains with the largest sweet area. Muted loudspeakers stay muted, a symmetric layout
/// stays symmetric, and the ear-height layer keeps its share of the power. Deterministic. Throws InputError.
Optimization optimize_gains(const Scene& scene, const Listener& listener,
                            const OptimizeSettings& settings = {});

}  // namespace dsfs
