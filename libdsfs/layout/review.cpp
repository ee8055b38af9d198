#include "libdsfs/layout/review.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/hull.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {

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
    require_within(loudspeaker.roll_deg, what + ", roll", {-360, 360});
    require_within(loudspeaker.delay_s, what + ", delay in seconds", limits::delay_s);
    require_within(loudspeaker.beta.value_or(0), what + ", beta", {-limits::beta, limits::beta});
    if (loudspeaker.max_spl_db)
      require_within(*loudspeaker.max_spl_db, what + ", max_spl_db", limits::max_spl_db);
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
  layout.warnings.push_back({code_of(WarningCode::channels_from_zero),
                             file + " counts channels from 0; dsfs counts from 1 and added 1 to each"});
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
