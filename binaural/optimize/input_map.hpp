#pragma once

#include "dsfs/map.hpp"

// What both optimisers measure their results against.
namespace dsfs::detail {

/// New gains must beat the input's merit by this much. Less is rounding, and not worth a change.
inline constexpr double least_improvement_in_merit = 1e-5;

/// Maps the scene that is to be optimised. Throws an InputError if it has no audience.
inline Map map_of_input(const Scene& scene, const Listener& listener, const MapSettings& settings) {
  Map map = compute_map(scene, listener, settings);
  if (map.summary.audience_area_m2 == 0)
    throw InputError(scene.layout().name +
                     " encloses no audience to optimise for; name the seats, as in `audience: circle:2`");
  return map;
}

}  // namespace dsfs::detail
