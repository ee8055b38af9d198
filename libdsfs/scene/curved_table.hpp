#pragma once

#include <array>
#include <cstdint>

#include "libdsfs/scene/curved_column.hpp"

namespace dsfs::detail {

/// A curved column's power, interpolated over the distance and two angles. It serves the mirrored sound,
/// which is most of a room's work. The table owns no memory: each thread keeps the nodes that it used last,
/// of all columns. A node's value depends on nothing but its place, so results do not depend on what is kept.
class CurvedTable {
 public:
  /// The column must outlive the table.
  explicit CurvedTable(const CurvedColumn& column);

  /// Approximates CurvedColumn::relative_power(). docs/accuracy.md states the error.
  [[nodiscard]] Spectrum relative_power(Vec3 own_m) const;

 private:
  /// Counts the steps towards the column, and of the elevation and the azimuth about its chord, with the
  /// first of which the power changes fast.
  using Node = std::array<int, 3>;

  [[nodiscard]] Spectrum power_at(const Node& node) const;

  const CurvedColumn* column_;
  std::uint64_t serial_;  ///< Tells its nodes from those of all other tables.
  float first_row_m_;     ///< Row n lies at this distance over n^2.
  float chord_ahead_;     ///< With `chord_up_`, the unit vector along the chord.
  float chord_up_;
  float elevation_steps_;  ///< Of a whole turn, as is the next.
  float azimuth_steps_;
};

}  // namespace dsfs::detail
