#pragma once

#include "dsfs/map.hpp"
#include "libdsfs/math/polygon.hpp"

namespace dsfs::detail {

/// Numbers the loudspeakers from 0, alike where a symmetry of the layout maps one to the other: a turn about
/// the vertical axis or a mirror. It must keep the aims, the walls, the rake and the head's poses. Apart from
/// left and right, it must also keep the audience, unless that is empty.
std::vector<int> symmetric_groups(const Scene& scene, const MapSettings& seats,
                                  const ListenerSettings& listener = {});

}  // namespace dsfs::detail
