#pragma once

#include "binaural/plan/site.hpp"

namespace dsfs::detail {

/// The path in the floor plan along which loudspeakers may hang.
class MountingPath {
 public:
  /// It is closed if its last corner is its first. Throws an InputError if it leaves the room.
  MountingPath(const Polygon& corners_m, const Walls* walls);
  /// 0.2 m off the walls, just above the highest ears. Throws an InputError without walls.
  static MountingPath along_walls(const Site& site);

  [[nodiscard]] double length_m() const { return ends_m_.back(); }
  [[nodiscard]] bool is_closed() const { return is_closed_; }

  /// A mirror takes each place to that as far from the other end. A closed rail starts at its front.
  [[nodiscard]] bool is_mirrored() const;
  [[nodiscard]] Vec3 at(double along_m) const;

 private:
  void measure();

  std::vector<Vec3> corners_m_;
  std::vector<double> ends_m_;
  bool is_closed_ = false;
};

}  // namespace dsfs::detail
