#pragma once

#include <string>
#include <string_view>

#include "dsfs/room.hpp"
#include "libdsfs/layout/frame.hpp"
#include "libdsfs/math/polygon.hpp"

namespace dsfs::detail {

/// From a table of corners, in order and in the frame of the layout file. A table without the column `block`
/// gives one block without a name. Throws InputError.
std::vector<AudienceBlock> parse_audience(std::string_view bytes, const std::string& file,
                                          LayoutSettings settings, Warnings& warnings,
                                          const FileFrame& layout_frame = {});

/// Seen from above.
Polygon outline_of(const AudienceBlock& block);

}  // namespace dsfs::detail
