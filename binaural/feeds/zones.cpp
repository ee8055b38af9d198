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
constexpr int level_ring = 90;

struct CoreBins {
  int first;
  int last;
  int stride;
};

/// Those within 2.6 widths of the centre, where W has fallen to -36 dB.
CoreBins core_bins(const Band& band) {
  const int stride = stride_of(band);
  const auto bin_at = [&](double widths) {
    return static_cast<int>((band.centre_hz + widths * band.width_hz) / bin_hz);
  };
  return {(std::max(band.first_bin, bin_at(-2.6)) + stride - 1) / stride * stride,
          std::min(bin_at(2.6), bin_count - 1), stride};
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
  const CoreBins core = core_bins(band);
  Projection thin = whole;
  thin.first_bin = (core.first - zone.first_bin) / zone.stride;
  thin.waves_from = 0;
  thin.wave_stride = 1;
  thin.weights.clear();
  thin.waves.clear();
  const int thinning = zone.stride / whole.wave_stride;
  for (int bin = core.first; bin <= core.last; bin += zone.stride) {
    thin.weights.push_back(static_cast<float>(zone.stride) * whole.weights[bin - whole.first_bin]);
    const int start = (bin - whole.first_bin - whole.waves_from) / whole.wave_stride * whole.columns();
    for (int i = 0; i < whole.columns(); ++i)
      thin.waves.push_back(static_cast<float>(thinning) * whole.waves[start + i]);
  }
  return thin;
}

}  // namespace

ZoneTable::ZoneTable(const Listener::Model& listener) : listener_(listener) {
  const RowFormat format(listener.bands, listener.reference_ild_db);
  const std::vector<Band>& bands = listener.bands;
  for (std::size_t first = 0, end = 0; first < bands.size(); first = end) {
    const int stride = core_bins(bands[first]).stride;
    while (end < bands.size() && core_bins(bands[end]).stride == stride) ++end;
    const int first_bin = core_bins(bands[first]).first;
    const int blocks = (core_bins(bands[end - 1]).last - first_bin) / stride / block_bins + 1;
    Zone& zone =
        zones_.emplace_back(Zone{stride, first_bin, blocks * block_bins, bins(), static_cast<int>(first)});
    for (int i = 0; i < zone.count; ++i) {
      zone.above_shares.push_back(
          zone.places.emplace_back((zone.first_bin + i * stride) * bin_hz).above_share);
      if (i == 0 || zone.places[i].below != zone.places[i - 1].below) zone.run_starts.push_back(i);
    }
    zone.run_starts.push_back(zone.count);
    zone.above_shares.resize(zone.count + block_bins);
    for (std::size_t b = first; b < end; ++b)
      zone.projections.push_back(thinned(format.projections()[b], bands[b], zone));
  }
  ring_starts_ = {0};
  for (int ring = 0; ring <= 2 * level_ring; ++ring) {
    const double rows =
        360 / step_deg * (ring == level_ring ? 2 : std::cos(radians((ring - level_ring) * step_deg)));
    ring_starts_.push_back(ring_starts_.back() + std::max(1, static_cast<int>(std::lround(rows))));
  }
  rows_ = std::vector<std::atomic<const Word*>>(ring_starts_.back());
  memory_ = untouched_words(rows_.size() * 2 * bins());
}

void ZoneTable::spread(const Spectrum& spectrum, float power, const Zone& zone, float* powers) {
  for (std::size_t run = 0; run + 1 < zone.run_starts.size(); ++run) {
    const int below = zone.places[zone.run_starts[run]].below;
    const float low = power * spectrum[below];
    const float high = power * spectrum[below + 1];
    for (int first = zone.run_starts[run]; first < zone.run_starts[run + 1]; first += block_bins) {
      std::array<float, block_bins> block;
      std::copy_n(&zone.above_shares[first], block_bins, block.begin());
      for (float& value : block) value = (1 - value) * low + value * high;
      std::copy(block.begin(), block.end(), powers + first);
    }
  }
}

void ZoneTable::make_row(int ring, int index, Word* row) const {
  const int count = ring_starts_[ring + 1] - ring_starts_[ring];
  EarResponses whole;
  listener_.head.model().responses(
      listener_.as_seen(unit_vector(360.0 * index / count, (ring - level_ring) * step_deg), 0), whole);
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
  const int ring = static_cast<int>(2 * (level_ring + elevation_deg / step_deg) + 1) / 2;
  const int count = ring_starts_[ring + 1] - ring_starts_[ring];
  const double nearest_turns = turns + 4 + 0.5 / count;
  const int index =
      std::min(static_cast<int>((nearest_turns - static_cast<int>(nearest_turns)) * count), count - 1);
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
