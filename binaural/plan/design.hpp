#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "dsfs/layout.hpp"
#include "libdsfs/math/polygon.hpp"
#include "libdsfs/math/vector.hpp"

// The numbers from which the planner and optimize_design() build a layout.
namespace dsfs::detail {

/// The direction from which a loudspeaker's turn and tilt count.
enum class Aiming {
  own,     ///< It keeps the aim that it came with.
  centre,  ///< It points at the central seat.
  across   ///< It points at the ears on the far side of the audience.
};

/// How one loudspeaker hangs and plays. Loudspeakers that a symmetry ties together share one mounting.
struct Mounting {
  double along_m = 0;   ///< From the start of the mounting track. Only the planner uses it.
  double height_m = 0;  ///< Above the ears of the nearest seat; on a ceiling, inwards from its rim.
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

/// A design's layout. The site may move a loudspeaker aside, and the guard may pull its aim back, so the
/// design is given as it was built.
struct BuiltDesign {
  Design design;
  Layout layout;
  double mean_miss_deg = 0;  ///< Over the mountings whose aims the design sets.
};

// A search starts from the best of a few designs, which have these aims and heights.

struct StartingAim {
  Aiming aiming;
  double tilt_deg = 0;
};
/// The last one looks over the nearest seats, as far as the guard lets it.
inline constexpr std::array starting_aims{StartingAim{.aiming = Aiming::centre},
                                          StartingAim{.aiming = Aiming::across},
                                          StartingAim{.aiming = Aiming::across, .tilt_deg = 15}};

/// Returns rising heights within the range, which grow with the radius of the audience.
inline std::vector<double> starting_heights_m(double audience_area_m2, Interval range_m) {
  std::vector<double> heights_m;
  for (const double part_of_radius : {0.07, 0.2, 0.4, 0.6}) {
    const double height_m =
        std::clamp(part_of_radius * std::sqrt(audience_area_m2 / pi), range_m.low, range_m.high);
    if (heights_m.empty() || height_m > heights_m.back()) heights_m.push_back(height_m);
  }
  return heights_m;
}

// An installer sets positions and levels in these steps, and angles in whole degrees.
inline constexpr double position_step_m = 0.05;
inline constexpr double level_step_db = 0.5;
/// A search moves a loudspeaker by no less.
inline constexpr double least_position_step_m = 0.1;

/// Returns the nearest multiple of `step`. Dividing by the inverse gives 0.15 where multiplying would give
/// 0.15000000000000002, and adding zero turns -0 into 0.
inline double rounded_to(double value, double step) { return std::round(value / step) / (1 / step) + 0.0; }

/// Returns the widest range of levels within +-`max_gain_db` whose ends are whole steps.
inline Interval level_range_db(double max_gain_db) {
  const double most_db = std::floor(max_gain_db / level_step_db) * level_step_db;
  return {.low = -most_db, .high = most_db};
}

}  // namespace dsfs::detail
