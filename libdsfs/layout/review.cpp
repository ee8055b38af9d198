#include "libdsfs/layout/review.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/hull.hpp"
#include "libdsfs/math/vector.hpp"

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

void warn_of_origin(Layout& layout, const LayoutSettings& settings) {
  const Range x = range_of(layout, [](Vec3 p) { return p.x; });
  const Range y = range_of(layout, [](Vec3 p) { return p.y; });
  const Range z = range_of(layout, [](Vec3 p) { return p.z; });
  const Polygon hull = floor_plan_hull(layout);
  const bool outside = !hull.empty() && (!polygon_contains(hull, {}) || distance_to_outline(hull, {}) < 1e-3);
  const bool below = z.low > 0.7;
  if (!outside && !below) return;

  Vec3 shift{outside ? (x.low + x.high) / 2 : 0, outside ? (y.low + y.high) / 2 : 0, below ? z.low : 0};
  if (settings.front == FrontAxis::y) shift = turned(shift, 90);
  const Vec3 center = settings.center_m + shift;
  layout.warnings.push_back(
      {outside ? "origin_outside" : "origin_below",
       fmt::format(
           "{}: the central seat is {}. If the positions were measured from a corner or the floor, "
           "try --center {},{},{}",
           layout.name,
           outside ? "not inside the layout" : fmt::format("{:.2f} m below the lowest loudspeaker", z.low),
           format_number(center.x, 2), format_number(center.y, 2), format_number(center.z, 2))});
}

}  // namespace

void validate_layout(const Layout& layout) {
  const std::string name = layout.name.empty() ? "layout" : layout.name;
  if (layout.loudspeakers.empty())
    throw InputError(name + ": it has no loudspeakers that are part of the field");
  if (layout.loudspeakers.size() > limits::loudspeakers) {
    throw InputError(fmt::format("{}: over the limit of {} loudspeakers", name, limits::loudspeakers));
  }
  std::set<int> channels;
  for (const Loudspeaker& loudspeaker : layout.loudspeakers) {
    const std::string what = fmt::format("{}, channel {}", name, loudspeaker.channel);
    require_within(loudspeaker.channel, what, {1, limits::channel_number});
    if (!channels.insert(loudspeaker.channel).second)
      throw InputError(what + ": two loudspeakers have this channel");
    for (const double value :
         {loudspeaker.position_m.x, loudspeaker.position_m.y, loudspeaker.position_m.z}) {
      require_within(value, what + ", position in metres", limits::coordinate_m);
    }
    require_within(loudspeaker.gain, what + ", gain", {0, HUGE_VAL});
    require_within(loudspeaker.beta.value_or(0), what + ", beta", {-limits::beta, limits::beta});
  }
}

void count_channels_from_one(Layout& layout, const std::string& file) {
  const auto is_zero = [](const Loudspeaker& loudspeaker) { return loudspeaker.channel == 0; };
  if (std::none_of(layout.loudspeakers.begin(), layout.loudspeakers.end(), is_zero) &&
      std::none_of(layout.subwoofers.begin(), layout.subwoofers.end(), is_zero)) {
    return;
  }
  for (auto* group : {&layout.loudspeakers, &layout.subwoofers, &layout.imaginary}) {
    for (Loudspeaker& loudspeaker : *group) ++loudspeaker.channel;
  }
  layout.warnings.push_back(
      {"channels_from_zero", file + " counts channels from 0; dsfs counts from 1 and added 1 to each"});
}

void warn_of_doubtful_frame(Layout& layout, const LayoutSettings& settings) {
  const Range radii = range_of(layout, norm);
  if (!settings.radius_m && radii.low > 0.995 && radii.high < 1.005) {
    layout.warnings.push_back({"unit_radius", layout.name +
                                                  " has directions only, or placeholder radii of 1 m. "
                                                  "Give the real distance with --radius"});
  }
  if (radii.high > 100) {
    layout.warnings.push_back(
        {"units_doubtful", fmt::format("{} has a loudspeaker {:.0f} m away. If its lengths are "
                                       "not metres, say so in the header, as in x_mm or 'x [cm]'",
                                       layout.name, radii.high)});
  }
  const Range azimuths = range_of(layout, azimuth_deg);
  if (layout.loudspeakers.size() > 2 && azimuths.low > -pi - 0.01 && azimuths.high < 2 * pi + 0.01 &&
      azimuths.high - azimuths.low > 1) {
    layout.warnings.push_back(
        {"units_doubtful", layout.name +
                               " has all its loudspeakers within 7 degrees of the "
                               "front. If its angles are radians, say so in the header, as in azimuth_rad"});
  }
  warn_of_origin(layout, settings);
}

Vec3 in_our_frame(Vec3 position_m, const LayoutSettings& settings) {
  const Vec3 centred = position_m - settings.center_m;
  return settings.front == FrontAxis::y ? turned(centred, -90) : centred;
}

Polygon floor_plan_hull(const Layout& layout) {
  Polygon plan;
  for (const Loudspeaker& loudspeaker : layout.loudspeakers)
    plan.push_back({loudspeaker.position_m.x, loudspeaker.position_m.y});
  return convex_hull(plan);
}

std::string list_channels(const std::vector<Loudspeaker>& group) {
  std::vector<int> channels(group.size());
  std::transform(group.begin(), group.end(), channels.begin(), [](const auto& one) { return one.channel; });
  return list_numbers(channels);
}

int channel_count(const Layout& layout) {
  int highest = 0;
  for (const auto* group : {&layout.loudspeakers, &layout.subwoofers}) {
    for (const Loudspeaker& loudspeaker : *group) highest = std::max(highest, loudspeaker.channel);
  }
  return highest;
}

}  // namespace dsfs::detail
