#pragma once

#include "binaural/map/cut.hpp"

namespace dsfs::detail {

/// Where an audience's ears are, for aiming at them and for keeping clear of them.
class Seating {
 public:
  /// The audience must be filled in. Throws an InputError if it has no area, or is no floor plan.
  explicit Seating(const MapSettings& settings);

  /// Seen from above.
  [[nodiscard]] Vec3 nearest_ears(Vec3 position_m) const;
  [[nodiscard]] double distance_m(Vec3 position_m) const;
  /// The ears where the line from the position through the audience's centroid leaves the audience.
  [[nodiscard]] Vec3 far_side_from(Vec3 position_m) const;
  [[nodiscard]] double highest_ears_m() const;

 private:
  struct Part {
    Polygon outline;
    Cut cut;

    [[nodiscard]] Vec3 nearest(Vec3 position_m) const;
  };

  std::vector<Part> parts_;
  Vec3 centroid_m_;
};

}  // namespace dsfs::detail
