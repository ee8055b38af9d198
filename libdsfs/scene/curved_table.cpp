#include "libdsfs/scene/curved_table.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <vector>

#include "libdsfs/math/turns.hpp"
#include "libdsfs/system/compiler.hpp"

namespace dsfs::detail {
namespace {

/// The upper half of each band's float, which holds its power within 0.02 dB.
using PackedSpectrum = std::array<std::uint16_t, default_band_count>;
constexpr unsigned dropped_bits = 16;

PackedSpectrum packed(const Spectrum& powers) {
  constexpr std::uint32_t rounding = 1U << (dropped_bits - 1);
  PackedSpectrum halves;
  for (int b = 0; b < default_band_count; ++b)
    halves[b] =
        static_cast<std::uint16_t>((std::bit_cast<std::uint32_t>(powers[b]) + rounding) >> dropped_bits);
  return halves;
}

/// The corners of a tetrahedron of nodes, with their shares of a point within it.
struct NodeBlend {
  static constexpr int corners = 4;

  std::array<PackedSpectrum, corners> powers;
  std::array<float, corners> shares;
};

DSFS_WIDE Spectrum blended_power(const NodeBlend& blend) {
  Spectrum sum{};
  for (int corner = 0; corner < NodeBlend::corners; ++corner) {
    for (int b = 0; b < default_band_count; ++b)
      sum[b] +=
          blend.shares[corner] * std::bit_cast<float>(std::uint32_t{blend.powers[corner][b]} << dropped_bits);
  }
  return sum;
}

struct KeptNode {
  std::uint64_t key = 0;  ///< No node has the key 0.
  PackedSpectrum power{};
};

constexpr unsigned kept_node_bits = 16;

/// Returns this thread's nodes, which take 5 MB.
std::vector<KeptNode>& kept_nodes() {
  thread_local std::vector<KeptNode> nodes(std::size_t{1} << kept_node_bits);
  return nodes;
}

/// Returns the one place where a node may be kept. This is Fibonacci hashing, which spreads neighbours
/// evenly.
std::size_t place_of_node(std::uint64_t key) {
  constexpr std::uint64_t golden_share = 0x9E3779B97F4A7C15;
  return (key * golden_share) >> (64 - kept_node_bits);
}

// A key has these bits for a node's row and for its two angles, and the rest for the table.
constexpr unsigned row_bits = 8;
constexpr unsigned elevation_bits = 13;
constexpr unsigned azimuth_bits = 11;

std::uint64_t key_of_node(std::uint64_t table, const std::array<int, 3>& node) {
  const std::uint64_t row = (table << row_bits) + node[0];
  const std::uint64_t ring = (row << azimuth_bits) + node[2];
  return (ring << elevation_bits) + node[1];
}

std::uint64_t next_table_serial() {
  static std::atomic<std::uint64_t> last = 0;
  return ++last;
}

/// Returns the steps of a turn that are no wider than this. Both axes of its plane lie on them.
float steps_of_turn(double step_rad, unsigned bits) {
  const double most_of_quarter = (1U << bits) / 4.0 - 1;
  return static_cast<float>(4 * std::min(std::ceil(pi / 2 / step_rad), most_of_quarter));
}

}  // namespace

// The finest lobe is lambda / L wide. At the distance r, the beam is L / r wide and its edges sqrt(lambda /
// r), so they move by the same share of their width with each step of L / sqrt(lambda r).
CurvedTable::CurvedTable(const CurvedColumn& column) : column_(&column), serial_(next_table_serial()) {
  constexpr double row_step = 1.0 / 3;
  const double lobe_rad = CurvedColumn::shortest_wave_m() / column.length_m();
  const ElementPattern::Steps element = column.element().smooth_steps();
  first_row_m_ = static_cast<float>(column.length_m() / lobe_rad / square(row_step));
  chord_ahead_ = static_cast<float>(column.chord().x);
  chord_up_ = static_cast<float>(column.chord().z);
  elevation_steps_ = steps_of_turn(std::min(lobe_rad, element.upwards_rad), elevation_bits);
  azimuth_steps_ = steps_of_turn(element.sideways_rad, azimuth_bits);
}

Spectrum CurvedTable::power_at(const Node& node) const {
  const auto [row, elevation, azimuth] = node;
  const Vec3 u =
      unit_vector(360.0 * azimuth / azimuth_steps_ - 180, 360.0 * elevation / elevation_steps_ - 90);
  const Vec3 direction{u.x * chord_up_ + u.z * chord_ahead_, u.y, u.z * chord_up_ - u.x * chord_ahead_};
  return row == 0 ? column_->far_power(direction)
                  : column_->relative_power(first_row_m_ / square(row) * direction);
}

Spectrum CurvedTable::relative_power(Vec3 own_m) const {
  const auto ahead_m = static_cast<float>(own_m.x * chord_up_ - own_m.z * chord_ahead_);
  const auto left_m =
      static_cast<float>(column_->element().is_alike_on_both_sides() ? std::abs(own_m.y) : own_m.y);
  const auto up_m = static_cast<float>(own_m.x * chord_ahead_ + own_m.z * chord_up_);
  const float across_m2 = ahead_m * ahead_m + left_m * left_m;
  const float distance_m = std::sqrt(across_m2 + up_m * up_m);
  // Close to the chain, the power changes too fast for the table.
  if (!(distance_m > column_->length_m())) return column_->relative_power(own_m);

  const std::array place{std::sqrt(first_row_m_ / distance_m),
                         (turns_of(up_m, std::sqrt(across_m2)) + 0.25F) * elevation_steps_,
                         (turns_of(left_m, ahead_m) + 0.5F) * azimuth_steps_};
  Node node{};
  std::array<float, 3> rests{};
  for (std::size_t axis = 0; axis < place.size(); ++axis) {
    node[axis] = static_cast<int>(place[axis]);
    rests[axis] = place[axis] - static_cast<float>(node[axis]);
  }
  // The tetrahedron's corners lie on the way through the cell that takes the axes by falling rests.
  std::array axes{0, 1, 2};
  for (const int first : {0, 1, 0}) {
    if (rests[axes[first]] < rests[axes[first + 1]]) std::swap(axes[first], axes[first + 1]);
  }
  std::vector<KeptNode>& kept = kept_nodes();
  NodeBlend blend;
  float rest_before = 1;
  for (int corner = 0; corner < NodeBlend::corners; ++corner) {
    if (corner > 0) ++node[axes[corner - 1]];
    const std::uint64_t key = key_of_node(serial_, node);
    KeptNode& slot = kept[place_of_node(key)];
    if (slot.key != key) slot = {.key = key, .power = packed(power_at(node))};
    const float rest = corner < std::ssize(axes) ? rests[axes[corner]] : 0;
    blend.powers[corner] = slot.power;
    blend.shares[corner] = rest_before - rest;
    rest_before = rest;
  }
  return blended_power(blend);
}

}  // namespace dsfs::detail
