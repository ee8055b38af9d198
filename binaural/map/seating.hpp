#pragma once

#include "binaural/map/cut.hpp"

namespace dsfs::detail {

/// Where an audience's ears are, for aiming at them and for keeping clear of them.
class Seating {
 public:
  /// The ears of one block lie in a plane.
  struct Block {
    Polygon outline;
    Cut cut;
    Vec3 normal;  ///< The plane's, upwards.

    /// Seen from above.
    [[nodiscard]] Vec3 nearest(Vec3 position_m) const;
  };

  /// The audience must be filled in. Throws an InputError if it has no area, or is no floor plan.
  explicit Seating(const MapSettings& settings);

  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }
  [[nodiscard]] double area_m2() const { return area_m2_; }
  /// It has the height 0.
  [[nodiscard]] Vec3 centroid_m() const { return centroid_m_; }
  /// Seen from above.
  [[nodiscard]] Vec3 nearest_ears(Vec3 position_m) const;
  [[nodiscard]] double distance_m(Vec3 position_m) const;
  /// The ears where the line from the position through the audience's centroid leaves the audience.
  [[nodiscard]] Vec3 far_side_from(Vec3 position_m) const;
  [[nodiscard]] double highest_ears_m() const;

 private:
  std::vector<Block> blocks_;
  double area_m2_ = 0;
  Vec3 centroid_m_;
};

}  // namespace dsfs::detail
