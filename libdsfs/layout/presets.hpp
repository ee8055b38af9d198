#pragma once

#include <string>

#include "dsfs/layout.hpp"

namespace dsfs::detail {

/// Whether the text starts with a preset's name. A file of such a name is reached as "./name".
bool is_preset(const std::string& text);

Layout make_preset(const std::string& text);

/// The presets' names, for messages.
std::string preset_names();

/// Unit gains, and channels in order.
Layout layout_from_positions(const std::vector<Vec3>& positions_m);

}  // namespace dsfs::detail
