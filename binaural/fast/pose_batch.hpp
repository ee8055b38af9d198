#pragma once

#include "binaural/fast/room_sound.hpp"

namespace dsfs::detail {

/// The cues of all poses at some seats, from the listener's direction table.
class PoseBatch {
 public:
  explicit PoseBatch(const Listener::Model& listener);

  /// Adds a seat that hears only these direct arrivals.
  void add_direct(std::span<const Arrival> direct, Vec3 seat_m);
  /// Adds a seat with all its arrivals.
  void add_whole(const Arrivals& arrivals, Vec3 seat_m);
  /// The same for a seat in a room, which is also added to `direct_alone` without the room.
  void add_whole(const Arrivals& arrivals, Vec3 seat_m, PoseBatch& direct_alone);
  /// The same for a seat whose anchors are those that add_anchor() got, in that order.
  void add_blended(const BlendedSeat& sound, Vec3 seat_m, PoseBatch& direct_alone);

  /// Packs an anchor's rows for add_blended(). They outlast clear().
  void add_anchor(const RoomSound& sound);

  [[nodiscard]] bool is_full() const { return batch_.colours.size() >= most_colour_floats; }
  void evaluate();
  /// Seats count in the order in which they were added. The result holds until clear().
  [[nodiscard]] Heard heard(std::size_t seat) const;
  void clear();

 private:
  /// More would push the colours, and the rows that they weight, out of the second cache.
  static constexpr std::size_t most_colour_floats = 24 << 10;

  /// Starts a seat, whose runs must follow.
  void add_spread(const SpreadSums& spread, std::size_t direct_arrivals);
  void add_seat(std::span<const Arrival> direct, std::span<const Arrival> indirect, const SpreadSums& spread,
                Vec3 seat_m);

  std::vector<Arrival> pooled_;
  std::vector<std::vector<Tap>> anchor_taps_;  ///< [anchor][run], for a unit of power.
  const Poses& poses_;
  DirectionTable& table_;
  Batch batch_;
  std::vector<Spread> spreads_;
};

}  // namespace dsfs::detail
