#pragma once

#include "binaural/fast/direction_table.hpp"

namespace dsfs::detail {

/// The cues of all poses at some seats, from the listener's direction table.
class PoseBatch {
 public:
  explicit PoseBatch(const Listener::Model& listener);

  /// Adds a seat. The first `direct` arrivals are its direct sound.
  void add(std::span<const Arrival> arrivals, std::size_t direct, Vec3 seat_m);
  /// More would push the colours, and the rows that they weight, out of the second cache.
  [[nodiscard]] bool is_full() const { return batch_.colours.size() >= 24 << 10; }
  void evaluate();
  /// Of a seat, in the order of add(). It holds until clear().
  [[nodiscard]] Heard heard(std::size_t seat) const;
  void clear();

 private:
  /// The same arrivals, with the weak mirrored ones moved into the scattered field's cells.
  std::span<const Arrival> pooled(std::span<const Arrival> arrivals, std::size_t direct, double total_power);

  std::vector<Arrival> pooled_;
  const Poses& poses_;
  DirectionTable& table_;
  Batch batch_;
  std::vector<Spread> spreads_;
};

}  // namespace dsfs::detail
