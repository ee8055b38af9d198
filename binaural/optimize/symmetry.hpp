#pragma once

#include "dsfs/listener.hpp"
#include "libdsfs/math/polygon.hpp"

namespace dsfs::detail {

/// Numbers the loudspeakers from 0, alike where a symmetry of the layout maps one to the other: a turn about
/// the vertical axis or a mirror. It must keep the head's poses. Apart from left and right, it must also keep
/// the audience, unless that is empty.
std::vector<int> symmetric_groups(const Layout& layout, const Polygon& audience,
                                  const ListenerSettings& listener = {});

}  // namespace dsfs::detail
