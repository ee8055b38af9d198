#pragma once

#include <memory>
#include <mutex>

#include "libdsfs/lazy_values.hpp"
#include "libdsfs/room/patches.hpp"

namespace dsfs::detail {

/// A patch as a point sees it within one cell of direction.
struct VisiblePatch {
  int cell;
  int patch;
  float solid_angle_over_pi;
  float distance_m;
};

/// A coarse lattice through the central seat. The scattered field is gathered at its nodes, and blended
/// between them.
class Lattice {
 public:
  /// Both must outlive this.
  Lattice(const Walls& walls, const Patches& patches);

  struct Share {
    std::size_t node;
    float weight;
  };
  struct Blend {
    std::array<Share, 8> shares;
    std::size_t count = 0;
  };

  [[nodiscard]] std::size_t size() const {
    return static_cast<std::size_t>(counts_[0]) * counts_[1] * counts_[2];
  }
  /// The nodes around a seat of the room that it sees. In a niche, there may be none.
  [[nodiscard]] Blend blend_at(Vec3 seat_m) const;
  [[nodiscard]] const std::vector<VisiblePatch>& view_from(std::size_t node) const;
  [[nodiscard]] std::vector<VisiblePatch> view_from(Vec3 point_m) const;

  /// A node outside the room stands just inside it.
  [[nodiscard]] const Vec3& position_of(std::size_t node) const;
  [[nodiscard]] Vec3 step_m() const { return step_m_; }

 private:
  const Walls& walls_;
  const Patches& patches_;
  Vec3 step_m_;
  std::array<int, 3> first_{};
  std::array<int, 3> counts_;
  LazyValues<Vec3> positions_;
  LazyValues<std::vector<VisiblePatch>> views_;
};

}  // namespace dsfs::detail
