#include "binaural/fast/pose_batch.hpp"

#include <cmath>

namespace dsfs::detail {

PoseBatch::PoseBatch(const Listener::Model& listener)
    : poses_(listener.poses),
      table_(listener.cached<DirectionTable>()),
      batch_{poses_.run_length(), poses_.has_open_ends()} {}

// Each goes to the two sectors beside it, in shares that keep its mean azimuth.
std::span<const Arrival> PoseBatch::pooled(std::span<const Arrival> arrivals, std::size_t direct,
                                           double total_power) {
  constexpr double largest_share = 0.004;
  if (arrivals.size() <= direct + cell_count + 1) return arrivals;
  const std::size_t first_cell = arrivals.size() - cell_count - 1;
  std::array<Spectrum, cell_count> shares{};
  pooled_.assign(arrivals.begin(), arrivals.begin() + static_cast<std::ptrdiff_t>(direct));
  for (const Arrival& image : arrivals.subspan(direct, first_cell - direct)) {
    const auto share = static_cast<float>(image.power / total_power);
    if (share > largest_share) {
      pooled_.push_back(image);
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
    const Arrival& own = arrivals[first_cell + cell];
    add_scaled(shares[cell], static_cast<float>(own.power / total_power), own.spectrum.value());
    colour(pooled_.emplace_back(Arrival{.direction = own.direction, .power = total_power, .scattered = true}),
           shares[cell]);
  }
  pooled_.push_back(arrivals.back());
  return pooled_;
}

void PoseBatch::add(std::span<const Arrival> arrivals, std::size_t direct, Vec3 seat_m) {
  if (spreads_.empty()) {
    spreads_.reserve(batch_seats);
    batch_.taps.reserve(batch_seats * (direct + 1));
  }
  spreads_.push_back(spread_of(arrivals, direct));
  arrivals = pooled(arrivals, direct, spreads_.back().power);
  for (const double start_deg : poses_.run_starts_deg())
    table_.add_run(arrivals, direct, {1 / spreads_.back().power, poses_.faced_deg(seat_m) + start_deg},
                   batch_);
}

void PoseBatch::evaluate() { evaluate_batch(table_.rows(), batch_); }

Heard PoseBatch::heard(std::size_t seat) const {
  return {std::span(batch_.cues).subspan(seat * poses_.count(), poses_.count()), spreads_[seat]};
}

void PoseBatch::clear() {
  batch_.clear();
  spreads_.clear();
}

}  // namespace dsfs::detail
