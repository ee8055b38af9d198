#pragma once

#include <tbb/collaborative_call_once.h>

#include <array>
#include <cstdlib>
#include <memory>

#include "binaural/fast/kernel.hpp"

namespace dsfs::detail {

/// A row for each direction in the room, for one listener at the first yaw. Directions lie on rings 1 degree
/// apart, 1 degree apart along each and 0.25 on the horizon. A ring is built when it is first used.
class DirectionTable {
 public:
  explicit DirectionTable(const Listener::Model& listener);

  [[nodiscard]] const RowFormat& format() const { return format_; }
  [[nodiscard]] const Word* rows() const { return rows_.get(); }

  /// Adds an arrival to the batch's current seat. Safe to call from several threads.
  void add_taps(const Arrival& arrival, double scale, Batch& batch);
  /// Adds a whole seat, and ends it. Of very many arrivals, the weak ones off the horizon are pooled by
  /// direction.
  void add_seat(std::span<const Arrival> arrivals, double scale, Batch& batch);

 private:
  static constexpr int ring_count = 181;
  struct Ring {
    int first_row = 0;
    int blocks = 0;
    tbb::collaborative_once_flag built;
  };
  /// `turns` is the azimuth, from 0 to 1. Takes the nearest row, or blends the two around it.
  void add_ring_taps(int ring, float turns, float power, bool blend, Batch& batch);
  void build(int ring);

  const Listener::Model& listener_;
  RowFormat format_;
  std::array<Ring, ring_count> rings_;
  Ring room_;  ///< One block of equal rows.
  std::unique_ptr<Word, decltype(&std::free)> rows_{nullptr, std::free};
};

}  // namespace dsfs::detail
