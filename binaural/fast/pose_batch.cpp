#include "binaural/fast/pose_batch.hpp"

namespace dsfs::detail {

PoseBatch::PoseBatch(const Listener::Model& listener)
    : poses_(listener.poses),
      table_(listener.cached<DirectionTable>()),
      batch_{poses_.run_length(), poses_.has_open_ends()} {}

void PoseBatch::add(std::span<const Arrival> arrivals, std::size_t direct, Vec3 seat_m) {
  if (spreads_.empty()) {
    spreads_.reserve(batch_seats);
    batch_.taps.reserve(batch_seats * (direct + 1));
  }
  spreads_.push_back(spread_of(arrivals, direct));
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
