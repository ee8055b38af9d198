#pragma once

#include "libdsfs/scene/source.hpp"

namespace dsfs::detail {

/// A shoebox around the central seat.
struct Walls {
  Vec3 low_m;
  Vec3 high_m;
  Spectrum reflected;  ///< 1 - alpha: the share of the power that a wall gives back.

  [[nodiscard]] bool hold(Vec3 position_m) const;
};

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

inline bool has_room(const SceneSettings& settings) { return settings.room || settings.critical_distance_m; }

}  // namespace dsfs::detail
