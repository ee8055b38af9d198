#pragma once

#include <vector>

#include "binaural/map/seating.hpp"
#include "dsfs/scene.hpp"

// How far a drawing follows each loudspeaker's axis.
namespace dsfs::app {

struct AimLine {
  Vec3 start_m;
  Vec3 end_m;
};

/// Returns a line along each axis, which ends at the first ears or face that it meets. One that meets neither
/// is as long as the way to the farthest ears, or without `blocks` to the central seat. A curved column has
/// one line for its top box and one for its bottom box, and an omnidirectional loudspeaker has none.
std::vector<AimLine> aim_lines(const Scene& scene, const std::vector<detail::Seating::Block>& blocks);

}  // namespace dsfs::app
