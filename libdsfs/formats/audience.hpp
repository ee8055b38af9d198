#pragma once

#include "dsfs/layout.hpp"
#include "libdsfs/layout/frame.hpp"
#include "libdsfs/math/polygon.hpp"

namespace dsfs::detail {

/// An outline from a table of its corners, in order and in the frame of the layout file. Throws InputError.
Polygon parse_audience(std::string_view bytes, const std::string& file, LayoutSettings settings,
                       Warnings& warnings, const FileFrame& layout_frame = {});

}  // namespace dsfs::detail
