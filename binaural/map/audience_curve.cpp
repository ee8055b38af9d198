#include "binaural/map/audience_curve.hpp"

#include <algorithm>

#include "libdsfs/room/walls.hpp"
#include "libdsfs/scene/column_shape.hpp"

namespace dsfs::detail {
namespace {

/// Returns the ears of a block that lie on the bearing, closely spaced and with the ends of each stretch.
std::vector<Vec3> ears_on_bearing(const Seating::Block& block, Vec3 position_m, double azimuth_deg) {
  constexpr int steps = 100;
  const Vec3 ahead = unit_vector(azimuth_deg);
  const Vec3 backwards{ahead.x, -ahead.y, 0};
  Polygon along_bearing;
  for (const Vec2& corner : block.outline) {
    const Vec3 turned_m = turned({corner.x - position_m.x, corner.y - position_m.y, 0}, backwards);
    along_bearing.push_back({turned_m.x, turned_m.y});
  }
  std::vector<Vec3> ears_m;
  for (const Interval& span_m : polygon_spans(along_bearing, 0)) {
    if (span_m.high <= 0) continue;
    for (int step = 0; step <= steps; ++step) {
      const Vec3 spot_m =
          position_m + std::lerp(std::max(span_m.low, 0.0), span_m.high, 1.0 * step / steps) * ahead;
      ears_m.push_back(block.cut.to_room({spot_m.x, spot_m.y}));
    }
  }
  return ears_m;
}

/// Returns the least and the greatest angle below the horizon of the ears that count.
std::optional<Interval> angles_of_ears_deg(const Seating& seating, const Walls* walls, Vec3 position_m,
                                           double azimuth_deg) {
  const Vec3 eye_m = walls != nullptr ? walls->off_the_walls(position_m) : position_m;
  const auto is_seen = [&](Vec3 ears_m) {
    return walls == nullptr ||
           (walls->is_plain() ? walls->contains(ears_m) : !walls->blocks_sight(eye_m, ears_m));
  };
  Interval angles_deg{.low = HUGE_VAL, .high = -HUGE_VAL};
  for (const Seating::Block& block : seating.blocks()) {
    for (const Vec3& ears_m : ears_on_bearing(block, position_m, azimuth_deg)) {
      const double below_deg = -elevation_deg(ears_m - position_m);
      const bool widens = below_deg < angles_deg.low || below_deg > angles_deg.high;
      if (below_deg < least_angle_for_curve_deg || !widens || !is_seen(ears_m)) continue;
      angles_deg.low = std::min(angles_deg.low, below_deg);
      angles_deg.high = std::max(angles_deg.high, below_deg);
    }
  }
  if (angles_deg.low > angles_deg.high) return std::nullopt;
  return angles_deg;
}

}  // namespace

std::optional<AudienceCurve> curve_for_audience(const Seating& seating, const Walls* walls, Vec3 position_m,
                                                double azimuth_deg, const CurveSettings& settings) {
  const std::optional<Interval> angles_deg = angles_of_ears_deg(seating, walls, position_m, azimuth_deg);
  if (!angles_deg) return std::nullopt;
  // Rounding the tilts, and not the splays, keeps errors from adding up along the chain.
  const double steps_per_deg = 1 / settings.step_deg;
  std::vector<double> steps = tilts_for_audience_deg(angles_deg->low, angles_deg->high, settings.boxes);
  for (double& tilt : steps) tilt = std::round(tilt * steps_per_deg);
  AudienceCurve curve{.elevation_deg = -steps.front() / steps_per_deg};
  for (std::size_t box = 1; box < steps.size(); ++box)
    curve.splay_deg.push_back((steps[box] - steps[box - 1]) / steps_per_deg);
  return curve;
}

}  // namespace dsfs::detail
