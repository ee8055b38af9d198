#pragma once

#include "dsfs/map.hpp"

namespace dsfs::detail {

/// Gives `spl_db` to the points and the summary of a map with a single outline, if the scene has it. Returns
/// the warning for a scene that has limits and still lacks it.
Warnings add_spl(Map& map, const Scene& scene);

/// Returns that of all blocks together, each of which counts by its area.
std::optional<SplSummary> total_spl_of(const std::vector<Map>& blocks);

}  // namespace dsfs::detail
