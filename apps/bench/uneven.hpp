#pragma once

#include <random>

#include "libdsfs/layout/presets.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::harness {

/// A horizontal layout with no symmetry: 4 to 6 m away, and up to 40 % of a step off even angles.
inline Layout uneven_layout(int count) {
  std::mt19937 random(count);
  const auto jitter = [&] { return static_cast<double>(random()) / (1U << 31) - 1; };
  std::vector<Vec3> positions(count);
  for (int i = 0; i < count; ++i) {
    const Vec3 direction = detail::unit_vector((i + 0.4 * jitter()) * 360 / count);
    positions[i] = (5 + jitter()) * direction;
  }
  return detail::layout_from_positions(positions);
}

}  // namespace dsfs::harness
