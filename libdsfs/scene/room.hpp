#pragma once

#include "libdsfs/scene/inspect.hpp"
#include "libdsfs/scene/source.hpp"

namespace dsfs::detail {

/// Nothing for a room without a size. Throws an InputError for a room that the sources or the central seat do
/// not fit.
std::optional<Walls> make_walls(const Layout& layout, const SceneSettings& settings,
                                const std::vector<Source>& sources);

/// A source's share of the room's diffuse field.
Arrival late_arrival(const Source& source, const SceneSettings& settings);

/// Warns of columns that reach through a wall, the floor or the ceiling.
Warnings review_columns(const Walls& walls, const Layout& layout, const std::vector<Source>& sources);

/// Where the diffuse field is only approximate.
Warnings review_room(const SceneSettings& settings, const std::vector<Source>& sources);

}  // namespace dsfs::detail
