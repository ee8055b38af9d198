#pragma once

#include "binaural/cues/bounds.hpp"
#include "dsfs/map.hpp"

namespace dsfs::detail {

inline constexpr double diffuse_threshold = 0.9;
inline constexpr double level_tolerance_db = 1;

struct Region {
  double area_m2 = 0;
  double fraction = 0;  ///< Of the audience.
  double radius_m = 0;  ///< Of the largest circle in it around the origin.
};

/// The part of the audience in which every quantity, interpolated bilinearly, is within its bounds.
Region measure_region(const Map& map, const std::vector<Bounds>& bounds);

/// Sets each point's `inside`. The outline counts as inside.
void mark_audience(Map& map);

}  // namespace dsfs::detail
