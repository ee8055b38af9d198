#pragma once

#include "binaural/optimize/gain_space.hpp"
#include "dsfs/optimize.hpp"

namespace dsfs::detail {

/// Climbs a smooth stand-in for the goal. Returns levels of the space for the full map to judge: the best of
/// the input and the paper's rules, and then those after each stage.
std::vector<std::vector<double>> search_levels(const Scene& input, const Listener& listener,
                                               const GainSpace& space, const MapSettings& resolved,
                                               OptimizeGoal goal, const Progress& progress);

}  // namespace dsfs::detail
