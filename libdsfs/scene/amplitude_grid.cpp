#include "libdsfs/scene/amplitude_grid.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "libdsfs/math/turns.hpp"
#include "libdsfs/recent.hpp"
#include "libdsfs/system/compiler.hpp"

namespace dsfs::detail {
namespace {

// The rotation runs from -180 to 180 degrees, and the angle from 0 to 180. Both include their ends.
constexpr int rotation_steps = 144;
constexpr int angle_steps = rotation_steps / 2;
constexpr int nodes_per_rotation = angle_steps + 1;

DSFS_WIDEST void blend_amplitudes(std::span<const Spectrum> nodes, const DirectionBatch& directions,
                                  std::span<Spectrum> amplitudes) {
  std::array<float, DirectionBatch::most> rotations;
  std::array<float, DirectionBatch::most> angles;
  for (std::size_t i = 0; i < amplitudes.size(); ++i) {
    const float left = directions.left[i];
    const float up = directions.up[i];
    rotations[i] = rotation_steps * (turns_of(left, up) + 0.5F);
    angles[i] = rotation_steps * turns_of(std::sqrt(left * left + up * up), directions.ahead[i]);
  }
  for (std::size_t i = 0; i < amplitudes.size(); ++i) {
    const int rotation = std::clamp(static_cast<int>(rotations[i]), 0, rotation_steps - 1);
    const int angle = std::clamp(static_cast<int>(angles[i]), 0, angle_steps - 1);
    const float turned_on = rotations[i] - static_cast<float>(rotation);
    const float further = angles[i] - static_cast<float>(angle);
    const Spectrum* const first = &nodes[rotation * nodes_per_rotation + angle];
    const Spectrum* const second = first + nodes_per_rotation;
    Spectrum blend;
    for (int b = 0; b < default_band_count; ++b) {
      blend[b] = (1 - turned_on) * ((1 - further) * first[0][b] + further * first[1][b]) +
                 turned_on * ((1 - further) * second[0][b] + further * second[1][b]);
    }
    amplitudes[i] = blend;
  }
}

}  // namespace

std::shared_ptr<const AmplitudeGrid> AmplitudeGrid::of(const ElementPattern& element) {
  using Key = std::pair<std::shared_ptr<const Balloon>, double>;
  static auto& grids = *new Recent<Key, std::shared_ptr<const AmplitudeGrid>>(8);
  return grids.get({element.balloon(), element.exponent()},
                   [&] { return std::make_shared<const AmplitudeGrid>(element); });
}

AmplitudeGrid::AmplitudeGrid(const ElementPattern& element) {
  constexpr double step_deg = 360.0 / rotation_steps;
  nodes_.reserve(std::size_t{rotation_steps + 1} * nodes_per_rotation);
  for (int rotation = 0; rotation <= rotation_steps; ++rotation) {
    const Vec3 around = unit_vector(rotation * step_deg - 180);
    for (int angle = 0; angle <= angle_steps; ++angle) {
      const Vec3 off = unit_vector(angle * step_deg);
      nodes_.push_back(element.power({off.x, off.y * around.y, off.y * around.x}));
      for (float& value : nodes_.back()) value = std::sqrt(value);
    }
  }
}

void AmplitudeGrid::find_amplitudes(const DirectionBatch& directions, std::span<Spectrum> amplitudes) const {
  blend_amplitudes(nodes_, directions, amplitudes);
}

}  // namespace dsfs::detail
