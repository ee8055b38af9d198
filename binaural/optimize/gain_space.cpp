#include "binaural/optimize/gain_space.hpp"

#include <algorithm>

#include "binaural/optimize/symmetry.hpp"
#include "libdsfs/math/minimise.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

/// A search without gradients slows down with the square of this.
constexpr int most_controls = 32;

/// Each new control goes to the loudspeaker that is farthest from all so far, and takes those nearest to it.
std::vector<int> assign_controls(const std::vector<Loudspeaker>& all, const std::vector<int>& partner) {
  std::vector<int> control(all.size());
  std::vector<double> gap_m(all.size());
  for (std::size_t i = 0; i < all.size(); ++i) gap_m[i] = all[i].gain > 0 ? HUGE_VAL : 0;
  for (int next = 0; next < most_controls; ++next) {
    const std::size_t seed = std::max_element(gap_m.begin(), gap_m.end()) - gap_m.begin();
    if (gap_m[seed] == 0) break;
    for (std::size_t i = 0; i < all.size(); ++i) {
      for (std::size_t twin = 0; twin < all.size() && partner[i] == static_cast<int>(i); ++twin) {
        if (partner[twin] != partner[seed]) continue;
        if (const double distance_m = norm(all[i].position_m - all[twin].position_m); distance_m < gap_m[i]) {
          gap_m[i] = distance_m;
          control[i] = next;
        }
      }
      gap_m[i] = gap_m[partner[i]];
      control[i] = control[partner[i]];
    }
  }
  return control;
}

/// The mean of the values in each group, leaving out muted loudspeakers.
std::vector<double> group_means(std::span<const double> values, const std::vector<int>& group,
                                const std::vector<double>& gains) {
  std::vector<double> means(*std::max_element(group.begin(), group.end()) + 1);
  std::vector<int> counts(means.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (gains[i] > 0) means[group[i]] += (values[i] - means[group[i]]) / ++counts[group[i]];
  }
  return means;
}

}  // namespace

GainSpace::GainSpace(const Scene& input, const Polygon& audience, double max_gain_db)
    : max_gain_db_(max_gain_db),
      input_gains_(gains_of(input.layout())),
      partner_(symmetric_partners(input.layout(), audience)),
      control_(assign_controls(input.layout().loudspeakers, partner_)),
      controls_(*std::max_element(control_.begin(), control_.end()) + 1) {
  const std::vector<Arrival> at_origin =
      with_gains(input, std::vector<double>(input_gains_.size(), 1)).arrivals({});
  for (std::size_t i = 0; i < input_gains_.size(); ++i) {
    reach_.push_back(at_origin[i].power);
    at_ear_height_.push_back(at_ear_height(input.layout().loudspeakers[i].position_m));
  }
}

std::vector<double> GainSpace::levels_near(std::span<const double> gains) const {
  const double floor = *std::max_element(gains.begin(), gains.end()) * db_to_amplitude(-3 * max_gain_db_);
  std::vector<double> levels_db(gains.size());
  Interval span_db{HUGE_VAL, -HUGE_VAL};
  for (std::size_t i = 0; i < gains.size(); ++i) {
    levels_db[i] = amplitude_to_db(std::max(gains[i], floor));
    if (input_gains_[i] > 0)
      span_db = {std::min(span_db.low, levels_db[i]), std::max(span_db.high, levels_db[i])};
  }
  const std::vector<double> means_db = group_means(levels_db, partner_, input_gains_);
  for (std::size_t i = 0; i < gains.size(); ++i)
    levels_db[i] =
        std::clamp(means_db[partner_[i]] - (span_db.low + span_db.high) / 2, -max_gain_db_, max_gain_db_);
  return levels_db;
}

std::vector<double> GainSpace::controls_of(std::span<const double> levels_db) const {
  return group_means(levels_db, control_, input_gains_);
}

std::vector<double> GainSpace::moved(std::vector<double> levels_db,
                                     std::span<const double> controls_db) const {
  const std::vector<double> before_db = controls_of(levels_db);
  for (std::size_t i = 0; i < levels_db.size(); ++i)
    levels_db[i] += controls_db[control_[i]] - before_db[control_[i]];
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
  return std::min(share(gains, false) - share(input_gains_, false),
                  share(gains, true) - share(input_gains_, true));
}

std::optional<std::vector<double>> GainSpace::gains(std::span<const double> levels_db) const {
  const auto shifted = [&](double shift_db) {
    std::vector<double> result(levels_db.size());
    for (std::size_t i = 0; i < result.size(); ++i) {
      const double level_db =
          std::clamp(levels_db[i] + (at_ear_height_[i] ? shift_db : -shift_db), -max_gain_db_, max_gain_db_);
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
