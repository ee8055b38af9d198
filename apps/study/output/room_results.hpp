#pragma once

#include "apps/study/output/results.hpp"

// What results say of a room with walls, and of an audience's blocks.
namespace dsfs::app {

/// Sets `walls_m` and `room`, if the scene has walls.
void add_room_fields(const Scene& scene, Json& fields);
/// Its volume and T60; empty without walls.
std::string describe_room(const Scene& scene);
/// With a heading; empty without walls.
std::vector<std::vector<std::string>> surface_rows(const Scene& scene);

/// Sets `blocks`, if the map has any.
void add_block_fields(const Map& map, Json& fields);
/// With a heading; empty without blocks.
std::vector<std::vector<std::string>> block_rows(const Map& map);

}  // namespace dsfs::app
