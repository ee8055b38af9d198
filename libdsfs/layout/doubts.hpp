#pragma once

#include "libdsfs/layout/frame.hpp"

namespace dsfs::detail {

/// Warns of what usually means that a placed file was measured or read in another frame: placeholder radii,
/// an origin on the floor or in a corner, millimetres as metres, radians as degrees, left on the right.
void warn_of_doubtful_frame(Layout& layout, const LayoutSettings& settings, const FileFrame& frame = {});

}  // namespace dsfs::detail
