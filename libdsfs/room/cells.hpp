#pragma once

#include "libdsfs/math/vector.hpp"

// The 32 equal cells of direction in which a seat gathers the scattered field: eight sectors in each of four
// zones.
namespace dsfs::detail {

inline constexpr int cell_zones = 4;
inline constexpr int cell_sectors = 8;
inline constexpr int cell_count = cell_zones * cell_sectors;

/// Zones are even steps of the elevation's sine.
inline int zone_of(Vec3 direction) {
  return std::min(static_cast<int>((direction.z + 1) * cell_zones / 2), cell_zones - 1);
}

inline int cell_of(Vec3 direction) {
  return zone_of(direction) * cell_sectors +
         static_cast<int>(std::lround((azimuth_deg(direction) / 360 + 1) * cell_sectors)) % cell_sectors;
}

/// `height` is from 0 at the zone's lower edge to 1 at its upper one.
inline Vec3 direction_in_zone(int zone, double azimuth_deg, double height = 0.5) {
  return unit_vector(azimuth_deg, degrees(std::asin(2 * (zone + height) / cell_zones - 1)));
}

}  // namespace dsfs::detail
