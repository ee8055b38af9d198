#pragma once

#include "dsfs/layout.hpp"

namespace dsfs::detail {

/// Each loudspeaker's group: its own, or "other" beside those that have one. If none has, presets and layouts
/// with the usual labels get "front", "surround" and "height", and others get empty names.
std::vector<std::string> groups_of(const Layout& layout);

/// Each name once, in the order in which they appear.
std::vector<std::string> group_names(const Layout& layout);

/// Warns of groups whose names differ only in their case. They stay apart.
Warnings warn_of_alike_groups(const Layout& layout);

/// Whether each loudspeaker is in one of these groups. Throws an InputError that starts with `what` for an
/// unknown one.
std::vector<bool> members_of(const Layout& layout, const std::vector<std::string>& groups,
                             const std::string& what);

}  // namespace dsfs::detail
