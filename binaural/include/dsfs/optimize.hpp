#pragma once

#include "dsfs/map.hpp"

namespace dsfs {

enum class OptimizeGoal {
  sweet_area,
  /// Where no seat is enveloped yet, the mean direct envelopment takes its place.
  enveloped_area
};

struct OptimizeSettings {
  double max_gain_db = 6;  ///< The gains span at most twice this; from 0 to 30.
  MapSettings map;         ///< The audience, and the grid on which the result is judged.
  OptimizeGoal goal = OptimizeGoal::sweet_area;
};

struct Optimization {
  Scene scene;  ///< With the new gains, of which the largest equals the input's largest.
  Map before;
  Map after;  ///< Its sweet area is never the smaller one, and it keeps half of the mean direct share.
  Warnings warnings;
};

/// Searches for the gains with the largest area that the goal names. Muted loudspeakers stay muted, and the
/// ear-height layer keeps its share of the power. A symmetry is kept if the layout, the room, the audience
/// and the head's poses all have it. Deterministic. Throws InputError.
Optimization optimize_gains(const Scene& scene, const Listener& listener,
                            const OptimizeSettings& settings = {});

}  // namespace dsfs
