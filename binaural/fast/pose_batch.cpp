#include "binaural/fast/pose_batch.hpp"

#include <cmath>

#include "binaural/fast/pooling.hpp"

namespace dsfs::detail {

PoseBatch::PoseBatch(const Listener::Model& listener)
    : poses_(listener.poses),
      table_(listener.cached<DirectionTable>()),
      batch_{.run_length = poses_.run_length(), .open_ends = poses_.has_open_ends()} {}

void PoseBatch::add_spread(const SpreadSums& spread, std::size_t direct_arrivals) {
  if (spreads_.empty()) {
    spreads_.reserve(batch_seats);
    batch_.taps.reserve(batch_seats * (direct_arrivals + 1));
  }
  spreads_.push_back(spread.spread());
}

void PoseBatch::add_seat(std::span<const Arrival> direct, std::span<const Arrival> indirect,
                         const SpreadSums& spread, Vec3 seat_m) {
  add_spread(spread, direct.size());
  const double faced_deg = poses_.faced_deg(seat_m);
  for (const double start_deg : poses_.run_starts_deg())
    table_.add_run(direct, indirect, {.scale = 1 / spread.power(), .yaw_deg = faced_deg + start_deg}, batch_);
}

void PoseBatch::add_direct(std::span<const Arrival> direct, Vec3 seat_m) {
  add_seat(direct, {}, SpreadSums::of_direct(direct), seat_m);
}

void PoseBatch::add_whole(const Arrivals& arrivals, Vec3 seat_m) {
  SpreadSums spread = SpreadSums::of_direct(arrivals.direct);
  spread.add_indirect(arrivals);
  add_seat(arrivals.direct, pool_weak_images(arrivals, spread.power(), pooled_), spread, seat_m);
}

void PoseBatch::add_whole(const Arrivals& arrivals, Vec3 seat_m, PoseBatch& direct_alone) {
  const SpreadSums direct_spread = SpreadSums::of_direct(arrivals.direct);
  SpreadSums spread = direct_spread;
  spread.add_indirect(arrivals);
  add_spread(spread, arrivals.direct.size());
  direct_alone.add_spread(direct_spread, arrivals.direct.size());

  const std::span<const Arrival> indirect = pool_weak_images(arrivals, spread.power(), pooled_);
  const double faced_deg = poses_.faced_deg(seat_m);
  for (const double start_deg : poses_.run_starts_deg()) {
    const DirectionTable::View view{.scale = 1 / spread.power(), .yaw_deg = faced_deg + start_deg};
    table_.add_run_and_direct_run(arrivals.direct, indirect, view, batch_, 1 / direct_spread.power(),
                                  direct_alone.batch_);
  }
}

void PoseBatch::add_anchor(const RoomSound& sound) {
  std::vector<Tap> taps;
  const std::size_t run_floats = sound.rows.size() / poses_.run_starts_deg().size();
  for (std::size_t first = 0; first < sound.rows.size(); first += run_floats)
    taps.push_back(table_.add_own_ring(std::span(sound.rows).subspan(first, run_floats), batch_));
  anchor_taps_.push_back(std::move(taps));
}

void PoseBatch::add_blended(const BlendedSeat& sound, Vec3 seat_m, PoseBatch& direct_alone) {
  add_spread(sound.whole_spread, sound.direct.size());
  direct_alone.add_spread(sound.direct_spread, sound.direct.size());
  const double faced_deg = poses_.faced_deg(seat_m);
  for (std::size_t run = 0; run < poses_.run_starts_deg().size(); ++run) {
    for (const AnchorWeight& part : sound.weights) {
      Tap& tap = batch_.taps.emplace_back(anchor_taps_[part.anchor][run]);
      tap.weight *= sound.power_share(part);
    }
    const DirectionTable::View view{.scale = 1 / sound.whole_spread.power(),
                                    .yaw_deg = faced_deg + poses_.run_starts_deg()[run]};
    table_.add_run_and_direct_run(sound.direct, {}, view, batch_, 1 / sound.direct_spread.power(),
                                  direct_alone.batch_);
  }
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
