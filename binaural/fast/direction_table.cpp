#include "binaural/fast/direction_table.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "binaural/cues/cell_spectra.hpp"
#include "binaural/fast/packing.hpp"
#include "libdsfs/math/sampling.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr double ring_step_deg = 1;
constexpr int horizon_ring = 90;
/// Below this, products would also be slow subnormal numbers.
constexpr float inaudible_share = 1e-12F;

// Shares of a seat's power. A wave's error grows with its share and with the angle to its row.
/// A reflection above this is summed as finely as direct sound.
constexpr float strong_share = 0.04F;
/// A wave above this is summed from the exact rows around it. Alone, a blended row can be 0.4 dB off.
constexpr float leading_share = 0.1F;

/// Above this, 3 degrees can turn a band's phase by over half a turn, and blend_rows() would turn it the
/// wrong way.
constexpr double highest_blended_hz = 13000;

double ring_elevation_deg(int ring) { return (ring - horizon_ring) * ring_step_deg; }

bool on_horizon(Vec3 direction) { return std::abs(direction.z) < 1e-6; }

/// Calls use(i, bearing) for each arrival. The yaw is within two turns of 0.
template <class Use>
void for_each_bearing(std::span<const Arrival> arrivals, double yaw_deg, const Use& use) {
  constexpr std::size_t together = 4;
  const auto ahead_turns = static_cast<float>(4 - yaw_deg / 360);
  for (std::size_t first = 0; first < arrivals.size(); first += 4 * together) {
    const std::size_t count = std::min(4 * together, arrivals.size() - first);
    std::array<std::array<float, 4 * together>, 5> values;
    auto& [x, y, z, turns, from_nadir_deg] = values;
    const std::size_t filled = (count + together - 1) / together * together;
    for (std::size_t i = 0; i < filled; ++i) {
      const Vec3& direction = arrivals[first + std::min(i, count - 1)].direction;
      x[i] = static_cast<float>(direction.x);
      y[i] = static_cast<float>(direction.y);
      z[i] = static_cast<float>(direction.z);
    }
    for (std::size_t i = 0; i < filled; ++i) {
      const float azimuth = ahead_turns + turns_of(y[i], x[i]);
      turns[i] = azimuth - static_cast<float>(static_cast<int>(azimuth));
      from_nadir_deg[i] = 90 + 360 * turns_of(z[i], std::sqrt(x[i] * x[i] + y[i] * y[i]));
    }
    for (std::size_t i = 0; i < count; ++i) use(first + i, Bearing{turns[i], from_nadir_deg[i]});
  }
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

  static int cell_of(Bearing bearing) {
    const auto ring = static_cast<int>((bearing.from_nadir_deg + ring_stride / 2.0) / ring_stride);
    const int cells = cells_in(ring);
    return ring * most_cells +
           std::min(static_cast<int>(bearing.turns * static_cast<float>(cells)), cells - 1);
  }
};

}  // namespace

DirectionTable::DirectionTable(const Listener::Model& listener)
    : listener_(listener), format_(listener.bands, listener.reference_ild_db) {
  int rows = 0;
  const auto lay_out = [&](Ring& ring, double elevation_deg, double rows_per_degree) {
    ring.elevation_deg = elevation_deg;
    ring.first_row = rows;
    ring.step = std::max(
        1, static_cast<int>(std::ceil(yaw_step_deg * rows_per_degree * std::cos(radians(elevation_deg)))));

    rows += ring.step * yaw_count;
  };
  lay_out(room_, 0, 0);
  for (int zone = 0; zone < cell_zones; ++zone) {
    lay_out(cells_[zone], 0, 0.19);
    cells_[zone].elevation_deg = elevation_deg(direction_in_zone(zone, 0));
    cells_[zone].scattered = true;
  }
  lay_out(fine_[horizon_ring], 0, 2);
  for (int i = 0; i < coarse_rings; ++i)
    lay_out(coarse_[i], ring_elevation_deg(i * coarse_step_deg), 1.0 / coarse_step_deg);
  for (auto* rings : {&blended_, &fine_}) {
    for (int i = 0; i < fine_rings; ++i) {
      if (i != horizon_ring) lay_out((*rings)[i], ring_elevation_deg(i), 1);
    }
  }
  const bool default_bands =
      listener.bands.size() == default_band_count && listener.bands[0].centre_hz == ListenerSettings{}.low_hz;
  for (std::size_t b = 0; b < listener.bands.size() && !default_bands; ++b)
    places_.emplace_back(listener.bands[b].centre_hz);
  // Any typical size will do, since each ring has a gain.
  const EarSpectra typical = diffuse_spectra(listener.head.model(), ring_directions(8));
  units_.assign(format_.band_lanes(), 1);
  for (std::size_t b = 0; b < listener.bands.size(); ++b)
    units_[b] = static_cast<float>(std::sqrt(band_power(typical.left, listener.bands[b]) *
                                             band_power(typical.right, listener.bands[b])));
  rows_ = untouched_words(static_cast<std::size_t>(rows) * format_.row_words());
}

Word* DirectionTable::row_of(const Ring& ring, int index) const {
  return rows_.get() + (ring.first_row + index % (ring.step * yaw_count)) * format_.row_words();
}

void DirectionTable::build(Ring& ring) {
  const EarSpectra* const room = &ring == &room_ ? &listener_.room_spectra() : nullptr;
  const int count = ring.step * yaw_count;
  const std::size_t size = format_.row_floats();
  std::vector<float> values(count * size);
  tbb::parallel_for(0, count, [&](int index) {
    const Arrival wave{.direction = unit_vector(360.0 * index / count, ring.elevation_deg),
                       .power = 1,
                       .scattered = ring.scattered};
    float* const row = &values[index * size];
    if (room != nullptr) {
      format_.project(*room, row);
    } else if (ring.scattered) {
      EarSpectra of_cell;
      listener_.cached<CellSpectra>().add(wave, 1, 0, of_cell);
      format_.project(of_cell, row);
    } else {
      format_.project(listener_.spectra_of(std::span(&wave, 1), 1, 0), row);
    }
  });
  ring.gain = pack(values, [&](int index) { return row_of(ring, index); });
}

float DirectionTable::pack(std::span<const float> rows, const std::function<Word*(int)>& place_of) const {
  const std::size_t size = format_.row_floats();
  // No correlation exceeds the geometric mean of its two powers.
  float largest = 1e-12F;
  for (std::size_t start = 0; start < rows.size(); start += size) {
    for (std::size_t b = 0; b < listener_.bands.size(); ++b) {
      const float* const left = &rows[start + format_.projections()[b].powers_at];
      largest = std::max(largest, std::sqrt(*left * left[group_lanes]) / units_[b]);
    }
  }
  const float gain = largest / full_scale;
  std::vector<float> factors(units_.size());
  std::transform(units_.begin(), units_.end(), factors.begin(),
                 [&](float unit) { return 1 / (unit * gain); });
  for (std::size_t start = 0; start < rows.size(); start += size)
    pack_row(format_, &rows[start], factors.data(), place_of(static_cast<int>(start / size)));
  return gain;
}

Tap DirectionTable::add_own_ring(std::span<const float> rows, Batch& batch) const {
  const int words = format_.row_words();
  Tap tap{.first_row = static_cast<int>(batch.own_rows.size()) / words,
          .index = yaw_count - 1,
          .step = 1,
          .is_own = true};
  batch.own_rows.resize(batch.own_rows.size() + yaw_count * words);
  tap.weight = pack(rows, [&](int pose) { return &batch.own_rows[tap.row_at(pose) * words]; });
  return tap;
}

void DirectionTable::blend(Ring& ring, Ring& below, Ring& above) {
  make_ready(below);
  make_ready(above);
  ring.gain = std::max(below.gain, above.gain);
  const auto upper_share = static_cast<float>((ring.elevation_deg - below.elevation_deg) / coarse_step_deg);
  tbb::parallel_for(0, ring.step * yaw_count, [&](int index) {
    const auto part = [&](const Ring& from, float ring_share, int next) {
      const float fraction =
          static_cast<float>(index * from.step % ring.step) / static_cast<float>(ring.step);
      return RowShare{row_of(from, index * from.step / ring.step + next),
                      ring_share * (next == 0 ? 1 - fraction : fraction), from.gain / ring.gain};
    };
    blend_rows(format_,
               {part(below, 1 - upper_share, 0), part(below, 1 - upper_share, 1), part(above, upper_share, 0),
                part(above, upper_share, 1)},
               row_of(ring, index));
  });
}

inline DirectionTable::Ring& DirectionTable::ring_for_weak(int place) {
  return place != horizon_ring && listener_.bands.back().centre_hz < highest_blended_hz ? blended_[place]
                                                                                        : fine_[place];
}

void DirectionTable::make_ready(Ring& ring) {
  tbb::collaborative_call_once(ring.built, [&] {
    const int place = static_cast<int>(std::lround(ring.elevation_deg / ring_step_deg)) + horizon_ring;
    if (&ring == &blended_[place]) {
      blend(ring, coarse_[place / coarse_step_deg], coarse_[(place + coarse_step_deg - 1) / coarse_step_deg]);
    } else {
      build(ring);
    }
    ring.ready.store(true, std::memory_order_release);
  });
}

[[gnu::always_inline]] inline void DirectionTable::add_ring_taps(Ring& ring, float turns, Tap tap,
                                                                 bool two_rows, Batch& batch) {
  if (!ring.ready.load(std::memory_order_acquire)) make_ready(ring);
  const int count = ring.step * yaw_count;
  const auto add = [&](int index, float share) {
    Tap& added = batch.taps.emplace_back();
    added.first_row = ring.first_row;
    added.index = index < count ? index : index - count;
    added.step = ring.step;
    added.weight = share * tap.weight * ring.gain;
    added.colour = tap.colour;
  };
  const float position = turns * static_cast<float>(count);
  const auto index = static_cast<int>(position);
  const float fraction = position - static_cast<float>(index);
  if (!two_rows) return add(index + static_cast<int>(2 * fraction), 1);
  add(index, 1 - fraction);
  add(index + 1, fraction);
}

// The first colour is the flat one.
int DirectionTable::add_colour(const Spectrum& spectrum, Batch& batch) const {
  const std::size_t size = format_.band_lanes();
  if (batch.colours.empty()) batch.colours.assign(size, 1);
  const std::size_t start = batch.colours.size();
  if (places_.empty()) batch.colours.insert(batch.colours.end(), spectrum.begin(), spectrum.end());
  for (const BandPlace& place : places_) batch.colours.push_back(place.in(spectrum));
  batch.colours.resize(start + size);
  return static_cast<int>(start);
}

void DirectionTable::add_taps(const Arrival& arrival, bool reflected, View view, Batch& batch) {
  for_each_bearing(std::span(&arrival, 1), view.yaw_deg, [&](std::size_t /*only*/, Bearing bearing) {
    add_wave(arrival, bearing, reflected, view.scale, batch);
  });
}

std::span<float> DirectionTable::add_coloured(const Arrival& arrival, View view, Batch& batch) {
  const std::size_t taps = batch.taps.size();
  Arrival coloured = arrival;
  if (!coloured.spectrum) coloured.spectrum.emplace().fill(1);
  add_taps(coloured, false, view, batch);
  return std::span(batch.colours).last(batch.taps.size() > taps ? format_.band_lanes() : 0);
}

inline void DirectionTable::add_wave(const Arrival& arrival, Bearing bearing, bool reflected, double scale,
                                     Batch& batch) {
  const auto power = static_cast<float>(scale * arrival.power);
  if (power < inaudible_share) return;
  const int colour = arrival.spectrum ? add_colour(*arrival.spectrum, batch) : 0;
  const auto tap = [&](float share) { return Tap{.weight = share * power, .colour = colour}; };
  if (arrival.diffuse) return add_ring_taps(room_, 0, tap(1), false, batch);
  const float turns = bearing.turns;
  if (arrival.scattered)
    return add_ring_taps(cells_[zone_of(arrival.direction)], turns, tap(1), false, batch);
  if (on_horizon(arrival.direction)) return add_ring_taps(fine_[horizon_ring], turns, tap(1), false, batch);

  const float position = bearing.from_nadir_deg;
  if (reflected && power < strong_share)
    return add_ring_taps(coarse_[static_cast<int>(position + coarse_step_deg / 2.0F) / coarse_step_deg],
                         turns, tap(1), false, batch);
  if (power < leading_share)
    return add_ring_taps(ring_for_weak(static_cast<int>(2 * position + 1) / 2), turns, tap(1), false, batch);
  const int below = std::min(static_cast<int>(position), fine_rings - 2);
  const float fraction = position - static_cast<float>(below);
  // Three rows do almost as well as four: the farther ring's error comes with the smaller weight.
  add_ring_taps(fine_[below], turns, tap(1 - fraction), fraction < 0.5F, batch);
  add_ring_taps(fine_[below + 1], turns, tap(fraction), fraction >= 0.5F, batch);
}

void DirectionTable::add_run(std::span<const Arrival> direct, std::span<const Arrival> indirect, View view,
                             Batch& batch) {
  const auto add_each = [&](std::span<const Arrival> arrivals, bool reflected) {
    for_each_bearing(arrivals, view.yaw_deg, [&](std::size_t i, Bearing bearing) {
      add_wave(arrivals[i], bearing, reflected, view.scale, batch);
    });
  };
  if (direct.size() < Pools::from_arrivals) {
    add_each(direct, false);
  } else {
    add_pooled(direct, view, batch);
  }
  if (!indirect.empty()) add_each(indirect, true);
  batch.end_run();
}

// The two runs cannot hold the very same taps. A wave's rows depend on its share of the power, and that share
// is larger without the room.
void DirectionTable::add_run_and_direct_run(std::span<const Arrival> direct,
                                            std::span<const Arrival> indirect, View view, Batch& batch,
                                            double direct_scale, Batch& direct_batch) {
  if (direct.size() < Pools::from_arrivals) {
    for_each_bearing(direct, view.yaw_deg, [&](std::size_t i, Bearing bearing) {
      add_wave(direct[i], bearing, /*reflected=*/false, view.scale, batch);
      add_wave(direct[i], bearing, /*reflected=*/false, direct_scale, direct_batch);
    });
  } else {
    add_pooled(direct, view, batch);
    add_pooled(direct, {.scale = direct_scale, .yaw_deg = view.yaw_deg}, direct_batch);
  }
  direct_batch.end_run();
  add_run({}, indirect, view, batch);
}

void DirectionTable::add_pooled(std::span<const Arrival> direct, View view, Batch& batch) {
  std::vector<float> shares(Pools::rings * Pools::most_cells);
  std::vector<int> cells(direct.size(), -1);
  std::vector<Bearing> bearings(direct.size());
  for_each_bearing(direct, view.yaw_deg, [&](std::size_t i, Bearing bearing) {
    bearings[i] = bearing;
    if (on_horizon(direct[i].direction) || direct[i].spectrum) return;
    cells[i] = Pools::cell_of(bearing);
    shares[cells[i]] += static_cast<float>(view.scale * direct[i].power);
  });
  for (std::size_t i = 0; i < direct.size(); ++i) {
    if (cells[i] < 0 || shares[cells[i]] > Pools::largest_share)
      add_wave(direct[i], bearings[i], false, view.scale, batch);
  }
  for (int cell = 0; cell < std::ssize(shares); ++cell) {
    if (shares[cell] < inaudible_share || shares[cell] > Pools::largest_share) continue;
    const int ring = cell / Pools::most_cells;
    const float turns =
        (static_cast<float>(cell % Pools::most_cells) + 0.5F) / static_cast<float>(Pools::cells_in(ring));
    add_ring_taps(ring_for_weak(ring * Pools::ring_stride), turns, {.weight = shares[cell]}, false, batch);
  }
}

}  // namespace dsfs::detail
