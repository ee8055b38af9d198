#include "apps/study/report/advice.hpp"

#include <fmt/format.h>

#include <utility>

#include "apps/study/report/html.hpp"
#include "binaural/map/cut.hpp"
#include "binaural/map/grid.hpp"
#include "binaural/map/shares.hpp"
#include "binaural/optimize/guards.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::app {
namespace {

/// In merit: 1 % of the audience, or 1 point of the grade. A sample of the seats resolves no less.
constexpr double least_gain = 0.01;
constexpr double grade_points_per_merit = 100;

/// Judges changes on one sample of the seats. Where the map's own points in the audience are no more, it
/// takes those, so that a row's options give its figures again.
class Trial {
 public:
  Trial(const MapRun& run, std::size_t seats, const Progress& progress)
      : run_(run),
        settings_(cropped_to_audience(run.map.settings)),
        seats_(seats),
        guards_(guards_of_advice, run.setup().scene(), run.map) {
    settings_.progress = progress;
    as_it_is_ = summarise(run.setup());
    guards_.add_sample_of_unchanged(as_it_is_);
  }

  /// Returns the remedy's summary if it keeps the guards and adds at least `gain` in merit.
  [[nodiscard]] std::optional<MapSummary> summary_if_helpful(const Remedy& remedy, double gain) const {
    const ListeningSetup setup = run_.setup_of(remedy.scene.value());
    if (!guards_.allow_layout(setup.scene())) return std::nullopt;
    const MapSummary summary = with_grades_of_whole_map(summarise(setup));
    if (!is_better(summary, gain) || !guards_.allow_result(summary)) return std::nullopt;
    return summary;
  }

 private:
  [[nodiscard]] MapSummary summarise(const ListeningSetup& setup) const {
    const bool takes_grid = !setup.interferes() && settings_.blocks.empty() &&
                            std::cmp_less_equal(settings_.grid_points * settings_.grid_points, seats_);
    return takes_grid ? compute_map(setup, settings_).summary : sample_audience(setup, settings_, seats_);
  }

  /// Lets a sample's mean grades count from the whole map's, whose seats differ from the sample's.
  [[nodiscard]] MapSummary with_grades_of_whole_map(MapSummary summary) const {
    const MapSummary& whole = run_.map.summary;
    for (const auto grade :
         {&MapSummary::mean_envelopment, &MapSummary::mean_direct_envelopment, &MapSummary::mean_engulfment})
      summary.*grade = std::clamp(summary.*grade + whole.*grade - as_it_is_.*grade, 0.0, 100.0);
    return summary;
  }

  /// A change is better if it envelops more seats. While none is enveloped, a clearly higher direct
  /// envelopment counts too.
  [[nodiscard]] bool is_better(const MapSummary& changed, double gain) const {
    const MapSummary& whole = run_.map.summary;
    const double enveloped = std::max(whole.enveloped_fraction, as_it_is_.enveloped_fraction);
    if (changed.enveloped_fraction >= std::max(enveloped + gain, least_ranked_share)) return true;
    const double required_grade =
        whole.mean_direct_envelopment + grade_points_per_merit * (gain + least_gain);
    return enveloped < least_ranked_share && changed.mean_direct_envelopment >= required_grade;
  }

  const MapRun& run_;
  MapSettings settings_;
  std::size_t seats_;
  Guards guards_;
  MapSummary as_it_is_;
};

/// A stronger change must be clearly better than a milder one.
std::optional<Remedy> best_of(const Family& family, const Trial& trial) {
  std::optional<Remedy> best;
  for (const Remedy& remedy : family) {
    if (best && best->summary.enveloped_fraction + least_gain > 1) break;
    const std::optional<MapSummary> summary = trial.summary_if_helpful(remedy, 0);
    if (!summary) continue;
    if (best && merit_of(*summary) < merit_of(best->summary) + least_gain) continue;
    best = remedy;
    best->summary = *summary;
  }
  return best;
}

/// Continues the name of a change that clearly lowers the mean engulfment, and is empty for any other.
std::string cost_in_engulfment(const MapSummary& before, const MapSummary& after) {
  constexpr double negligible_points = 3;
  const double cost_points = before.mean_engulfment - after.mean_engulfment;
  if (cost_points <= negligible_points) return "";
  return fmt::format(", which costs {:.0f} points of engulfment", cost_points);
}

/// Returns the number of seats that give the advice's figures. Costly seats get a smaller sample.
std::size_t seats_for_deciding(const MapRun& run) {
  constexpr std::size_t usual_seats = 1700;
  constexpr std::size_t many_loudspeakers = 150;
  constexpr std::size_t seats_for_many_loudspeakers = 300;
  constexpr std::size_t most_interfering_seats = 2000;
  if (run.setup().interferes())
    return std::min(seats_for_interference(run.map.settings.grid_points), most_interfering_seats);
  return run.map.summary.sources > many_loudspeakers ? seats_for_many_loudspeakers : usual_seats;
}

std::size_t seats_for_screening(std::size_t deciding_seats) {
  constexpr std::size_t thinning = 5;
  constexpr std::size_t fewest = 100;
  constexpr std::size_t most = 300;
  return std::clamp(deciding_seats / thinning, fewest, most);
}

}  // namespace

// A few seats pick the best of each family, and more seats then give its figures.
Advice advise(const MapRun& run, const InstallationRules& rules, const Progress& progress) {
  const MapSummary& now = run.map.summary;
  if (now.audience_area_m2 == 0 || now.enveloped_fraction + least_gain > 1) return {};
  Advice advice{.seats = seats_for_deciding(run), .max_miss_deg = rules.max_miss_deg};

  const std::vector<Family> families = possible_remedies(run, rules);
  double done = 0;
  const Progress tick = [&](double /*of_sample*/) {
    if (progress) progress(done);
  };
  const Trial screening(run, seats_for_screening(advice.seats), tick);
  const Trial deciding(run, advice.seats, tick);
  for (const Family& family : families) {
    std::optional<Remedy> best = best_of(family, screening);
    if (best) {
      const std::optional<MapSummary> summary = deciding.summary_if_helpful(*best, least_gain);
      if (summary) {
        best->summary = *summary;
        best->name += cost_in_engulfment(now, *summary);
        advice.remedies.push_back(*best);
      }
    }
    done = std::min(1.0, done + 1 / static_cast<double>(families.size()));
  }

  auto& all = advice.remedies;
  std::stable_sort(all.begin(), all.end(), [](const Remedy& a, const Remedy& b) {
    return merit_of(a.summary) > merit_of(b.summary);
  });
  if (!all.empty() && all.front().summary.enveloped_fraction >= least_ranked_share)
    std::erase_if(
        all, [](const Remedy& remedy) { return remedy.summary.enveloped_fraction < least_ranked_share; });
  return advice;
}

std::string describe(const Remedy& remedy, bool in_room) {
  const MapSummary& then = remedy.summary;
  return remedy.name +
         (then.enveloped_fraction >= least_ranked_share
              ? fmt::format(", for {} enveloped", describe_share(then.enveloped_fraction))
              : fmt::format(", for a direct envelopment of {:.0f} but no enveloped seats yet",
                            then.mean_direct_envelopment)) +
         (in_room ? " at a direct share of " + describe_share(then.mean_direct_share) : "");
}

Json to_json(const Advice& advice) {
  Json rows = Json::array();
  for (const Remedy& remedy : advice.remedies) {
    rows.push_back({{"name", remedy.name},
                    {"options", remedy.options},
                    {"sweet_fraction", remedy.summary.sweet_fraction},
                    {"mean_envelopment", remedy.summary.mean_envelopment},
                    {"enveloped_fraction", remedy.summary.enveloped_fraction},
                    {"mean_direct_envelopment", remedy.summary.mean_direct_envelopment},
                    {"mean_direct_share", remedy.summary.mean_direct_share},
                    {"mean_engulfment", remedy.summary.mean_engulfment}});
  }
  return rows;
}

std::string advice_section(const MapRun& run, const Advice& advice) {
  const std::string heading = html::element("h2", "Advice");
  const MapSummary& now = run.map.summary;
  if (now.audience_area_m2 == 0)
    return heading + html::element("p", "Name the seats with --audience to get advice.");
  if (now.enveloped_fraction > 0.99) return heading + html::element("p", "There is nothing left to gain.");
  const std::string further =
      run.fed || has_correlated_feeds(run.scene) ? "" : "To search for better gains, run dsfs optimize.";
  if (advice.remedies.empty())
    return heading + html::element("p", "None of the usual changes helps here. " + further);

  std::vector<std::vector<std::string>> rows{
      {"Change", "Options", "Enveloped (%)", "Sweet (%)", "Direct envelopment", "Direct share (%)"}};
  const auto add = [&](const Remedy& remedy) {
    const MapSummary& then = remedy.summary;
    rows.push_back({remedy.name, join(remedy.options, " "), fixed_size(100 * then.enveloped_fraction, 0),
                    fixed_size(100 * then.sweet_fraction, 0), fixed(then.mean_direct_envelopment, 0),
                    fixed_size(100 * then.mean_direct_share, 0)});
  };
  std::for_each(advice.remedies.begin(), advice.remedies.end(), add);
  add({.name = "As it is", .summary = now});
  const std::string of_aims =
      advice.max_miss_deg >= any_miss_deg
          ? ""
          : fmt::format(
                "So are those after which a loudspeaker passes the audience by over {:g}°, or covers under "
                "{:g} % of the seats that it would if aimed across it, unless it did so before. ",
                advice.max_miss_deg, 100 * kept_part_of_coverage);
  return heading + html::table(rows) +
         html::element(
             "p",
             fmt::format("Each change was computed on its own{}, at up to {} seats. Changes that do not "
                         "help, that keep no more than {:g} % of the direct share or that cost over {:g} "
                         "points of envelopment are left out. {}{}",
                         run.fed ? " for the signals of --feeds" : "", advice.seats,
                         100 * kept_part_of_direct_share, most_envelopment_loss_points, of_aims, further),
             "context");
}

}  // namespace dsfs::app
