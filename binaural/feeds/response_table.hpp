#pragma once

#include <atomic>
#include <mutex>

#include "binaural/fast/row_format.hpp"
#include "binaural/feeds/band_grid.hpp"

namespace dsfs::detail {

/// One listener's head-related transfer functions, on the grids of its bands. Directions lie on rings 1
/// degree apart, 1 degree apart along each and 0.5 on the horizon. A direction's row is made when it is first
/// used. Safe to use from several threads.
///
/// A row is laid out as [grid][block][ear][bin], and one word holds a bin's complex value.
class ResponseTable {
 public:
  /// The listener must outlive this.
  explicit ResponseTable(const Listener::Model& listener);

  [[nodiscard]] const std::vector<BandGrid>& grids() const { return grids_; }
  /// The number of words in a row before that grid's.
  [[nodiscard]] int offset_of(std::size_t grid) const { return grid_offsets_[grid]; }

  /// The row of the nearest direction, as the level head sees it. The azimuth must be above -4 turns.
  [[nodiscard]] const Word* row_at(double azimuth_turns, double elevation_deg);

 private:
  [[nodiscard]] int rows_in(int ring) const { return ring_starts_[ring + 1] - ring_starts_[ring]; }
  [[nodiscard]] std::vector<Word> compute_row(int ring, int index) const;
  /// Computes a row and keeps it, unless another thread was quicker.
  const Word* add_row(int ring, int index);

  const Listener::Model& listener_;
  std::vector<BandGrid> grids_;
  std::vector<int> grid_offsets_;
  int row_words_ = 0;

  std::vector<int> ring_starts_;                ///< Each ring's first place in `rows_`, and then their end.
  std::vector<std::atomic<const Word*>> rows_;  ///< Null until the row is made.
  /// Rows lie here in the order of their first use, so that those never used take no memory.
  std::shared_ptr<Word> memory_;
  std::size_t rows_made_ = 0;
  std::mutex adding_;
};

}  // namespace dsfs::detail
