#pragma once

#include "dsfs/layout.hpp"
#include "libdsfs/math/polygon.hpp"

namespace dsfs::detail {

/// For each loudspeaker, the first one that a symmetry of the layout maps it to: a turn about the vertical
/// axis or a mirror. Left and right always count; the others only if the audience, unless empty, has them
/// too.
std::vector<int> symmetric_partners(const Layout& layout, const Polygon& audience);

}  // namespace dsfs::detail
