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

void PoseBatch::add_anchor(std::span<const Arrival> direct, std::span<const Arrival> indirect, Vec3 seat_m) {
  Anchor& anchor = anchors_.emplace_back();
  anchor.sums.add_indirect(indirect);
  SpreadSums whole = anchor.sums;
  whole.add_direct(direct);
  indirect = pool_weak_images(indirect, whole.power(), pooled_);
  Batch own{batch_.run_length};
  for (const double start_deg : poses_.run_starts_deg())
    table_.add_run({}, indirect, {1 / whole.power(), poses_.faced_deg(seat_m) + start_deg}, own);
  std::vector<float> rows;
  sum_runs(table_.rows(), own, rows);
  const std::size_t run_floats = rows.size() / own.run_ends.size();
  for (std::size_t first = 0; first < rows.size(); first += run_floats) {
    anchor.taps.push_back(table_.add_own_ring(std::span(rows).subspan(first, run_floats), batch_));
    anchor.taps.back().weight *= static_cast<float>(whole.power() / anchor.sums.power());
  }
}

void PoseBatch::add_between(std::span<const Arrival> direct, std::span<const double> weights, Vec3 seat_m) {
  SpreadSums sums;
  sums.add_direct(direct);
  for (std::size_t k = 0; k < weights.size(); ++k) sums.add(anchors_[k].sums, weights[k]);
  spreads_.push_back(sums.spread());
  for (std::size_t run = 0; run < poses_.run_starts_deg().size(); ++run) {
    for (std::size_t k = 0; k < weights.size(); ++k)
      batch_.taps.emplace_back(anchors_[k].taps[run]).weight *=
          static_cast<float>(weights[k] * anchors_[k].sums.power() / sums.power());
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
