#pragma once

#include <string>

#include "dsfs/layout.hpp"
#include "libdsfs/math/polygon.hpp"

namespace dsfs::detail {

/// Throws an InputError unless there are loudspeakers, with values in range and channels of their own.
void validate_layout(const Layout& layout);

/// Shifts channels that start at 0, with a warning.
void count_channels_from_one(Layout& layout, const std::string& file);

/// The convex hull of the floor plan; empty if it has no area.
Polygon floor_plan_hull(const Layout& layout);

/// Their numbers, for a message.
std::string list_channels(const std::vector<Loudspeaker>& group);

/// The highest channel number, with the subwoofers'.
int channel_count(const Layout& layout);

}  // namespace dsfs::detail
