#pragma once

#include <functional>

#include "binaural/plan/design.hpp"
#include "dsfs/map.hpp"

namespace dsfs::detail {

/// A parameter of the mountings that a search may change. The steps and the range have its unit.
struct SearchAxis {
  double Mounting::*parameter;
  double step;        ///< The search starts with this step, and shrinks it from round to round.
  double least_step;  ///< The step shrinks no further.
  Interval range;
};

// The planner and optimize_design() share these axes.
SearchAxis turn_axis();
SearchAxis tilt_axis(double step_deg);
SearchAxis level_axis(double max_gain_db);
SearchAxis height_axis(double step_m, Interval heights_m);

/// Returns one score for each design. Higher is better, and the unit is the whole audience. It also replaces
/// each design by the one that was built for it, so that a search never strays beyond what it can have.
using DesignScores = std::function<std::vector<double>(std::vector<Design>&)>;

/// Lets one loudspeaker at a time jump to one of these distances along the track, for as long as that helps.
Design jump_search(Design design, const std::vector<double>& targets_m, const DesignScores& scores_of,
                   const Progress& progress);

/// Raises the design's score for this many rounds, without derivatives. Returns each improvement in turn, and
/// the start if there is none.
std::vector<Design> pattern_search(Design design, std::vector<SearchAxis> axes, int rounds,
                                   const DesignScores& scores_of, const Progress& progress);

}  // namespace dsfs::detail
