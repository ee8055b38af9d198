#pragma once

#include "binaural/fast/room_sound.hpp"

namespace dsfs::detail {

/// The geometry of a batch whose seats are a small square of a grid. The room's sound changes slowly there,
/// so it is found at 2 x 2 or 3 x 3 anchors and blended between them. Seats and anchors count row by row.
class RoomSquare {
 public:
  /// Gives nothing if the seats are no such square, or if the scene has no walls. The seats must outlive the
  /// result.
  static std::optional<RoomSquare> of(const Scene::Model& scene, std::span<const Vec3> seats_m);

  [[nodiscard]] std::vector<Vec3> anchors_m() const;
  /// The bilinear weights of the anchors around a seat.
  [[nodiscard]] AnchorWeights weights_at(int seat) const;
  /// The seats that lie farthest from the anchors, where blending errs most.
  [[nodiscard]] std::vector<int> test_seats() const;

 private:
  RoomSquare(std::span<const Vec3> seats_m, int cells) : seats_m_(seats_m), cells_(cells) {}

  /// Interpolates between the corners. Both coordinates of `place` run from 0 to 1.
  [[nodiscard]] Vec3 position_m(Vec2 place) const;

  std::span<const Vec3> seats_m_;
  int cells_;  ///< The number of gaps between the anchors along each side.
};

}  // namespace dsfs::detail
