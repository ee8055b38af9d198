#pragma once

#include <optional>
#include <string>

#include "dsfs/scene.hpp"

// Where a loudspeaker hangs, in the measures that an installer takes on site.
namespace dsfs::app {

struct NearSurface {
  std::string name;
  double distance_m = 0;
};

/// Returns the height over the first face straight beneath, which may be a balcony. There is none without
/// walls, or over a hole in a model.
std::optional<double> height_above_floor_m(const Scene& scene, Vec3 position_m);

/// Returns the first face straight above, from which a loudspeaker may be flown.
std::optional<NearSurface> ceiling_above(const Scene& scene, Vec3 position_m);

/// A wall is a steep face, or any part of a dome's shell.
std::optional<NearSurface> nearest_wall(const Scene& scene, Vec3 position_m);

}  // namespace dsfs::app
