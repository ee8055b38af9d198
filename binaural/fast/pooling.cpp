#include "binaural/fast/pooling.hpp"

#include "libdsfs/math/spectrum.hpp"
#include "libdsfs/math/turns.hpp"
#include "libdsfs/room/cells.hpp"

namespace dsfs::detail {

// Each goes to the two sectors beside it, in shares that keep its mean azimuth.
std::span<const Arrival> pool_weak_images(std::span<const Arrival> indirect, double total_power,
                                          std::vector<Arrival>& memory) {
  constexpr double largest_share = 0.004;
  if (indirect.size() <= cell_count + 1) return indirect;
  const std::size_t first_cell = indirect.size() - cell_count - 1;
  std::array<Spectrum, cell_count> shares{};
  memory.clear();
  for (const Arrival& image : indirect.first(first_cell)) {
    const auto share = static_cast<float>(image.power / total_power);
    if (share > largest_share) {
      memory.push_back(image);
      continue;
    }
    const float place = cell_sectors * (1 + turns_of(static_cast<float>(image.direction.y),
                                                     static_cast<float>(image.direction.x)));
    const auto sector = static_cast<int>(place);
    const float rest = place - static_cast<float>(sector);
    Spectrum* const zone = &shares[zone_of(image.direction) * cell_sectors];
    add_scaled(zone[sector % cell_sectors], share * (1 - rest), image.spectrum.value());
    add_scaled(zone[(sector + 1) % cell_sectors], share * rest, image.spectrum.value());
  }
  for (std::size_t cell = 0; cell < shares.size(); ++cell) {
    const Arrival& own = indirect[first_cell + cell];
    add_scaled(shares[cell], static_cast<float>(own.power / total_power), own.spectrum.value());
    colour(memory.emplace_back(Arrival{.direction = own.direction, .power = total_power, .scattered = true}),
           shares[cell]);
  }
  memory.push_back(indirect.back());
  return memory;
}

}  // namespace dsfs::detail
