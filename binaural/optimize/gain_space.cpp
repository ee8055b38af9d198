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
      group_(symmetric_groups(input, seats, listener)) {
  const std::vector<Arrival> at_origin =
      with_gains(input, std::vector<double>(input_gains_.size(), 1)).arrivals({});
  for (std::size_t i = 0; i < input_gains_.size(); ++i) {
    reach_.push_back(at_origin[i].power);
    at_ear_height_.push_back(at_ear_height(input.layout().loudspeakers[i].position_m));
  }
  input_share_ = share(input_gains_, false);
  input_share_at_origin_ = share(input_gains_, true);
}

std::vector<double> GainSpace::levels_near(std::span<const double> gains) const {
  const double floor = *std::max_element(gains.begin(), gains.end()) * db_to_amplitude(-3 * max_gain_db_);
  std::vector<double> levels_db(*std::max_element(group_.begin(), group_.end()) + 1);
  std::vector<int> members(levels_db.size());
  Interval span_db{HUGE_VAL, -HUGE_VAL};
  for (std::size_t i = 0; i < gains.size(); ++i) {
    if (input_gains_[i] == 0) continue;
    const double level_db = amplitude_to_db(std::max(gains[i], floor));
    span_db = {std::min(span_db.low, level_db), std::max(span_db.high, level_db)};
    levels_db[group_[i]] += (level_db - levels_db[group_[i]]) / ++members[group_[i]];
  }
  for (double& level_db : levels_db)
    level_db = std::clamp(level_db - (span_db.low + span_db.high) / 2, -max_gain_db_, max_gain_db_);
  return levels_db;
}

double GainSpace::share(std::span<const double> gains, bool at_origin) const {
  double layer = 0;
  double all = 0;
  for (std::size_t i = 0; i < gains.size(); ++i) {
    const double power = square(gains[i]) * (at_origin ? reach_[i] : 1);
    layer += at_ear_height_[i] ? power : 0;
    all += power;
  }
  return layer / all;
}

double GainSpace::share_margin(std::span<const double> gains) const {
  return std::min(share(gains, false) - input_share_, share(gains, true) - input_share_at_origin_);
}

std::optional<std::vector<double>> GainSpace::gains(std::span<const double> levels_db) const {
  const auto shifted = [&](double shift_db) {
    std::vector<double> result(group_.size());
    for (std::size_t i = 0; i < result.size(); ++i) {
      const double level_db = std::clamp(levels_db[group_[i]] + (at_ear_height_[i] ? shift_db : -shift_db),
                                         -max_gain_db_, max_gain_db_);
      result[i] = input_gains_[i] > 0 ? db_to_amplitude(level_db) : 0;
    }
    const double scale = *std::max_element(input_gains_.begin(), input_gains_.end()) /
                         *std::max_element(result.begin(), result.end());
    for (double& gain : result) gain *= scale;
    return result;
  };
  const auto margin = [&](double shift_db) { return share_margin(shifted(shift_db)); };
  constexpr double rounding = 1e-7;
  const double reach_db = 4 * max_gain_db_;
  if (std::abs(margin(0)) < rounding) return shifted(0);
  if (margin(reach_db) < -rounding) return std::nullopt;
  return shifted(margin(-reach_db) > 0 ? -reach_db : find_crossing(margin, -reach_db, reach_db));
}

}  // namespace dsfs::detail
