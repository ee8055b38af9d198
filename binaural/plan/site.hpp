#pragma once

#include <memory>
#include <optional>
#include <span>

#include "binaural/map/seating.hpp"
#include "binaural/plan/design.hpp"
#include "libdsfs/room/enclosure.hpp"

namespace dsfs::detail {

/// The least distance between two loudspeakers.
inline constexpr double least_spacing_m = 0.5;
/// The least distance from any part of a loudspeaker to any listener's ears.
inline constexpr double least_distance_to_ears_m = 1;

/// A room with its audience, which together decide where a loudspeaker can hang: inside the walls, within the
/// permitted heights and clear of all ears.
class Site {
 public:
  /// `enclosure` is null where there are no walls. `heights_m` count from the nearest ears. Throws an
  /// InputError unless the resolved settings have an audience in a floor plan.
  Site(std::shared_ptr<const Enclosure> enclosure, const MapSettings& resolved, Interval heights_m);

  [[nodiscard]] const Seating& seating() const { return seating_; }
  /// Returns null where there are no walls.
  [[nodiscard]] const Walls* walls() const { return enclosure_ ? &enclosure_->walls() : nullptr; }
  /// Returns the permitted heights. They end at the room's height, or without walls at the map's length.
  [[nodiscard]] Interval heights_m() const { return heights_m_; }

  /// Returns the permitted position over a spot of the floor plan that is nearest to `height_m` above the
  /// ears, or nothing if there is none. `length_m` is that of a column, and 0 for other loudspeakers.
  [[nodiscard]] std::optional<Vec3> hung_above(Vec3 spot_m, double height_m, double length_m) const;
  /// Returns a unit vector, in whole degrees of azimuth and elevation. Only Aiming::own reads `own_aim`.
  [[nodiscard]] Vec3 aim_from(Vec3 position_m, Vec3 own_aim, Aiming aiming, double turn_deg,
                              double tilt_deg) const;

 private:
  [[nodiscard]] bool permits(Vec3 position_m, double height_m, double length_m) const;

  std::shared_ptr<const Enclosure> enclosure_;
  Seating seating_;
  Interval heights_m_;
};

/// Returns whether this position keeps the least spacing from all the other loudspeakers.
bool has_space(Vec3 position_m, std::span<const Loudspeaker> others);

/// Swaps left and right. Subtracting from zero keeps a point on the axis from getting -0.
inline Vec3 mirrored_sideways(Vec3 v) { return {v.x, 0 - v.y, v.z}; }

}  // namespace dsfs::detail
