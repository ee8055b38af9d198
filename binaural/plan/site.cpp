#include "binaural/plan/site.hpp"

#include <algorithm>

#include "libdsfs/scene/inspect.hpp"

namespace dsfs::detail {

Site::Site(Scene scene, const MapSettings& resolved, Interval heights_m)
    : scene_(std::move(scene)), walls_(walls_of(scene_)), seating_(resolved), heights_m_(heights_m) {
  const Extent seats = resolved.extent.value();
  const double ceiling_m = walls_ != nullptr ? walls_->box().size_m().z : seats.high_m.x - seats.low_m.x;
  heights_m_.high = std::max(heights_m_.low, std::min(heights_m_.high, ceiling_m));
}

std::optional<Vec3> Site::hung_above(Vec3 spot_m, double height_m, double length_m) const {
  const double ears_m = seating_.nearest_ears(spot_m).z;
  const auto fits = [&](Vec3 p) {
    const double above_m = p.z - ears_m;
    if (above_m < heights_m_.low - 1e-9 || above_m > heights_m_.high + 1e-9) return false;
    const Vec3 half_m{0, 0, length_m / 2 + step_m};
    if (walls_ != nullptr &&
        (!walls_->hold(p + half_m) || !walls_->hold(p - half_m) || walls_->hide(p - half_m, p + half_m)))
      return false;
    return seating_.distance_m(p - Vec3{0, 0, std::clamp(above_m, -length_m / 2, length_m / 2)}) >= 1;
  };
  const double wanted_m = ears_m + std::clamp(height_m, heights_m_.low, heights_m_.high);
  for (int steps = 0; steps * step_m <= heights_m_.high - heights_m_.low + step_m; ++steps) {
    for (const int side : {1, -1}) {
      if (const Vec3 p{spot_m.x, spot_m.y, rounded_to(wanted_m + side * steps * step_m, step_m)}; fits(p))
        return p;
    }
  }
  return std::nullopt;
}

Vec3 Site::aim_from(Vec3 position_m, Vec3 own_aim, Aiming aiming, double turn_deg, double tilt_deg) const {
  const Vec3 base =
      aiming == Aiming::own
          ? own_aim
          : (aiming == Aiming::across ? seating_.far_side_from(position_m) : Vec3{}) - position_m;
  return unit_vector(
      std::round(azimuth_deg(base) + turn_deg),
      std::clamp(std::round((aiming == Aiming::level ? 0 : elevation_deg(base)) + tilt_deg), -89.0, 89.0));
}

bool has_space(Vec3 position_m, std::span<const Loudspeaker> others) {
  return std::all_of(others.begin(), others.end(), [&](const Loudspeaker& one) {
    return norm(one.position_m - position_m) >= Site::spacing_m;
  });
}

}  // namespace dsfs::detail
