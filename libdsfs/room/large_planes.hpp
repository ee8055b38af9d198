#pragma once

#include <span>
#include <vector>

#include "libdsfs/room/faces.hpp"

namespace dsfs::detail {

/// How far from a large plane the middles of its triangles may lie.
inline constexpr double large_plane_depth_m = 0.02;

/// A part of a room's surface that is flat and large enough to mirror sound. Its triangles lie within 1
/// degree and 2 cm of one plane, and hold at least 2 % of the surface. They need not touch each other.
struct LargePlane {
  Vec3 normal;          ///< The unit vector that points to the central seat's side.
  double offset_m = 0;  ///< The plane is the points p with normal . p = offset.
  Bounds3 box;          ///< The bounds of its triangles.
  int triangle = 0;     ///< The index of one of its triangles.

  /// Returns the point's distance from the plane, which is positive on the central seat's side.
  [[nodiscard]] double height_m(Vec3 point_m) const { return dot(normal, point_m) - offset_m; }
  /// Returns the direction in which a ray goes on after the plane has reflected it.
  [[nodiscard]] Vec3 mirrored(Vec3 direction) const {
    return direction - 2 * dot(normal, direction) * normal;
  }
};

struct LargePlanes {
  static constexpr int no_plane = -1;

  std::vector<LargePlane> planes;
  std::vector<int> plane_of_triangle;  ///< For each triangle, an index into `planes`, or `no_plane`.
};

/// The triangles must have areas, and the central seat is at their origin.
LargePlanes find_large_planes(std::span<const Triangle> triangles);

}  // namespace dsfs::detail
