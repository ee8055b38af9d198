#include "libdsfs/layout/doubts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/layout/names.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

template <class Measure>
Range range_of(const Layout& layout, Measure measure) {
  Range range{HUGE_VAL, -HUGE_VAL};
  for (const Loudspeaker& loudspeaker : layout.loudspeakers) {
    const double value = measure(loudspeaker.position_m);
    range = {std::min(range.low, value), std::max(range.high, value)};
  }
  return range;
}

/// For heights from the floor: that of the lowest loudspeaker that could be level with the ears, or a seated
/// person's.
double likely_ear_height_m(const Layout& layout) {
  const double lowest_m = range_of(layout, [](Vec3 p) { return p.z > 0.7 ? p.z : HUGE_VAL; }).low;
  return lowest_m < 2 ? lowest_m : seated_ear_height_m;
}

/// Where the ears' height was given, the heights cannot be from the floor by mistake.
void warn_of_origin(Layout& layout, const Placement& placement, bool ears_are_placed) {
  const Range x = range_of(layout, [](Vec3 p) { return p.x; });
  const Range y = range_of(layout, [](Vec3 p) { return p.y; });
  const Range z = range_of(layout, [](Vec3 p) { return p.z; });
  const Polygon hull = floor_plan_hull(layout);
  const bool outside = !hull.empty() && (!polygon_contains(hull, {}) || distance_to_outline(hull, {}) < 1e-3);
  const bool below = z.low > 0.7 && !ears_are_placed;
  if (!outside && !below) return;

  const bool from_floor = below || (z.low > -0.01 && z.high > 1);
  const Vec3 center =
      placement.center_at({outside ? (x.low + x.high) / 2 : 0, outside ? (y.low + y.high) / 2 : 0,
                           from_floor ? likely_ear_height_m(layout) : 0});
  layout.warnings.push_back(
      {outside ? code_of(WarningCode::origin_outside) : code_of(WarningCode::origin_below),
       fmt::format(
           "{}: the central seat is {}. If the positions were measured from a corner or the floor, try "
           "`center: {},{},{}`",
           layout.name,
           outside ? "not inside the layout" : fmt::format("{:.2f} m below the lowest loudspeaker", z.low),
           format_number(center.x, 2), format_number(center.y, 2), format_number(center.z, 2))});
}

void warn_of_units(Layout& layout, const LayoutSettings& settings, const FileFrame& frame) {
  const Range radii = range_of(layout, norm);
  const bool sized = settings.radius_m || settings.metres_per_unit;
  if (!sized && frame.relative_lengths) {
    layout.warnings.push_back({code_of(WarningCode::units_relative),
                               layout.name + " has relative lengths, which were taken as metres. Give the "
                                             "metres for each of its units with `scale`"});
  } else if (!sized && radii.low > 0.995 && radii.high < 1.005) {
    layout.warnings.push_back(
        {code_of(WarningCode::unit_radius),
         layout.name +
             " has directions only, or placeholder radii of 1 m. Give the real distance with `radius`"});
  }
  if (radii.high > 100) {
    layout.warnings.push_back(
        {code_of(WarningCode::units_doubtful),
         fmt::format("{} has a loudspeaker {:.0f} m away. If its lengths are not metres, give `scale`, or "
                     "say so in the header, as in x_mm or 'x [cm]'",
                     layout.name, radii.high)});
  }
  const Range azimuths = range_of(layout, azimuth_deg);
  if (layout.loudspeakers.size() > 2 && azimuths.low > -pi - 0.01 && azimuths.high < 2 * pi + 0.01 &&
      azimuths.high - azimuths.low > 1) {
    layout.warnings.push_back(
        {code_of(WarningCode::units_doubtful),
         layout.name + " has all its loudspeakers within 7 degrees of the front. If its angles are radians, "
                       "say so in the header, as in azimuth_rad"});
  }
}

/// The way from the loudspeakers with right-hand names to those with left-hand names must lead to the left.
void warn_of_sides(Layout& layout, const LayoutSettings& settings) {
  std::array<Vec3, 2> sums_m;
  std::array<double, 2> counts{};
  for (const Loudspeaker& one : layout.loudspeakers) {
    const int side = side_of(one.name);
    if (side == 0) continue;
    sums_m[side > 0 ? 0 : 1] = sums_m[side > 0 ? 0 : 1] + one.position_m;
    ++counts[side > 0 ? 0 : 1];
  }
  if (counts[0] == 0 || counts[1] == 0) return;
  const Vec3 leftwards = (1 / counts[0]) * sums_m[0] - (1 / counts[1]) * sums_m[1];
  if (leftwards.y >= std::abs(leftwards.x)) return;
  const bool swapped = -leftwards.y >= std::abs(leftwards.x);
  const std::string option = swapped ? "`clockwise`" : "`front: y`";
  const bool given = swapped ? settings.clockwise : settings.front == FrontAxis::y;
  layout.warnings.push_back(
      {code_of(WarningCode::sides_doubtful),
       fmt::format(
           "{}: the loudspeakers with left-hand names stand {} those with right-hand names. {}", layout.name,
           swapped           ? "to the right of"
           : leftwards.x < 0 ? "behind"
                             : "in front of",
           given ? "Try it without " + option
                 : fmt::format("If the file {}, give {}",
                               swapped ? "counts azimuths to the right" : "has y to the front", option))});
}

}  // namespace

void warn_of_doubtful_frame(Layout& layout, const LayoutSettings& settings, const FileFrame& frame) {
  // A layout can be placed a second time, which outdates the first doubts.
  using enum WarningCode;
  for (const WarningCode code : {unit_radius, units_doubtful, sides_doubtful, origin_outside, origin_below})
    remove_warnings(layout.warnings, code);
  warn_of_units(layout, settings, frame);
  warn_of_sides(layout, settings);
  warn_of_origin(layout, Placement(frame, settings), settings.center_m.z != 0);
}

}  // namespace dsfs::detail
