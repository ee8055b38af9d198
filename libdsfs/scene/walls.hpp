#pragma once

#include "dsfs/scene.hpp"

namespace dsfs::detail {

/// A shoebox around the central seat.
struct Walls {
  Vec3 low_m;
  Vec3 high_m;
  Spectrum reflected;  ///< 1 - alpha: the share of the power that a wall gives back.

  [[nodiscard]] bool hold(Vec3 position_m) const;
};

}  // namespace dsfs::detail
