#pragma once

#include "binaural/plan/site.hpp"

namespace dsfs::detail {

/// The path in the floor plan along which loudspeakers may hang. Its points have the height 0.
class MountingPath {
 public:
  /// The path is closed if its last corner is its first. It then starts where it crosses the x axis furthest
  /// to the front. Throws an InputError if it has no length, or if it leaves `walls`, which may be null.
  MountingPath(const Polygon& corners_m, const Walls* walls);
  /// Returns the closed path that runs 0.2 m inside the walls, as they stand at the highest ears. Throws an
  /// InputError if there are none.
  static MountingPath along_walls(const Site& site);

  [[nodiscard]] double length_m() const { return corners_along_m_.back(); }
  [[nodiscard]] bool is_closed() const { return is_closed_; }

  /// Returns whether swapping left and right takes each point to the one that is as far from the other end.
  [[nodiscard]] bool is_mirrored() const;
  /// Returns the point at this distance from the start. A closed path wraps around, and an open one stops at
  /// its ends.
  [[nodiscard]] Vec3 at(double along_m) const;

 private:
  void measure_corners();
  void require_inside(const Walls& walls) const;
  void start_at_front();

  std::vector<Vec3> corners_m_;
  std::vector<double> corners_along_m_;  ///< Each corner's distance from the start.
  bool is_closed_ = false;
};

}  // namespace dsfs::detail
