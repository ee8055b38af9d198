#include "binaural/fast/direction_table.hpp"

#include <sys/mman.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr double ring_step_deg = 1;
constexpr int horizon_ring = 90;
/// Below this, products would also be slow subnormal numbers.
constexpr float inaudible_share = 1e-12F;

/// Of a seat's power. A reflection above this is summed as finely as direct sound.
constexpr float strong_share = 0.04F;

double ring_elevation_deg(int ring) { return (ring - horizon_ring) * ring_step_deg; }

bool on_horizon(Vec3 direction) { return std::abs(direction.z) < 1e-6; }

/// atan2(y, x) in turns, from -1/2 to 1/2, within 2e-6: Abramowitz and Stegun's 4.4.47.
float turns_of(float y, float x) {
  const float low = std::min(std::abs(x), std::abs(y));
  const float t = low / std::max({std::abs(x), std::abs(y), 1e-30F});
  const float s = t * t;
  float turns = static_cast<float>(0.5 / pi) * t *
                (0.9998660F + s * (-0.3302995F + s * (0.1801410F + s * (-0.0851330F + s * 0.0208351F))));
  turns = std::abs(y) > std::abs(x) ? 0.25F - turns : turns;
  return std::copysign(x < 0 ? 0.5F - turns : turns, y);
}

/// The azimuth as the turned head sees it, from 0 to 1. The yaw is within two turns of 0.
float azimuth_turns(Vec3 direction, double yaw_deg) {
  const double turns =
      4 + turns_of(static_cast<float>(direction.y), static_cast<float>(direction.x)) - yaw_deg * (1.0 / 360);
  return static_cast<float>(turns - static_cast<int>(turns));
}

/// From 0 at the nadir to 180 at the zenith.
float degrees_from_nadir(Vec3 direction) {
  const auto across = static_cast<float>(square(direction.x) + square(direction.y));
  return 90 + 360 * turns_of(static_cast<float>(direction.z), std::sqrt(across));
}

/// Cells of about 5 degrees over the sphere. Moving a wave to its cell's centre turns the phase in the top
/// bands, which averages out only among many weak waves.
struct Pools {
  static constexpr std::size_t from_arrivals = 200;
  static constexpr float largest_share = 0.005F;
  static constexpr int ring_stride = 5;
  static constexpr int rings = 2 * horizon_ring / ring_stride + 1;
  static constexpr int most_cells = 72;

  static int cells_in(int ring) {
    static const auto counts = [] {
      std::array<int, rings> cells{};
      for (int i = 0; i < rings; ++i)
        cells[i] = std::max(1, static_cast<int>(std::lround(
                                   most_cells * std::cos(radians(ring_elevation_deg(i * ring_stride))))));
      return cells;
    }();
    return counts[ring];
  }

  static int cell_of(Vec3 direction, double yaw_deg) {
    const auto ring = static_cast<int>((degrees_from_nadir(direction) + ring_stride / 2.0) / ring_stride);
    const int cells = cells_in(ring);
    return ring * most_cells +
           std::min(static_cast<int>(azimuth_turns(direction, yaw_deg) * static_cast<float>(cells)),
                    cells - 1);
  }
};

}  // namespace

DirectionTable::DirectionTable(const Listener::Model& listener)
    : listener_(listener), format_(listener.bands, listener.reference_ild_db) {
  int rows = 0;
  const auto lay_out = [&](Ring& ring, double elevation_deg, double rows_per_degree) {
    ring.elevation_deg = elevation_deg;
    ring.first_row = rows;
    ring.blocks = std::max(
        1, static_cast<int>(std::ceil(yaw_step_deg * rows_per_degree * std::cos(radians(elevation_deg)))));
    rows += ring.blocks * yaw_count;
  };
  lay_out(room_, 0, 0);
  lay_out(fine_[horizon_ring], 0, 4);
  for (int i = 0; i < coarse_rings; ++i)
    lay_out(coarse_[i], ring_elevation_deg(i * coarse_step_deg), 1.0 / coarse_step_deg);
  for (int i = 0; i < fine_rings; ++i) {
    if (i != horizon_ring) lay_out(fine_[i], ring_elevation_deg(i), 1);
  }
  const bool default_bands =
      listener.bands.size() == default_band_count && listener.bands[0].centre_hz == ListenerSettings{}.low_hz;
  for (std::size_t b = 0; b < listener.bands.size() && !default_bands; ++b)
    places_.emplace_back(listener.bands[b].centre_hz);
  // Left untouched, so that rings that are never built take no memory.
  constexpr std::size_t huge_page_bytes = 2 << 20;
  const std::size_t bytes =
      (sizeof(Word) * rows * format_.row_words() / huge_page_bytes + 1) * huge_page_bytes;
  rows_.reset(static_cast<Word*>(std::aligned_alloc(huge_page_bytes, bytes)));
  if (!rows_) throw std::bad_alloc();
  madvise(rows_.get(), bytes, MADV_HUGEPAGE);  // Only a hint: rows are read all over the table.
}

void DirectionTable::build(Ring& ring) {
  const EarSpectra* const room = &ring == &room_ ? &listener_.room_spectra() : nullptr;
  tbb::parallel_for(0, ring.blocks * yaw_count, [&](int row) {
    const int block = row / yaw_count;
    const double azimuth_deg = yaw_step_deg * (row % yaw_count + static_cast<double>(block) / ring.blocks);
    const Arrival wave{unit_vector(azimuth_deg, ring.elevation_deg), 1};
    std::vector<float> values(format_.row_floats());
    format_.project(room != nullptr ? *room : listener_.spectra_of(std::span(&wave, 1), 1, 0), values.data());
    format_.pack(values.data(), rows_.get() + (ring.first_row + row) * format_.row_words());
  });
  ring.ready.store(true, std::memory_order_release);
}

void DirectionTable::add_ring_taps(Ring& ring, float turns, Tap tap, bool blend, Batch& batch) {
  if (!ring.ready.load(std::memory_order_acquire))
    tbb::collaborative_call_once(ring.built, [&] { build(ring); });
  const auto add = [&](int index, float share) {
    batch.taps.push_back({ring.first_row + index % ring.blocks * yaw_count, index / ring.blocks % yaw_count,
                          share * tap.weight, tap.colour});
  };
  const float position = turns * static_cast<float>(ring.blocks * yaw_count);
  const auto index = static_cast<int>(position);
  const float fraction = position - static_cast<float>(index);
  if (!blend) return add(index + (fraction < 0.5F ? 0 : 1), 1);
  add(index, 1 - fraction);
  add(index + 1, fraction);
}

// The first colour is the flat one.
int DirectionTable::add_colour(const Arrival& arrival, Batch& batch) const {
  if (!arrival.spectrum) return 0;
  const std::size_t size = format_.groups().size() * group_lanes;
  if (batch.colours.empty()) batch.colours.assign(size, 1);
  const std::size_t start = batch.colours.size();
  if (places_.empty())
    batch.colours.insert(batch.colours.end(), arrival.spectrum->begin(), arrival.spectrum->end());
  for (const BandPlace& place : places_) batch.colours.push_back(place.in(*arrival.spectrum));
  batch.colours.resize(start + size);
  return static_cast<int>(start);
}

void DirectionTable::add_taps(const Arrival& arrival, bool reflected, View view, Batch& batch) {
  const auto power = static_cast<float>(view.scale * arrival.power);
  if (power < inaudible_share) return;
  const int colour = add_colour(arrival, batch);
  const auto tap = [&](float share) { return Tap{.weight = share * power, .colour = colour}; };
  if (arrival.diffuse) return add_ring_taps(room_, 0, tap(1), false, batch);
  const float turns = azimuth_turns(arrival.direction, view.yaw_deg);
  if (on_horizon(arrival.direction)) return add_ring_taps(fine_[horizon_ring], turns, tap(1), false, batch);

  const float position = degrees_from_nadir(arrival.direction);
  if (reflected && power < strong_share)
    return add_ring_taps(coarse_[static_cast<int>(position + coarse_step_deg / 2.0F) / coarse_step_deg],
                         turns, tap(1), false, batch);
  const int below = std::min(static_cast<int>(position), fine_rings - 2);
  const float fraction = position - static_cast<float>(below);
  // Three rows do almost as well as four: the farther ring's error comes with the smaller weight.
  add_ring_taps(fine_[below], turns, tap(1 - fraction), fraction < 0.5F, batch);
  add_ring_taps(fine_[below + 1], turns, tap(fraction), fraction >= 0.5F, batch);
}

void DirectionTable::add_run(std::span<const Arrival> arrivals, std::size_t direct, View view, Batch& batch) {
  if (direct < Pools::from_arrivals) {
    for (std::size_t i = 0; i < arrivals.size(); ++i) add_taps(arrivals[i], i >= direct, view, batch);
    return batch.end_run();
  }
  std::vector<float> shares(Pools::rings * Pools::most_cells);
  std::vector<int> cells(arrivals.size(), -1);
  for (std::size_t i = 0; i < arrivals.size(); ++i) {
    if (on_horizon(arrivals[i].direction) || arrivals[i].spectrum)
      continue;  // The room's is on the horizon too.
    cells[i] = Pools::cell_of(arrivals[i].direction, view.yaw_deg);
    shares[cells[i]] += static_cast<float>(view.scale * arrivals[i].power);
  }
  for (std::size_t i = 0; i < arrivals.size(); ++i) {
    if (cells[i] < 0 || shares[cells[i]] > Pools::largest_share)
      add_taps(arrivals[i], i >= direct, view, batch);
  }
  for (int cell = 0; cell < std::ssize(shares); ++cell) {
    if (shares[cell] < inaudible_share || shares[cell] > Pools::largest_share) continue;
    const int ring = cell / Pools::most_cells;
    const float turns =
        (static_cast<float>(cell % Pools::most_cells) + 0.5F) / static_cast<float>(Pools::cells_in(ring));
    add_ring_taps(fine_[ring * Pools::ring_stride], turns, {.weight = shares[cell]}, false, batch);
  }
  batch.end_run();
}

}  // namespace dsfs::detail
