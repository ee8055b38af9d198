#include "binaural/fast/pose_batch.hpp"

#include <cmath>

#include "binaural/fast/pooling.hpp"

namespace dsfs::detail {

PoseBatch::PoseBatch(const Listener::Model& listener)
    : poses_(listener.poses),
      table_(listener.cached<DirectionTable>()),
      batch_{poses_.run_length(), poses_.has_open_ends()} {}

void PoseBatch::add(std::span<const Arrival> direct, std::span<const Arrival> indirect, Vec3 seat_m) {
  if (spreads_.empty()) {
    spreads_.reserve(batch_seats);
    batch_.taps.reserve(batch_seats * (direct.size() + 1));
  }
  SpreadSums sums;
  sums.add_direct(direct);
  if (!indirect.empty()) {
    sums.add_indirect(indirect);
    indirect = pool_weak_images(indirect, sums.power(), pooled_);
  }
  spreads_.push_back(sums.spread());
  for (const double start_deg : poses_.run_starts_deg())
    table_.add_run(direct, indirect, {1 / sums.power(), poses_.faced_deg(seat_m) + start_deg}, batch_);
}

void PoseBatch::add_anchor(const RoomSound& sound) {
  Anchor& anchor = anchors_.emplace_back(Anchor{sound.sums});
  const std::size_t run_floats = sound.rows.size() / poses_.run_starts_deg().size();
  for (std::size_t first = 0; first < sound.rows.size(); first += run_floats)
    anchor.taps.push_back(table_.add_own_ring(std::span(sound.rows).subspan(first, run_floats), batch_));
}

void PoseBatch::add_between(std::span<const Arrival> direct, const RoomSquare::Shares& shares, Vec3 seat_m) {
  SpreadSums sums;
  sums.add_direct(direct);
  for (const auto& [anchor, weight] : shares) sums.add(anchors_[anchor].sums, weight);
  spreads_.push_back(sums.spread());
  for (std::size_t run = 0; run < poses_.run_starts_deg().size(); ++run) {
    for (const auto& [anchor, weight] : shares)
      batch_.taps.emplace_back(anchors_[anchor].taps[run]).weight *=
          static_cast<float>(weight * anchors_[anchor].sums.power() / sums.power());
    table_.add_run(direct, {}, {1 / sums.power(), poses_.faced_deg(seat_m) + poses_.run_starts_deg()[run]},
                   batch_);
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
