#pragma once

#include "binaural/fast/room_square.hpp"

namespace dsfs::detail {

/// The cues of all poses at some seats, from the listener's direction table.
class PoseBatch {
 public:
  explicit PoseBatch(const Listener::Model& listener);

  /// Adds a seat.
  void add(std::span<const Arrival> direct, std::span<const Arrival> indirect, Vec3 seat_m);

  /// Keeps what the room gives at an anchor, for add_between(). It outlasts clear().
  void add_anchor(const RoomSound& sound);
  /// Adds a seat at which the room gives the anchors' sound, in these shares.
  void add_between(std::span<const Arrival> direct, const RoomSquare::Shares& shares, Vec3 seat_m);

  /// More would push the colours, and the rows that they weight, out of the second cache.
  [[nodiscard]] bool is_full() const { return batch_.colours.size() >= 24 << 10; }
  void evaluate();
  /// Of a seat, in the order in which they were added. It holds until clear().
  [[nodiscard]] Heard heard(std::size_t seat) const;
  void clear();

 private:
  struct Anchor {
    SpreadSums sums;
    std::vector<Tap> taps;  ///< One for each run, for a unit of power.
  };

  std::vector<Arrival> pooled_;
  std::vector<Anchor> anchors_;
  const Poses& poses_;
  DirectionTable& table_;
  Batch batch_;
  std::vector<Spread> spreads_;
};

}  // namespace dsfs::detail
