#include "binaural/feeds/response_table.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "binaural/fast/packing.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr double response_step_deg = 1;
/// Rings count from the nadir up.
constexpr int level_ring = 90;
constexpr int response_rings = 2 * level_ring + 1;

double response_elevation_deg(int ring) { return (ring - level_ring) * response_step_deg; }

/// Rings get shorter towards the poles. The horizon, where most loudspeakers stand, is twice as fine.
int directions_on_ring(int ring) {
  const double density = ring == level_ring ? 2 : std::cos(radians(response_elevation_deg(ring)));
  return std::max(1, static_cast<int>(std::lround(360 / response_step_deg * density)));
}

/// Packs a value as a Word holds two powers: read as a float, the word is the real part, and shifted up by 16
/// bits it is the imaginary one. Each keeps 8 significant bits.
Word packed_response(Complex value) {
  constexpr std::uint32_t sign_bit = 0x80000000;
  constexpr std::uint32_t upper_size_bits = 0x7FFF0000;
  constexpr std::uint32_t half_of_last_kept_bit = 0x8000;
  // These two keep each part away from the slow subnormal numbers.
  constexpr float bias = 1e-9F;
  constexpr std::uint32_t least_size_bits = 0x20000000;

  const auto rounded_bits = [](float part) {
    return std::bit_cast<std::uint32_t>(part + bias) + half_of_last_kept_bit;
  };
  const std::uint32_t real = rounded_bits(value.real());
  const std::uint32_t lower_half = rounded_bits(value.imag()) >> 16;
  // The lower half is also read as the real part's last bits, so the upper half makes up for it.
  const std::uint32_t size = std::max(real & ~sign_bit, least_size_bits) - lower_half;
  return static_cast<Word>((real & sign_bit) | (size & upper_size_bits) | lower_half);
}

}  // namespace

ResponseTable::ResponseTable(const Listener::Model& listener)
    : listener_(listener), grids_(BandGrid::all_of(listener)) {
  constexpr int ears = std::tuple_size_v<EarResponses>;
  for (const BandGrid& grid : grids_) {
    grid_offsets_.push_back(row_words_);
    row_words_ += ears * grid.size();
  }
  ring_starts_.push_back(0);
  for (int ring = 0; ring < response_rings; ++ring)
    ring_starts_.push_back(ring_starts_.back() + directions_on_ring(ring));
  rows_ = std::vector<std::atomic<const Word*>>(ring_starts_.back());
  memory_ = untouched_words(rows_.size() * row_words_);
}

std::vector<Word> ResponseTable::compute_row(int ring, int index) const {
  const Vec3 direction = unit_vector(360.0 * index / rows_in(ring), response_elevation_deg(ring));
  EarResponses responses;
  listener_.head.model().responses(listener_.as_seen(direction, 0), responses);
  std::vector<Word> row(row_words_);
  Word* block = row.data();
  for (const BandGrid& grid : grids_) {
    for (int first = 0; first < grid.size(); first += block_bins) {
      for (const auto& ear : responses) {
        for (int i = 0; i < block_bins; ++i)
          block[i] = packed_response(ear[std::min(grid.head_bin(first + i), bin_count - 1)]);
        block += block_bins;
      }
    }
  }
  return row;
}

// The row is computed outside the lock, so that threads do not wait for each other.
const Word* ResponseTable::add_row(int ring, int index) {
  const std::vector<Word> computed = compute_row(ring, index);
  const std::scoped_lock lock(adding_);
  std::atomic<const Word*>& row = rows_[ring_starts_[ring] + index];
  if (row == nullptr) {
    Word* const place = memory_.get() + rows_made_ * row_words_;
    ++rows_made_;
    std::copy(computed.begin(), computed.end(), place);
    row = place;
  }
  return row;
}

// All values are made positive, so that a cast rounds them. That is much quicker than lround() and floor().
const Word* ResponseTable::row_at(double azimuth_turns, double elevation_deg) {
  constexpr int turns_to_positive = 4;
  const int ring = static_cast<int>(2 * (level_ring + elevation_deg / response_step_deg) + 1) / 2;
  const int count = rows_in(ring);
  const double turns = azimuth_turns + turns_to_positive + 0.5 / count;
  const double within_turn = turns - static_cast<int>(turns);
  const int index = std::min(static_cast<int>(within_turn * count), count - 1);
  const Word* const known = rows_[ring_starts_[ring] + index].load(std::memory_order_acquire);
  return known != nullptr ? known : add_row(ring, index);
}

}  // namespace dsfs::detail
