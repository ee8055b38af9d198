#pragma once

#include <vector>

#include "dsfs/geometry.hpp"

namespace dsfs::detail {

/// A column is a chain of equal straight boxes, each tilted further down by its splay. Its aim is the top
/// box's, and its position is the middle of the chain. Without a splay it is one straight piece.
struct ColumnShape {
  double length_m = 0;            ///< It is 0 for a loudspeaker that is no column.
  std::vector<double> splay_deg;  ///< Between the boxes, from the top down.

  [[nodiscard]] bool is_curved() const { return !splay_deg.empty(); }
  /// Returns the ends of the boxes from the top down, in the loudspeaker's own axes: along its aim, to its
  /// left and up.
  [[nodiscard]] std::vector<Vec3> joints_m() const;

  auto operator<=>(const ColumnShape&) const = default;
};

/// Returns each box's angle below the horizon, from the top down, for a level that falls by 3 dB a doubling
/// between the ears that lie at these two angles below the column. It needs two or more boxes.
std::vector<double> tilts_for_audience_deg(double farthest_deg, double nearest_deg, int boxes);

}  // namespace dsfs::detail
