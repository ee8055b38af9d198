#pragma once

#include <cstdint>
#include <optional>

#include "libdsfs/room/ray_tree.hpp"

namespace dsfs::detail {

/// Equal cells that fill a box, an odd number along each axis, so that a mirror maps them onto each other.
struct CellGrid {
  CellGrid(const Bounds3& box, Vec3 about_m, int most_per_axis);

  [[nodiscard]] int size() const { return counts[0] * counts[1] * counts[2]; }
  /// The nearest one, for a point outside.
  [[nodiscard]] std::array<int, 3> cell_of(Vec3 point_m) const;
  [[nodiscard]] int index_of(std::array<int, 3> cell) const {
    return (cell[2] * counts[1] + cell[1]) * counts[0] + cell[0];
  }
  [[nodiscard]] bool has(std::array<int, 3> cell) const;
  [[nodiscard]] Vec3 middle_of(std::array<int, 3> cell) const;

  Vec3 low_m;
  Vec3 step_m;
  std::array<int, 3> counts{};
};

/// The air that the central seat is in. It needs neither normals nor a closed model: it is the cells that can
/// be reached from the seat without crossing a face, and that have faces on at least five of their six sides.
class Interior {
 public:
  /// The tree must outlive this.
  Interior(const RayTree& tree, const Bounds3& box);

  /// The middle of a cell of air that the point sees; nothing for a point outside.
  [[nodiscard]] std::optional<Vec3> air_seen_from(Vec3 point_m) const;
  /// The middle of the nearest cell of air, if one is close.
  [[nodiscard]] std::optional<Vec3> air_near(Vec3 point_m) const;

 private:
  enum Flag : std::uint8_t { wall_ahead = 1, on_face = 8, air = 16 };  // `wall_ahead` is shifted by the axis.

  void scan_row(std::array<int, 3> cell, int axis, std::vector<std::uint8_t>& open_sides);
  template <class Accept>
  [[nodiscard]] std::optional<std::array<int, 3>> nearest_cell(Vec3 point_m, int reach,
                                                               const Accept& accept) const;

  const RayTree& tree_;
  CellGrid grid_;
  std::vector<std::uint8_t> flags_;
};

}  // namespace dsfs::detail
