#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

inline constexpr std::array vec3_axes{&Vec3::x, &Vec3::y, &Vec3::z};

/// One of the eight mirror images in the axes' planes.
inline Vec3 in_octant(Vec3 v, int octant) {
  return {(octant & 1) != 0 ? -v.x : v.x, (octant & 2) != 0 ? -v.y : v.y, (octant & 4) != 0 ? -v.z : v.z};
}

struct Bounds3 {
  Vec3 low_m{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Vec3 high_m{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

  void include(Vec3 point_m);
  [[nodiscard]] Vec3 size_m() const { return high_m - low_m; }
  [[nodiscard]] Vec3 middle_m() const { return 0.5 * (low_m + high_m); }
  [[nodiscard]] double surface_m2() const;
};

struct Triangle {
  std::array<Vec3, 3> corners_m;
  int surface = 0;

  /// Along the normal.
  [[nodiscard]] Vec3 area_m2() const {
    return 0.5 * cross(corners_m[1] - corners_m[0], corners_m[2] - corners_m[0]);
  }
  [[nodiscard]] Vec3 middle_m() const { return (1.0 / 3) * (corners_m[0] + corners_m[1] + corners_m[2]); }
};

/// A room's faces. Both sides of each reflect.
struct Faces {
  std::vector<Triangle> triangles;
  /// For each surface, the names that it answers to, the most specific first.
  std::vector<std::vector<std::string>> names;

  /// The surface with these names, which is added if it is new.
  int surface_named(const std::vector<std::string>& own);
  /// A flat face, convex or not. Its triangles keep its sense of rotation.
  void add(std::span<const Vec3> corners_m, int surface);
  [[nodiscard]] Bounds3 bounds() const;
};

}  // namespace dsfs::detail
