#include "binaural/feeds/band_grid.hpp"

#include <algorithm>

#include "binaural/fast/row_format.hpp"

namespace dsfs::detail {
namespace {

/// A band counts up to this many of its widths from its centre, where its weight has fallen to -36 dB.
constexpr double band_reach_in_widths = 2.6;

/// The lowest bin of the heads' grid that counts for a band, and is a multiple of its stride.
int lowest_head_bin(const Band& band) {
  const int stride = stride_of(band);
  const auto reached = static_cast<int>((band.centre_hz - band_reach_in_widths * band.width_hz) / bin_hz);
  return (std::max(band.first_bin, reached) + stride - 1) / stride * stride;
}

int highest_head_bin(const Band& band) {
  const auto reached = static_cast<int>((band.centre_hz + band_reach_in_widths * band.width_hz) / bin_hz);
  return std::min(reached, bin_count - 1);
}

/// The number of bins, in whole blocks, that covers these bands at their common stride.
int bins_to_cover(std::span<const Band> bands) {
  const int steps =
      (highest_head_bin(bands.back()) - lowest_head_bin(bands.front())) / stride_of(bands.front());
  return (steps / block_bins + 1) * block_bins;
}

/// Keeps those bins of a band's projection that lie on the grid. Each stands for the ones that are left out,
/// so its weights grow by their number.
Projection thinned_to(const BandGrid& grid, const Band& band, const Projection& whole) {
  const int lowest = lowest_head_bin(band);
  const int highest = highest_head_bin(band);
  Projection thin = whole;
  thin.first_bin = (lowest - grid.head_bin(0)) / grid.stride();
  thin.waves_from = 0;
  thin.wave_stride = 1;
  thin.weights.clear();
  thin.waves.clear();
  const int waves_per_bin = grid.stride() / whole.wave_stride;
  for (int head_bin = lowest; head_bin <= highest; head_bin += grid.stride()) {
    const int in_band = head_bin - whole.first_bin;
    thin.weights.push_back(static_cast<float>(grid.stride()) * whole.weights[in_band]);
    const int first_wave = (in_band - whole.waves_from) / whole.wave_stride * whole.columns();
    for (int column = 0; column < whole.columns(); ++column)
      thin.waves.push_back(static_cast<float>(waves_per_bin) * whole.waves[first_wave + column]);
  }
  return thin;
}

}  // namespace

std::vector<BandGrid> BandGrid::all_of(const Listener::Model& listener) {
  const RowFormat format(listener.bands, listener.reference_ild_db);
  const std::span<const Band> bands = listener.bands;
  std::vector<BandGrid> grids;
  std::size_t first = 0;
  while (first < bands.size()) {
    std::size_t count = 1;
    while (first + count < bands.size() && stride_of(bands[first + count]) == stride_of(bands[first]))
      ++count;
    grids.push_back(BandGrid(static_cast<int>(first), bands.subspan(first, count),
                             std::span(format.projections()).subspan(first, count)));
    first += count;
  }
  return grids;
}

BandGrid::BandGrid(int first_band, std::span<const Band> bands, std::span<const Projection> projections)
    : first_band_(first_band),
      stride_(stride_of(bands.front())),
      first_head_bin_(lowest_head_bin(bands.front())),
      size_(bins_to_cover(bands)),
      low_end_(head_bin(0) * bin_hz),
      high_end_(head_bin(size_ - 1) * bin_hz),
      upper_shares_(size_ + block_bins) {
  for (std::size_t b = 0; b < bands.size(); ++b)
    projections_.push_back(thinned_to(*this, bands[b], projections[b]));
  for (int bin = 0; bin < size_; ++bin) {
    const BandPlace place(head_bin(bin) * bin_hz);
    upper_shares_[bin] = place.above_share;
    if (segments_.empty() || segments_.back().lower_band != place.below)
      segments_.push_back({.lower_band = place.below, .first_bin = bin, .end_bin = bin});
    ++segments_.back().end_bin;
  }
}

// Whole blocks let the compiler use vectors. What a block writes past its segment, the next one overwrites.
void BandGrid::interpolate(const Spectrum& spectrum, float power, float* powers) const {
  for (const Segment segment : segments_) {
    const float lower = power * spectrum[segment.lower_band];
    const float upper = power * spectrum[segment.lower_band + 1];
    for (int first = segment.first_bin; first < segment.end_bin; first += block_bins) {
      std::array<float, block_bins> block;
      std::copy_n(&upper_shares_[first], block_bins, block.begin());
      for (float& value : block) value = (1 - value) * lower + value * upper;
      std::copy(block.begin(), block.end(), powers + first);
    }
  }
}

}  // namespace dsfs::detail
