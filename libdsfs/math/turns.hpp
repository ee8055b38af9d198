#pragma once

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

/// atan2(y, x) in turns, from -1/2 to 1/2, within 2e-6: Abramowitz and Stegun's 4.4.47. It has no branch, so
/// that loops over it vectorise.
inline float turns_of(float y, float x) {
  const float across = std::abs(y);
  const float along = std::abs(x);
  const float t = (across < along ? across : along) / ((across > along ? across : along) + 1e-30F);
  const float s = t * t;
  const float in_octant =
      static_cast<float>(0.5 / pi) * t *
      (0.9998660F + s * (-0.3302995F + s * (0.1801410F + s * (-0.0851330F + s * 0.0208351F))));
  const float in_quadrant = 0.125F + std::copysign(0.125F - in_octant, across - along);
  return std::copysign(0.25F - std::copysign(0.25F - in_quadrant, x), y);
}

}  // namespace dsfs::detail
