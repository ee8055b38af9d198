#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "dsfs/layout.hpp"

// What loudspeakers' usual names say about them.

namespace dsfs::detail {

/// The places of a surround system, in the order of the bits of a WAV file's channel mask.
enum class Role {
  front_left,
  front_right,
  centre,
  lfe,
  back_left,
  back_right,
  left_of_centre,
  right_of_centre,
  back_centre,
  side_left,
  side_right,
  top,
  top_front_left,
  top_front_centre,
  top_front_right,
  top_back_left,
  top_back_centre,
  top_back_right
};
inline constexpr int role_count = static_cast<int>(Role::top_back_right) + 1;

/// Its label in ITU-R BS.2051.
std::string label_of(Role role);

/// The places that a name such as "Ls" or "M+110" can mean, the likelier one first. Empty for other names.
std::vector<Role> roles_of(std::string_view name);

/// 1 for a name that belongs on the left, -1 for one on the right, and 0 for all others.
int side_of(std::string_view name);

/// Whether one of the name's words is "LFE", "Sub", "Subwoofer" or the like.
bool is_subwoofer_label(std::string_view name);

/// "SW" or "SW 2", which is a subwoofer unless the layout is named by the compass.
bool is_sw_label(std::string_view name);

/// Moves the loudspeakers whose names say so to the subwoofers.
void set_subwoofers_apart(Layout& layout);

}  // namespace dsfs::detail
