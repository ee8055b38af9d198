#pragma once

#include "dsfs/map.hpp"
#include "libdsfs/math/polygon.hpp"

namespace dsfs::detail {

struct Enclosure;

/// Numbers the loudspeakers from 0, alike where a symmetry of the layout maps one to the other: a turn about
/// the vertical axis or a mirror. It must keep the aims, the walls, the rake, the head's poses and the
/// audience.
std::vector<int> symmetric_groups(const Scene& scene, const MapSettings& seats,
                                  const ListenerSettings& listener = {});

/// Whether left and right can be swapped, by the same rules.
bool mirrors_sideways(const Scene& scene, const MapSettings& seats, const ListenerSettings& listener);
/// Answers the same without a scene, for a layout that may be empty or silent and that plays with its own
/// gains. `room` is null where there are no walls.
bool mirrors_sideways(const Layout& layout, const SceneSettings& settings, const Enclosure* room,
                      const MapSettings& seats, const ListenerSettings& listener);

}  // namespace dsfs::detail
