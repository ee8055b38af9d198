#include "binaural/plan/site.hpp"

#include <algorithm>

namespace dsfs::detail {

Site::Site(std::shared_ptr<const Enclosure> enclosure, const MapSettings& resolved, Interval heights_m)
    : enclosure_(std::move(enclosure)), seating_(resolved), heights_m_(heights_m) {
  const Extent mapped = resolved.extent.value();
  const double ceiling_m = walls() != nullptr ? walls()->box().size_m().z : mapped.high_m.x - mapped.low_m.x;
  heights_m_.high = std::max(heights_m_.low, std::min(heights_m_.high, ceiling_m));
}

// `height_m` is that of the position above the nearest ears. A column counts as upright, whatever its tilt.
bool Site::permits(Vec3 position_m, double height_m, double length_m) const {
  constexpr double rounding_m = 1e-9;
  if (height_m < heights_m_.low - rounding_m || height_m > heights_m_.high + rounding_m) return false;
  if (walls() != nullptr) {
    // Both ends keep one step clear of the walls, and no wall passes between them.
    const Vec3 to_top_m{0, 0, length_m / 2 + position_step_m};
    const Vec3 top_m = position_m + to_top_m;
    const Vec3 bottom_m = position_m - to_top_m;
    if (!walls()->contains(top_m) || !walls()->contains(bottom_m) || walls()->blocks_sight(bottom_m, top_m))
      return false;
  }
  const Vec3 nearest_part_m = position_m - Vec3{0, 0, std::clamp(height_m, -length_m / 2, length_m / 2)};
  return seating_.distance_m(nearest_part_m) >= least_distance_to_ears_m;
}

// Tries the wanted height, and then ever more steps above and below it.
std::optional<Vec3> Site::hung_above(Vec3 spot_m, double height_m, double length_m) const {
  const double ears_z_m = seating_.nearest_ears(spot_m).z;
  const double wanted_z_m = ears_z_m + std::clamp(height_m, heights_m_.low, heights_m_.high);
  const double reach_m = heights_m_.high - heights_m_.low + position_step_m;
  for (int steps = 0; steps * position_step_m <= reach_m; ++steps) {
    for (const int upwards : {steps, -steps}) {
      const double z_m = rounded_to(wanted_z_m + upwards * position_step_m, position_step_m);
      const Vec3 position_m{spot_m.x, spot_m.y, z_m};
      if (permits(position_m, z_m - ears_z_m, length_m)) return position_m;
    }
  }
  return std::nullopt;
}

Vec3 Site::aim_from(Vec3 position_m, Vec3 own_aim, Aiming aiming, double turn_deg, double tilt_deg) const {
  // A vertical aim would lose its azimuth.
  constexpr double steepest_deg = 89;
  constexpr Vec3 central_seat_m;
  const Vec3 target_m = aiming == Aiming::across ? seating_.far_side_from(position_m) : central_seat_m;
  const Vec3 base = aiming == Aiming::own ? own_aim : target_m - position_m;
  const double base_elevation_deg = aiming == Aiming::level ? 0 : elevation_deg(base);
  return unit_vector(std::round(azimuth_deg(base) + turn_deg),
                     std::clamp(std::round(base_elevation_deg + tilt_deg), -steepest_deg, steepest_deg));
}

bool has_space(Vec3 position_m, std::span<const Loudspeaker> others) {
  return std::all_of(others.begin(), others.end(), [&](const Loudspeaker& one) {
    return norm(one.position_m - position_m) >= least_spacing_m;
  });
}

}  // namespace dsfs::detail
