#include "binaural/feeds/zones.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "binaural/fast/packing.hpp"
#include "binaural/feeds/pair_kernel.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr double step_deg = 1;
constexpr int horizon_ring = 90;

/// The coarsest grid whose window stays flat until the band's correlation has fallen to about a tenth. That
/// takes 0.9 / b, after the 1.7 ms of the lags and the head.
int stride_for(const Band& band) {
  const double reach_s = 0.9 / band.width_hz + 0.0017;
  return std::clamp<int>(std::bit_floor(static_cast<unsigned>(3 * grid_period_s / 8 / reach_s)), 1, 4);
}

/// The bins within 2.6 widths of the centre, where W has fallen to -36 dB.
std::pair<int, int> core_of(const Band& band) {
  const auto bin_at = [&](double widths) {
    return static_cast<int>((band.centre_hz + widths * band.width_hz) / bin_hz);
  };
  return {std::max(band.first_bin, bin_at(-2.6)), std::min(bin_at(2.6), bin_count - 1)};
}

/// With 8 significant bits in each part, as two powers are packed.
Word packed(Complex value) {
  const auto rounded = [](float part) { return std::bit_cast<std::uint32_t>(part + 1e-9F) + 0x8000; };
  const std::uint32_t low = rounded(value.imag()) >> 16;
  return static_cast<Word>((rounded(value.real()) & 0x80000000) |
                           ((std::max(rounded(value.real()) & 0x7FFFFFFF, 0x20000000U) - low) & 0x7FFF0000) |
                           low);
}

/// Keeps the bins that lie on the zone's grid.
Projection thinned(const Projection& whole, const Band& band, const Zone& zone) {
  const auto [first_bin, last_bin] = core_of(band);
  const int first = (first_bin - zone.first_bin + zone.stride - 1) / zone.stride;
  const auto stride = static_cast<float>(zone.stride);
  Projection thin = whole;
  thin.first_bin = first;
  thin.weights.clear();
  thin.waves.clear();
  for (int k = zone.first_bin + first * zone.stride - whole.first_bin;
       k < std::ssize(whole.weights) && whole.first_bin + k <= last_bin; k += zone.stride) {
    thin.weights.push_back(stride * whole.weights[k]);
    for (int i = 0; i < whole.columns(); ++i)
      thin.waves.push_back(stride * whole.waves[k * whole.columns() + i]);
  }
  return thin;
}

}  // namespace

ZoneTable::ZoneTable(const Listener::Model& listener) : listener_(listener) {
  const RowFormat format(listener.bands, listener.reference_ild_db);
  const std::vector<Band>& bands = listener.bands;
  for (std::size_t first = 0, end = 0; first < bands.size(); first = end) {
    const int stride = stride_for(bands[first]);
    while (end < bands.size() && stride_for(bands[end]) == stride) ++end;
    const int first_bin = core_of(bands[first]).first;
    const int blocks = (core_of(bands[end - 1]).second - first_bin) / stride / block_bins + 1;
    Zone& zone =
        zones_.emplace_back(Zone{stride, first_bin, blocks * block_bins, bins(), static_cast<int>(first)});
    for (int i = 0; i < zone.count; ++i) places_.emplace_back((zone.first_bin + i * stride) * bin_hz);
    for (std::size_t b = first; b < end; ++b)
      zone.projections.push_back(thinned(format.projections()[b], bands[b], zone));
  }
  ring_starts_ = {0};
  for (int ring = 0; ring <= 2 * horizon_ring; ++ring) {
    const double rows =
        360 / step_deg * (ring == horizon_ring ? 2 : std::cos(radians((ring - horizon_ring) * step_deg)));
    ring_starts_.push_back(ring_starts_.back() + std::max(1, static_cast<int>(std::lround(rows))));
  }
  rows_ = std::vector<std::atomic<const Word*>>(ring_starts_.back());
  memory_ = untouched_words(rows_.size() * 2 * bins());
}

void ZoneTable::make_row(int ring, int index, Word* row) const {
  const int count = ring_starts_[ring + 1] - ring_starts_[ring];
  EarResponses whole;
  listener_.head.model().responses(
      listener_.as_seen(unit_vector(360.0 * index / count, (ring - horizon_ring) * step_deg), 0), whole);
  for (const Zone& zone : zones_) {
    for (int block = 0; block < zone.count; block += block_bins) {
      for (const auto& ear : whole) {
        for (int i = block; i < block + block_bins; ++i)
          *row++ = packed(ear[std::min(zone.first_bin + i * zone.stride, bin_count - 1)]);
      }
    }
  }
}

const Word* ZoneTable::responses(double turns, double elevation_deg) {
  const int ring = static_cast<int>(2 * (horizon_ring + elevation_deg / step_deg) + 1) / 2;
  const int count = ring_starts_[ring + 1] - ring_starts_[ring];
  const int index = static_cast<int>(2 * (turns + 4.0) * count + 1) / 2 % count;
  std::atomic<const Word*>& row = rows_[ring_starts_[ring] + index];
  if (const Word* const known = row.load(std::memory_order_acquire)) return known;
  std::vector<Word> made(2 * bins());
  make_row(ring, index, made.data());
  const std::scoped_lock lock(adding_);
  if (row == nullptr) {
    Word* const place = memory_.get() + made_++ * made.size();
    std::copy(made.begin(), made.end(), place);
    row = place;
  }
  return row;
}

}  // namespace dsfs::detail
