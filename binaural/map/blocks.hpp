#pragma once

#include "dsfs/map.hpp"

// An audience in blocks, each of which is an ordinary map.
namespace dsfs::detail {

/// Settings with one outline in one plane: those of each block, or these as they are. Throws an InputError
/// for a block whose corners lie in no plane.
std::vector<MapSettings> parts_of(const MapSettings& settings);

/// The part of resolved settings' audience that is mapped, over all blocks.
double mapped_area_m2(const MapSettings& settings);

/// Areas add, and means are weighted by area. Radii are those of the block around the central seat.
MapSummary total_of(const std::vector<Map>& blocks);

}  // namespace dsfs::detail
