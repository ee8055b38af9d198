#pragma once

#include <array>
#include <utility>
#include <vector>

#include "dsfs/geometry.hpp"

namespace dsfs::detail {

struct HullTriangle {
  std::array<int, 3> corners;     ///< Indices of the points.
  std::array<int, 3> neighbours;  ///< The triangle across from each corner.
};

/// The convex hull's surface. Empty for fewer than four points.
std::vector<HullTriangle> convex_hull(const std::vector<Vec3>& points);

struct HullFace {
  Vec3 normal;  ///< A unit vector, to either side.
  std::vector<int> corners;
  std::vector<std::pair<int, int>> edges;
};

/// The same surface, with neighbouring triangles joined where they lie in one plane, within what a survey can
/// tell.
std::vector<HullFace> hull_faces(const std::vector<Vec3>& points);

/// The convex hull's corners, anticlockwise. Empty if the points span no area.
std::vector<Vec2> convex_hull(const std::vector<Vec2>& points);

}  // namespace dsfs::detail
