#pragma once

#include <atomic>
#include <mutex>
#include <span>

#include "binaural/cues/listener_model.hpp"
#include "binaural/dsp/bins.hpp"
#include "binaural/fast/row_format.hpp"

namespace dsfs::detail {

/// Neighbouring bands that share a frequency grid. Wider bands ring for less time, and need fewer bins.
struct Zone {
  int stride;     ///< In bins of the heads' grid.
  int first_bin;  ///< Of that grid.
  int count;      ///< Whole blocks.
  int start;      ///< Its first place among all zones' bins.
  int first_band;
  std::vector<Projection> projections{};  ///< One for each of its bands, from its own bins.
  std::vector<BandPlace> places{};        ///< Where each bin lies among the default bands.
  std::vector<float> above_shares{};      ///< Those of the places, side by side and with a block to spare.
  std::vector<int> run_starts{};          ///< Where the places pass to the next band, from 0 to `count`.
};

/// One listener's head and bands on the zones' grids. Directions are 0.5 degrees apart on the horizon and 1
/// degree elsewhere, and each is made when it is first used. Safe to use from several threads.
class ZoneTable {
 public:
  explicit ZoneTable(const Listener::Model& listener);

  [[nodiscard]] const std::vector<Zone>& zones() const { return zones_; }
  /// Of all zones together.
  [[nodiscard]] int bins() const { return zones_.empty() ? 0 : zones_.back().start + zones_.back().count; }
  /// Writes `power` times the spectrum at each of the zone's bins, and may overrun them by a block.
  static void spread(const Spectrum& spectrum, float power, const Zone& zone, float* powers);

  /// The nearest direction's packed responses, as [block][ear][bin]. `turns` is the azimuth, above -4.
  [[nodiscard]] const Word* responses(double turns, double elevation_deg);

 private:
  void make_row(int ring, int index, Word* row) const;

  const Listener::Model& listener_;
  std::vector<Zone> zones_;

  std::vector<int> ring_starts_;
  // Rows lie in the order of their first use, so that those never used take no memory.
  std::vector<std::atomic<const Word*>> rows_;
  std::shared_ptr<Word> memory_;
  std::size_t made_ = 0;
  std::mutex adding_;
};

}  // namespace dsfs::detail
