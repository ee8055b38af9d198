#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "libdsfs/math/polygon.hpp"

// The numbers from which the planner and optimize_design() build a layout.
namespace dsfs::detail {

/// The direction from which a loudspeaker's turn and tilt count.
enum class Aiming {
  own,     ///< It keeps the aim that it came with.
  centre,  ///< It points at the central seat.
  across,  ///< It points at the ears on the far side of the audience.
  level    ///< It points horizontally, over the central seat.
};

/// How one loudspeaker hangs and plays. Loudspeakers that a symmetry ties together share one mounting.
struct Mounting {
  double along_m = 0;   ///< From the start of the mounting path. Only the planner uses it.
  double height_m = 0;  ///< Above the ears of the nearest seat.
  double turn_deg = 0;  ///< To the left.
  double tilt_deg = 0;  ///< Upwards.
  double level_db = 0;
  /// Sliding or turning it would break a symmetry, as for a loudspeaker that is its own mirror image.
  bool is_on_axis = false;
};

/// One candidate of a search.
struct Design {
  Aiming aiming = Aiming::own;
  std::vector<Mounting> mountings;
};

// A search starts from the best of a few designs, which hang at these heights, with this tilt or with none.
inline constexpr std::array starting_heights_m{0.5, 1.5, 3.0};
inline constexpr double raised_starting_tilt_deg = 20;

// An installer sets positions and levels in these steps, and angles in whole degrees.
inline constexpr double position_step_m = 0.05;
inline constexpr double level_step_db = 0.5;

/// Returns the nearest multiple of `step`. Dividing by the inverse gives 0.15 where multiplying would give
/// 0.15000000000000002, and adding zero turns -0 into 0.
inline double rounded_to(double value, double step) { return std::round(value / step) / (1 / step) + 0.0; }

/// Returns the widest range of levels within +-`max_gain_db` whose ends are whole steps.
inline Interval level_range_db(double max_gain_db) {
  const double most_db = std::floor(max_gain_db / level_step_db) * level_step_db;
  return {.low = -most_db, .high = most_db};
}

}  // namespace dsfs::detail
