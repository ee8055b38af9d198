#pragma once

namespace dsfs {

/// x points to the front, y to the left and z up. The origin is the central seat, at ear height.
/// Azimuth and yaw grow to the left.
struct Vec3 {
  double x = 0;
  double y = 0;
  double z = 0;
};

/// A point in a plane: (x, y) on the floor plan, or a vertical cut's two axes in the order of its name.
struct Vec2 {
  double x = 0;
  double y = 0;
};

}  // namespace dsfs
