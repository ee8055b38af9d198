#include "binaural/fast/pooling.hpp"

#include "libdsfs/math/spectrum.hpp"
#include "libdsfs/math/turns.hpp"
#include "libdsfs/room/cells.hpp"

namespace dsfs::detail {
namespace {

/// A mirrored reflection with up to this share of the seat's power needs no row of its own.
constexpr double largest_pooled_share = 0.004;

/// Each cell's share of the seat's power, band by band.
using CellShares = std::array<Spectrum, cell_count>;

/// Divides an image between the two sectors beside it, in parts that keep its mean azimuth.
void add_to_cells(const Arrival& image, float share, CellShares& cells) {
  const float turns = turns_of(static_cast<float>(image.direction.y), static_cast<float>(image.direction.x));
  const float place = cell_sectors * (1 + turns);
  const auto sector = static_cast<int>(place);
  const float rest = place - static_cast<float>(sector);
  Spectrum* const sectors = &cells[zone_of(image.direction) * cell_sectors];
  add_scaled(sectors[sector % cell_sectors], share * (1 - rest), image.spectrum.value());
  add_scaled(sectors[(sector + 1) % cell_sectors], share * rest, image.spectrum.value());
}

}  // namespace

std::span<const Arrival> pool_weak_images(const Arrivals& arrivals, double total_power,
                                          std::vector<Arrival>& memory) {
  if (!arrivals.isotropic) return {};
  if (arrivals.scattered.empty()) return {&*arrivals.isotropic, 1};
  memory.clear();
  if (arrivals.mirrored.empty()) {
    arrivals.for_each_late([&](const Arrival& late) { memory.push_back(late); });
    return memory;
  }

  CellShares shares{};
  for (const Arrival& image : arrivals.mirrored) {
    const auto share = static_cast<float>(image.power / total_power);
    if (share > largest_pooled_share) {
      memory.push_back(image);
    } else {
      add_to_cells(image, share, shares);
    }
  }
  for (std::size_t cell = 0; cell < shares.size(); ++cell) {
    const Arrival& own = arrivals.scattered[cell];
    add_scaled(shares[cell], static_cast<float>(own.power / total_power), own.spectrum.value());
    Arrival& pooled =
        memory.emplace_back(Arrival{.direction = own.direction, .power = total_power, .scattered = true});
    colour(pooled, shares[cell]);
  }
  memory.push_back(*arrivals.isotropic);
  return memory;
}

}  // namespace dsfs::detail
