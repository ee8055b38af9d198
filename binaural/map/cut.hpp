#pragma once

#include "dsfs/map.hpp"
#include "libdsfs/math/polygon.hpp"

namespace dsfs::detail {

class Walls;

/// The map's plane in the room.
class Cut {
 public:
  explicit Cut(const MapSettings& settings);

  [[nodiscard]] Vec3 to_room(Vec2 point_m) const;
  /// The foot of the perpendicular.
  [[nodiscard]] Vec2 to_plane(Vec3 position_m) const;
  [[nodiscard]] Vec2 direction_in_plane(Vec3 direction) const;
  /// Signed.
  [[nodiscard]] double distance_m(Vec3 position_m) const;

 private:
  Vec3 origin_m_;
  Vec3 first_axis_;
  Vec3 second_axis_;
  double rise_;       ///< Of a raked floor, for each metre to the back.
  double side_rise_;  ///< For each metre to the left.
};

/// Checks the settings and fills in the extent and the audience, which of blocks is the first. Throws
/// InputError.
MapSettings resolve_map_settings(const Scene& scene, MapSettings settings, Warnings& warnings);
/// Does the same without a scene. The layout may be empty, and `walls` is null where there are none.
MapSettings resolve_map_settings(const Layout& layout, const Walls* walls, MapSettings settings,
                                 Warnings& warnings);

/// Of resolved settings.
Vec2 grid_point_m(const MapSettings& settings, int column, int row);

/// The part of resolved settings' audience that their extent covers.
Polygon mapped_audience(const MapSettings& settings);

/// The smallest square part of resolved settings' grid that holds their audience. Its areas are those of the
/// whole grid.
MapSettings cropped_to_audience(MapSettings settings);

/// Seats that fill resolved settings' audience evenly, but not in rows. Any first part of them is even too.
std::vector<Vec3> spread_seats(const MapSettings& settings, std::size_t count);

/// Of one or more points.
Extent bounding_box(const Polygon& points);

}  // namespace dsfs::detail
