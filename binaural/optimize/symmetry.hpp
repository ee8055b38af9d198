#pragma once

#include "dsfs/layout.hpp"
#include "libdsfs/math/polygon.hpp"

namespace dsfs::detail {

/// Numbers the loudspeakers from 0, alike where a symmetry of the layout maps one to the other: a turn about
/// the vertical axis or a mirror. Left and right always count; the others only if the audience, unless empty,
/// has them too.
std::vector<int> symmetric_groups(const Layout& layout, const Polygon& audience);

}  // namespace dsfs::detail
