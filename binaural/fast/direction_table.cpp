#include "binaural/fast/direction_table.hpp"

#include <sys/mman.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <utility>

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr double ring_step_deg = 1;
constexpr int horizon_ring = 90;
/// Below this, products would also be slow subnormal numbers.
constexpr float inaudible_share = 1e-12F;

double ring_elevation_deg(int ring) { return (ring - horizon_ring) * ring_step_deg; }

bool on_horizon(Vec3 direction) { return std::abs(direction.z) < 1e-6; }

/// The azimuth, from 0 to 1.
float turns_of(Vec3 direction) {
  const float angle = std::atan2(static_cast<float>(direction.y), static_cast<float>(direction.x));
  return angle * static_cast<float>(0.5 / pi) + (angle < 0 ? 1.0F : 0.0F);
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

  static int cell_of(Vec3 direction) {
    const double elevation = degrees(std::asin(std::clamp(static_cast<float>(direction.z), -1.0F, 1.0F)));
    const auto ring =
        static_cast<int>((elevation / ring_step_deg + horizon_ring + ring_stride / 2.0) / ring_stride);
    const int cells = cells_in(ring);
    return ring * most_cells +
           std::min(static_cast<int>(turns_of(direction) * static_cast<float>(cells)), cells - 1);
  }
};

}  // namespace

DirectionTable::DirectionTable(const Listener::Model& listener)
    : listener_(listener), format_(listener.bands, listener.reference_ild_db) {
  int rows = 0;
  for (int ring = 0; ring < ring_count; ++ring) {
    const double per_degree = ring == horizon_ring ? 4 : std::cos(radians(ring_elevation_deg(ring)));
    rings_[ring].first_row = rows;
    rings_[ring].blocks = std::max(1, static_cast<int>(std::ceil(yaw_step_deg * per_degree)));
    rows += rings_[ring].blocks * yaw_count;
  }
  room_.first_row = std::exchange(rows, rows + yaw_count);
  // Left untouched, so that rings that are never built take no memory.
  constexpr std::size_t huge_page_bytes = 2 << 20;
  const std::size_t bytes =
      (sizeof(Word) * rows * format_.row_words() / huge_page_bytes + 1) * huge_page_bytes;
  rows_.reset(static_cast<Word*>(std::aligned_alloc(huge_page_bytes, bytes)));
  if (!rows_) throw std::bad_alloc();
  madvise(rows_.get(), bytes, MADV_HUGEPAGE);  // Only a hint: rows are read all over the table.
}

void DirectionTable::build(int ring) {
  const int blocks = rings_[ring].blocks;
  tbb::parallel_for(0, blocks * yaw_count, [&](int row) {
    const int block = row / yaw_count;
    const double azimuth_deg = yaw_step_deg * (row % yaw_count + static_cast<double>(block) / blocks);
    const Arrival wave{unit_vector(azimuth_deg, ring_elevation_deg(ring)), 1};
    format_.project(listener_.spectra_of(std::span(&wave, 1), 1, listener_.yaw_deg(0)),
                    rows_.get() + (rings_[ring].first_row + row) * format_.row_words());
  });
}

void DirectionTable::add_ring_taps(int ring, float turns, float power, bool blend, Batch& batch) {
  Ring& rows = rings_[ring];
  tbb::collaborative_call_once(rows.built, [&] { build(ring); });
  const auto add = [&](int index, float weight) {
    batch.taps.push_back(
        {rows.first_row + index % rows.blocks * yaw_count, index / rows.blocks % yaw_count, weight});
  };
  const float position = turns * static_cast<float>(rows.blocks * yaw_count);
  const auto index = static_cast<int>(position);
  const float fraction = position - static_cast<float>(index);
  if (!blend) return add(index + (fraction < 0.5F ? 0 : 1), power);
  add(index, power * (1 - fraction));
  add(index + 1, power * fraction);
}

void DirectionTable::add_taps(const Arrival& arrival, double scale, Batch& batch) {
  const Vec3 direction = arrival.direction;
  const auto power = static_cast<float>(scale * arrival.power);
  if (power < inaudible_share) return;
  if (arrival.diffuse) {
    tbb::collaborative_call_once(room_.built, [&] {
      for (int row = 0; row < yaw_count; ++row)
        format_.project(listener_.room_spectra(),
                        rows_.get() + (room_.first_row + row) * format_.row_words());
    });
    return batch.taps.push_back({room_.first_row, 0, power});
  }
  const float turns = turns_of(direction);
  if (on_horizon(direction)) return add_ring_taps(horizon_ring, turns, power, false, batch);

  const double position =
      horizon_ring + degrees(std::asin(std::clamp(direction.z, -1.0, 1.0))) / ring_step_deg;
  const int below = std::min(static_cast<int>(position), ring_count - 2);
  const auto fraction = static_cast<float>(position - below);
  // Three rows do almost as well as four: the farther ring's error comes with the smaller weight.
  add_ring_taps(below, turns, power * (1 - fraction), fraction < 0.5F, batch);
  add_ring_taps(below + 1, turns, power * fraction, fraction >= 0.5F, batch);
}

void DirectionTable::add_seat(std::span<const Arrival> arrivals, double scale, Batch& batch) {
  if (arrivals.size() < Pools::from_arrivals) {
    for (const Arrival& arrival : arrivals) add_taps(arrival, scale, batch);
    return batch.end_seat();
  }
  std::vector<float> shares(Pools::rings * Pools::most_cells);
  std::vector<int> cells(arrivals.size(), -1);
  for (std::size_t i = 0; i < arrivals.size(); ++i) {
    if (on_horizon(arrivals[i].direction)) continue;  // So is the room's.
    cells[i] = Pools::cell_of(arrivals[i].direction);
    shares[cells[i]] += static_cast<float>(scale * arrivals[i].power);
  }
  for (std::size_t i = 0; i < arrivals.size(); ++i) {
    if (cells[i] < 0 || shares[cells[i]] > Pools::largest_share) add_taps(arrivals[i], scale, batch);
  }
  for (int cell = 0; cell < std::ssize(shares); ++cell) {
    if (shares[cell] < inaudible_share || shares[cell] > Pools::largest_share) continue;
    const int ring = cell / Pools::most_cells;
    const float turns =
        (static_cast<float>(cell % Pools::most_cells) + 0.5F) / static_cast<float>(Pools::cells_in(ring));
    add_ring_taps(ring * Pools::ring_stride, turns, shares[cell], false, batch);
  }
  batch.end_seat();
}

}  // namespace dsfs::detail
