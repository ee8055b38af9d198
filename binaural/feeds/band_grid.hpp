#pragma once

#include <vector>

#include "binaural/cues/listener_model.hpp"
#include "binaural/dsp/bins.hpp"
#include "libdsfs/math/spectrum.hpp"

namespace dsfs::detail {

/// Arrays over a grid's bins are cut into blocks of this many, so that what is needed together lies together.
inline constexpr int block_bins = 8;

/// The frequency grid that some neighbouring bands share. It takes every `stride`-th bin of the heads' grid:
/// a wider band rings for less time, and so needs fewer bins.
class BandGrid {
 public:
  /// Divides the listener's bands among grids, from the lowest band up.
  static std::vector<BandGrid> all_of(const Listener::Model& listener);

  [[nodiscard]] int stride() const { return stride_; }
  /// The number of bins, which is a multiple of block_bins.
  [[nodiscard]] int size() const { return size_; }
  /// The bin of the heads' grid that one of this grid's bins is. The last few may lie beyond that grid's end.
  [[nodiscard]] int head_bin(int bin) const { return first_head_bin_ + bin * stride_; }

  /// The place of its lowest band among the listener's.
  [[nodiscard]] int first_band() const { return first_band_; }
  /// One for each of its bands, which takes spectra on this grid.
  [[nodiscard]] const std::vector<Projection>& projections() const { return projections_; }

  // Where its ends lie among the default bands, in which arrivals have their spectra.
  [[nodiscard]] const BandPlace& low_end() const { return low_end_; }
  [[nodiscard]] const BandPlace& high_end() const { return high_end_; }

  /// Writes `power` times the spectrum at each bin. `powers` needs room for size() + block_bins values.
  void interpolate(const Spectrum& spectrum, float power, float* powers) const;

 private:
  /// The bins that lie between the centres of two neighbouring default bands.
  struct Segment {
    int lower_band;
    int first_bin;
    int end_bin;
  };

  /// The bands must all have the same stride. `projections` are theirs on the heads' grid.
  BandGrid(int first_band, std::span<const Band> bands, std::span<const Projection> projections);

  int first_band_;
  int stride_;
  int first_head_bin_;
  int size_;
  BandPlace low_end_;
  BandPlace high_end_;
  std::vector<Projection> projections_;
  std::vector<Segment> segments_;
  std::vector<float> upper_shares_;  ///< Each bin's weight of its segment's upper band, and a block to spare.
};

}  // namespace dsfs::detail
