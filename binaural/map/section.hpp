#pragma once

#include "binaural/map/cut.hpp"
#include "libdsfs/room/walls.hpp"

// These functions find where a map's plane meets a room. Their points are in the plane's own coordinates.
namespace dsfs::detail {

/// Returns the part of an outline that is in the room. If the walls cut it into pieces, that is the largest
/// of them. Holes, such as pillars, stay part of it.
Polygon within_walls(const Polygon& outline, const Walls& walls, const Cut& cut);

/// Returns the room's own outline in the plane, which is empty if the plane misses the room.
Polygon room_outline(const Walls& walls, const Cut& cut);

/// The line in which a triangle of the room meets the plane.
struct WallCut {
  Vec2 from_m;
  Vec2 to_m;
  int surface;
};

/// Returns a line for each triangle that crosses the plane.
std::vector<WallCut> wall_cuts(const Walls& walls, const Cut& cut);

}  // namespace dsfs::detail
