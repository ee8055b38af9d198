#pragma once

#include "binaural/map/cut.hpp"
#include "libdsfs/room/walls.hpp"

// Where a map's plane meets a room.
namespace dsfs::detail {

/// The part of an outline that is in the room. If the walls cut it into pieces, that is the largest. Holes,
/// such as pillars, stay part of it.
Polygon within_walls(const Polygon& outline, const Walls& walls, const Cut& cut);

/// The room's own outline in the plane.
Polygon room_outline(const Walls& walls, const Cut& cut);

struct WallCut {
  Vec2 from_m;
  Vec2 to_m;
  int surface;
};

/// One for each face that crosses the plane.
std::vector<WallCut> wall_cuts(const Walls& walls, const Cut& cut);

}  // namespace dsfs::detail
