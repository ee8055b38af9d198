#pragma once

#include "binaural/plan/site.hpp"

namespace dsfs::detail {

/// A line through the room, whose length is measured in space.
class MountingPath {
 public:
  /// The path is closed if its last corner is its first. It then runs anticlockwise from where it crosses the
  /// x axis furthest to the front. An open one starts at the end that is further to the left, or else to the
  /// front. Throws an InputError if it has several corners and no length.
  explicit MountingPath(std::vector<Vec3> corners_m);
  /// Returns the closed path around an outline, at the height 0.
  static MountingPath around(const Polygon& outline_m);
  /// Returns the closed path that runs just inside the walls, as they stand at the highest ears. Throws an
  /// InputError if there are none.
  static MountingPath along_walls(const Walls& walls, double highest_ears_m);

  [[nodiscard]] double length_m() const { return corners_along_m_.back(); }
  [[nodiscard]] bool is_closed() const { return is_closed_; }

  /// Returns the point at this distance from the start. A closed path wraps around, and an open one stops at
  /// its ends.
  [[nodiscard]] Vec3 at(double along_m) const;
  [[nodiscard]] double distance_m(Vec3 point_m) const;

 private:
  void measure_corners();
  void start_at_front();

  std::vector<Vec3> corners_m_;
  std::vector<double> corners_along_m_;  ///< Each corner's distance from the start.
  bool is_closed_ = false;
};

}  // namespace dsfs::detail
