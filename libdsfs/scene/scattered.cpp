#include "libdsfs/scene/scattered.hpp"

#include <algorithm>
#include <utility>

#include "libdsfs/room/air.hpp"

namespace dsfs::detail {
namespace {

using Exitance = std::vector<CoarseSpectrum>;

/// The power that each patch first scatters: where a ray lands, or after one mirroring at a large plane.
Exitance trace_first_scatter(const Enclosure& room, const Source& source) {
  const Walls& walls = room.walls();
  const Patches& patches = room.shell->patches;
  Exitance scattered(patches.all().size());
  for (const auto& [own, emitted] : source.radiator->beamlets()) {
    Ray ray{source.in_air_m, own.x * source.aim + own.y * source.left + own.z * source.up};
    CoarseSpectrum power = emitted;
    double travelled_m = 0;
    for (int reflections = 0; reflections < 2; ++reflections) {
      const Hit hit = walls.first_hit(ray);
      if (!hit) break;
      power = times(power, room.kept_in_coarse_bands[walls.faces().triangles[hit.triangle].surface]);
      travelled_m += hit.distance_m;
      if (const LargePlane* const plane = walls.plane_of(hit.triangle);
          plane != nullptr && reflections == 0) {
        ray = {ray.at(hit.distance_m), plane->mirrored(ray.way), 1e-7};
        continue;
      }
      if (const int patch = patches.patch_at(ray, hit); patch >= 0)
        add_scaled(scattered[patch], 1, times(power, air_in_coarse_bands(travelled_m)));
      break;
    }
  }
  return scattered;
}

std::shared_ptr<const Exitance> first_scatter_of(const Enclosure& room, const Source& source) {
  const auto [p, a, u] = std::array{source.position_m, source.aim, source.up};
  return room.first_scatter.get({source.radiator, {p.x, p.y, p.z, a.x, a.y, a.z, u.x, u.y, u.z}}, [&] {
    return std::make_shared<const Exitance>(trace_first_scatter(room, source));
  });
}

Exitance reflected_again(const Enclosure& room, const Exitance& exitance) {
  Exitance next(exitance.size());
  for (std::size_t to = 0; to < next.size(); ++to) {
    CoarseSpectrum irradiance{};
    for (const Patches::Link& link : room.shell->patches.links_to(to)) {
      const CoarseSpectrum& from = exitance[link.from];
      for (std::size_t k = 0; k < from.size(); ++k) irradiance[k] += link.share[k] * from[k];
    }
    next[to] = times(irradiance, room.kept_by_patch[to]);
  }
  return next;
}

// The orders soon keep their shape, and the rest is a geometric series. They are taken in pairs, since sound
// swings between the floor and the ceiling of a flat room.
Exitance with_all_orders(const Enclosure& room, Exitance order) {
  const std::vector<Patches::Patch>& patches = room.shell->patches.all();
  Exitance sum(order.size());
  Exitance estimate(order.size());
  std::array<double, coarse_bands_hz.size()> last_flux{};
  for (int pairs = 0; pairs < 100; ++pairs) {
    const Exitance next = reflected_again(room, order);
    bool is_settled = pairs > 0;
    for (std::size_t k = 0; k < last_flux.size(); ++k) {
      double flux = 0;
      for (std::size_t i = 0; i < order.size(); ++i) flux += patches[i].area_m2 * (order[i][k] + next[i][k]);
      const double ratio = last_flux[k] > 0 ? std::min(flux / last_flux[k], 0.9999) : 0;
      last_flux[k] = flux;
      double change = 0;
      double total = 0;
      for (std::size_t i = 0; i < order.size(); ++i) {
        const float pair = order[i][k] + next[i][k];
        sum[i][k] += pair;
        const float whole = sum[i][k] + pair * static_cast<float>(ratio / (1 - ratio));
        change += patches[i].area_m2 * std::abs(whole - estimate[i][k]);
        estimate[i][k] = whole;
        total += patches[i].area_m2 * whole;
      }
      is_settled = is_settled && change <= 2e-4 * total;
    }
    if (is_settled) break;
    order = reflected_again(room, next);
  }
  return estimate;
}

/// Fills in all but the direction and the kind of an arrival that belongs to no single loudspeaker.
inline void set_late_powers(const Spectrum& powers, double scale, Arrival& arrival) {
  constexpr int all_loudspeakers = -1;
  arrival.power = scale;
  arrival.delay_s = 0;
  arrival.loudspeaker = all_loudspeakers;
  arrival.spectrum.reset();
  colour(arrival, powers);
}

}  // namespace

ScatteredField::ScatteredField(std::shared_ptr<const Enclosure> enclosure, std::span<const Source> sources)
    : enclosure_(std::move(enclosure)), nodes_(enclosure_->shell->lattice.size()) {
  const std::vector<Patches::Patch>& patches = enclosure_->shell->patches.all();
  Exitance first(patches.size());
  CoarseSpectrum in_the_coarse_bands{};
  for (const Source& source : sources) {
    if (source.room_drive == 0) continue;
    Spectrum played;
    Spectrum radiated;
    for (int b = 0; b < default_band_count; ++b) {
      played[b] =
          static_cast<float>(source.room_drive) * (source.feed.spectrum ? (*source.feed.spectrum)[b] : 1);
      radiated[b] = static_cast<float>(1 / source.radiator->directivity_factor(b));
    }
    // A band may sound between two coarse bands that do not.
    CoarseSpectrum weights = in_coarse_bands(played);
    for (float& weight : weights) weight += static_cast<float>(1e-6 * source.room_drive);
    add_scaled(detail_, 1, times(played, radiated));
    add_scaled(in_the_coarse_bands, 1, times(weights, in_coarse_bands(radiated)));
    const std::shared_ptr<const Exitance> own = first_scatter_of(*enclosure_, source);
    for (std::size_t i = 0; i < first.size(); ++i)
      add_scaled(first[i], 1 / patches[i].area_m2, times((*own)[i], weights));
  }
  const Spectrum smooth = in_bands(in_the_coarse_bands);
  for (int b = 0; b < default_band_count; ++b) detail_[b] /= std::max(smooth[b], 1e-30F);
  exitance_ = with_all_orders(*enclosure_, std::move(first));
}

// A patch with the exitance B that fills the solid angle Omega gives the power B Omega / pi.
ScatteredPowers ScatteredField::gather(const std::vector<VisiblePatch>& view) const {
  std::array<CoarseSpectrum, cell_count> sums{};
  for (const VisiblePatch& visible : view)
    add_scaled(sums[visible.cell], visible.solid_angle_over_pi,
               times(exitance_[visible.patch], air_in_coarse_bands(visible.distance_m)));
  CoarseSpectrum least = sums[0];
  for (const CoarseSpectrum& sum : sums) {
    for (std::size_t k = 0; k < least.size(); ++k) least[k] = std::min(least[k], sum[k]);
  }
  ScatteredPowers powers;
  for (int cell = 0; cell < cell_count; ++cell) {
    add_scaled(sums[cell], -1, least);
    powers.cells[cell] = times(in_bands(sums[cell]), detail_);
  }
  add_scaled(powers.isotropic, cell_count, times(in_bands(least), detail_));
  return powers;
}

ScatteredPowers ScatteredField::powers_at(Vec3 seat_m, const Lattice::Blend& blend) const {
  const Lattice& lattice = enclosure_->shell->lattice;
  if (blend.count == 0) return gather(lattice.view_from(enclosure_->walls().off_the_walls(seat_m)));
  ScatteredPowers powers;
  for (const Lattice::Share& share : std::span(blend.shares).first(blend.count)) {
    const ScatteredPowers& node =
        nodes_.at(share.node, [&] { return gather(lattice.view_from(share.node)); });
    for (int cell = 0; cell < cell_count; ++cell)
      add_scaled(powers.cells[cell], share.weight, node.cells[cell]);
    add_scaled(powers.isotropic, share.weight, node.isotropic);
  }
  return powers;
}

void set_scattered(int cell, const Spectrum& powers, double scale, Arrival& arrival) {
  static const auto directions = [] {
    std::array<Vec3, cell_count> middles{};
    for (int i = 0; i < cell_count; ++i)
      middles.at(i) = direction_in_zone(i / cell_sectors, 360.0 * (i % cell_sectors) / cell_sectors);
    return middles;
  }();
  arrival.direction = directions[cell];
  arrival.scattered = true;
  arrival.diffuse = false;
  set_late_powers(powers, scale, arrival);
}

void set_isotropic(const Spectrum& powers, double scale, Arrival& arrival) {
  arrival.direction = {};
  arrival.scattered = false;
  arrival.diffuse = true;
  set_late_powers(powers, scale, arrival);
}

}  // namespace dsfs::detail
