#include "binaural/optimize/gain_space.hpp"

#include <algorithm>

#include "binaural/optimize/symmetry.hpp"
#include "libdsfs/math/minimise.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {

GainSpace::GainSpace(const Scene& input, const MapSettings& seats, double max_gain_db,
                     const ListenerSettings& listener)
    : max_gain_db_(max_gain_db),
      input_gains_(gains_of(input.layout())),
      group_(symmetric_groups(input, seats, listener)),
      at_unit_gain_(loudspeaker_powers(with_gains(input, std::vector<double>(input_gains_.size(), 1)))),
      layer_(input.layout(), powers_with(input_gains_)) {}

std::vector<double> GainSpace::levels_near(std::span<const double> gains) const {
  const double floor = *std::max_element(gains.begin(), gains.end()) * db_to_amplitude(-3 * max_gain_db_);
  std::vector<double> levels_db(*std::max_element(group_.begin(), group_.end()) + 1);
  std::vector<int> members(levels_db.size());
  Interval span_db{HUGE_VAL, -HUGE_VAL};
  for (std::size_t i = 0; i < gains.size(); ++i) {
    if (input_gains_[i] == 0) continue;
    const double level_db = amplitude_to_db(std::max(gains[i], floor));
    span_db = {std::min(span_db.low, level_db), std::max(span_db.high, level_db)};
    // Each group's level is the running mean of its members'.
    const int group = group_[i];
    ++members[group];
    levels_db[group] += (level_db - levels_db[group]) / members[group];
  }
  for (double& level_db : levels_db)
    level_db = std::clamp(level_db - (span_db.low + span_db.high) / 2, -max_gain_db_, max_gain_db_);
  return levels_db;
}

std::vector<LoudspeakerPower> GainSpace::powers_with(std::span<const double> gains) const {
  std::vector<LoudspeakerPower> powers = at_unit_gain_;
  for (std::size_t i = 0; i < gains.size(); ++i) {
    powers[i].squared_gain = square(gains[i]);
    powers[i].at_central_seat *= square(gains[i]);
  }
  return powers;
}

std::vector<double> GainSpace::shifted_gains(std::span<const double> levels_db, double shift_db) const {
  std::vector<double> result(group_.size());
  for (std::size_t i = 0; i < result.size(); ++i) {
    const double own_shift_db = layer_.holds(i) ? shift_db : -shift_db;
    const double level_db = std::clamp(levels_db[group_[i]] + own_shift_db, -max_gain_db_, max_gain_db_);
    result[i] = input_gains_[i] > 0 ? db_to_amplitude(level_db) : 0;
  }
  const double scale = *std::max_element(input_gains_.begin(), input_gains_.end()) /
                       *std::max_element(result.begin(), result.end());
  for (double& gain : result) gain *= scale;
  return result;
}

// The layer's share rises with the shift, so the shift that just keeps it is the root of its growth.
std::optional<std::vector<double>> GainSpace::gains(std::span<const double> levels_db) const {
  const auto growth = [&](double shift_db) {
    return layer_.growth_of_share(powers_with(shifted_gains(levels_db, shift_db)));
  };
  constexpr double rounding = 1e-7;
  const double widest_shift_db = 4 * max_gain_db_;
  if (std::abs(growth(0)) < rounding) return shifted_gains(levels_db, 0);
  if (growth(widest_shift_db) < -rounding) return std::nullopt;
  if (growth(-widest_shift_db) > 0) return shifted_gains(levels_db, -widest_shift_db);
  return shifted_gains(levels_db, find_crossing(growth, -widest_shift_db, widest_shift_db));
}

}  // namespace dsfs::detail
