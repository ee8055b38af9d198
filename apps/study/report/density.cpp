#include "apps/study/report/density.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "apps/study/core/sizes.hpp"
#include "binaural/cues/sparseness.hpp"
#include "binaural/feeds/fed_model.hpp"

namespace dsfs::app {
namespace {

/// A seat whose steady grade only just passes needs any number of events, so no density serves all of them.
constexpr double part_served_by_enough = 0.9;

/// Gathers the density that each seat needs.
class DensityNeeds {
 public:
  explicit DensityNeeds(const ListeningSetup& setup)
      : verdict_(setup.ears().verdict),
        factor_(density_factor(setup.scene().settings())),
        is_one_signal_(setup.is_one_signal()) {}

  void add(bool is_sweet, double direct_envelopment, double weight) {
    whole_weight_ += weight;
    const double steady_grade = direct_envelopment / factor_;
    if (is_one_signal_ || !is_sweet || !verdict_.surrounds(steady_grade)) return;
    seats_.push_back({events_per_s_for_factor(verdict_.least_density_factor(steady_grade)), weight});
  }

  DensityNeed result() {
    std::ranges::sort(seats_, {}, &SeatNeed::events_per_s);
    double enveloped_weight = 0;
    for (const SeatNeed& seat : seats_) enveloped_weight += seat.weight;
    double served_weight = 0;
    for (const SeatNeed& seat : seats_) {
      served_weight += seat.weight;
      if (served_weight >= part_served_by_enough * enveloped_weight)
        return {enveloped_weight / whole_weight_, rounded_up(seat.events_per_s)};
    }
    return {};
  }

 private:
  struct SeatNeed {
    double events_per_s;
    double weight;
  };

  /// To two significant digits.
  static double rounded_up(double events_per_s) {
    const double valid_per_s = std::min(events_per_s, limits::events_per_s.high);
    const double unit = std::pow(10, std::floor(std::log10(valid_per_s)) - 1);
    return rounded_density(unit * std::ceil(valid_per_s / unit));
  }

  Verdict verdict_;
  double factor_;
  bool is_one_signal_;
  double whole_weight_ = 0;
  std::vector<SeatNeed> seats_;  ///< Those that steady sound envelops.
};

std::string describe_measured(std::optional<double> events_per_s) {
  if (!events_per_s) return "too short to be measured";
  return events_per_s == HUGE_VAL ? "steady"
                                  : fmt::format("about {:g} events a second", rounded_density(*events_per_s));
}

/// Continues the description of a file whose parts would be graded very differently, and is empty for any
/// other.
std::string describe_parts(const FeedDensity& density) {
  // Chance alone moves the factor of a part by up to about 0.1.
  constexpr double clear_difference_in_factor = 0.3;
  constexpr std::size_t parts_per_outlier = 10;
  std::vector<double> parts_per_s;
  for (const DensityAtTime& part : density.over_time()) {
    if (part.events_per_s) parts_per_s.push_back(*part.events_per_s);
  }
  if (parts_per_s.empty()) return "";
  std::sort(parts_per_s.begin(), parts_per_s.end());
  const std::size_t outliers = parts_per_s.size() / parts_per_outlier;
  const double low_per_s = parts_per_s[outliers];
  const double high_per_s = parts_per_s[parts_per_s.size() - 1 - outliers];
  const double difference =
      density_factor({.events_per_s = high_per_s}) - density_factor({.events_per_s = low_per_s});
  if (difference < clear_difference_in_factor) return "";
  return fmt::format("; most parts range from {:g} to {}, so judge them apart with --from and --to",
                     rounded_density(low_per_s),
                     high_per_s == HUGE_VAL ? "steady" : format_number(rounded_density(high_per_s)));
}

}  // namespace

std::optional<DensityNeed> density_need(const MapRun& run) {
  if (!events_per_s_of(run.played()) || run.map.summary.audience_area_m2 == 0) return std::nullopt;
  DensityNeeds needs(run.setup());
  for (const Map& block : maps_of_blocks(run.map)) {
    const double area_m2 = area_per_point_m2(block);
    for (const MapPoint& point : block.points) {
      if (point.inside) needs.add(point.sweet, point.direct_envelopment, area_m2);
    }
  }
  return needs.result();
}

std::optional<DensityNeed> density_need(const ListeningSetup& setup, std::span<const Seat> seats) {
  if (!events_per_s_of(setup.scene())) return std::nullopt;
  DensityNeeds needs(setup);
  for (const Seat& seat : seats) needs.add(seat.sweet, seat.direct_envelopment, 1);
  return needs.result();
}

std::optional<double> enough_events_per_s(const MapRun& run) {
  const DensityNeed need = density_need(run).value_or(DensityNeed{});
  return need.steady_share > 0 ? std::optional(need.enough_events_per_s) : std::nullopt;
}

Json density_over_time(const FeedDensity& density) {
  Json columns{{"time_s", Json::array()}, {"events_per_s", Json::array()}};
  for (const DensityAtTime& part : density.over_time()) {
    if (!part.events_per_s) continue;
    columns["time_s"].push_back(part.time_s);
    columns["events_per_s"].push_back(part.events_per_s == HUGE_VAL ? Json() : Json(*part.events_per_s));
  }
  return columns;
}

std::string describe_need(const std::optional<DensityNeed>& need, const Scene& scene,
                          const std::string& whole) {
  if (!need) return "";
  if (need->steady_share == 0) {
    if (!is_noticeably_sparse(scene)) return "";
    return fmt::format(
        "More events alone would not be enough: even if it counts as steady, this sound envelops none of {}.",
        whole);
  }
  if (need->enough_events_per_s <= events_per_s_of(scene)) return "";
  const std::string share = need->steady_share == 1 ? "all" : "about " + describe_share(need->steady_share);
  if (need->enough_events_per_s > most_measured_events_per_s)
    return fmt::format("It would take steady sound to envelop {} of {}.", share, whole);
  return fmt::format(
      "About {:g} events a second would be enough to come near steady sound, which envelops {} of {}.",
      need->enough_events_per_s, share, whole);
}

std::string describe_density(const Scene& scene, const std::optional<FedScene>& fed) {
  const Scene& played = fed ? fed->scene() : scene;
  const std::optional<double> events_per_s = events_per_s_of(played);
  if (!events_per_s && !fed) return "";
  const std::string cost = events_per_s ? fmt::format(", which keeps {:.0f} % of the steady envelopment",
                                                      100 * density_factor(played.settings()))
                                        : "";
  const std::string given = events_per_s ? fmt::format("{:g} events a second", *events_per_s) : "steady";
  if (!fed) return given + cost;
  const FeedDensity of_file = fed->model().density();
  const std::optional<double> measured_per_s = of_file.events_per_s();
  if (!fed->model().has_measured_density)
    return fmt::format("{} as given{}; the file is {}", given, cost, describe_measured(measured_per_s));
  if (!measured_per_s) return "taken as steady, since the file is " + describe_measured(measured_per_s);
  return describe_measured(measured_per_s) + " as measured in the file" + cost + describe_parts(of_file);
}

}  // namespace dsfs::app
