#pragma once

#include "binaural/plan/stations.hpp"

namespace dsfs::detail {

/// What one point of a path offers.
struct Survey {
  std::vector<std::vector<Place>> storeys;  ///< From the top down. None is empty.
  Rule last_broken = Rule::in_room;         ///< Of the positions that came furthest through the checks.
};

/// Returns the places at one point of a support's path, for loudspeakers that are `length_m` long. On a
/// ceiling, the path is its rim. With `is_on_axis`, all of them get y = 0.
Survey survey_places(const Site& site, const Support& support, double length_m, const Exemptions& exemptions,
                     Vec3 point_m, bool is_on_axis);

/// Returns whether a triangle answers to the name "ceiling", as a dome's shell and a soffit do too.
bool is_ceiling(const Walls& walls, int triangle);

}  // namespace dsfs::detail
