#include "apps/study/report/advice.hpp"

#include <fmt/format.h>

#include <utility>

#include "binaural/map/cut.hpp"
#include "binaural/map/grid.hpp"
#include "binaural/map/shares.hpp"

namespace dsfs::app {
namespace {

/// In merit: 1 % of the audience, or 1 point of the grade. A sample of the seats resolves no less.
constexpr double least_gain = 0.01;

/// Judges changes on one sample of the seats. Where the map's own points in the audience are no more, it
/// takes those, so that a row's options give its figures again.
class Trial {
 public:
  Trial(const MapRun& run, std::size_t seats, const Progress& progress)
      : run_(run), settings_(cropped_to_audience(run.map.settings)), seats_(seats) {
    settings_.progress = progress;
    as_it_is_ = summarise(run.setup());
  }

  /// Its means count from the whole map's, whose seats differ from the sample's.
  [[nodiscard]] MapSummary summary_of(const Remedy& remedy) const {
    MapSummary summary = summarise(run_.setup_of(remedy.scene.value()));
    const MapSummary& whole = run_.map.summary;
    for (const auto grade : {&MapSummary::mean_envelopment, &MapSummary::mean_direct_envelopment})
      summary.*grade = std::clamp(summary.*grade + whole.*grade - as_it_is_.*grade, 0.0, 100.0);
    return summary;
  }

  /// `gain` is the least that it must add in merit.
  [[nodiscard]] bool helps(const MapSummary& changed, double gain) const {
    const MapSummary& whole = run_.map.summary;
    const double enveloped = std::max(whole.enveloped_fraction, as_it_is_.enveloped_fraction);
    const bool is_better =
        changed.enveloped_fraction >= std::max(enveloped + gain, least_ranked_share) ||
        (enveloped < least_ranked_share &&
         changed.mean_direct_envelopment >= whole.mean_direct_envelopment + 100 * (gain + least_gain));
    return is_better && keeps_direct_share(whole, changed) && keeps_direct_share(as_it_is_, changed) &&
           changed.mean_envelopment >= whole.mean_envelopment - tolerated_loss_of_envelopment;
  }

 private:
  [[nodiscard]] MapSummary summarise(const ListeningSetup& setup) const {
    const bool takes_grid = !setup.interferes() && settings_.blocks.empty() &&
                            std::cmp_less_equal(settings_.grid_points * settings_.grid_points, seats_);
    return takes_grid ? compute_map(setup, settings_).summary : sample_audience(setup, settings_, seats_);
  }

  const MapRun& run_;
  MapSettings settings_;
  std::size_t seats_;
  MapSummary as_it_is_;
};

/// A stronger change must be clearly better than a milder one.
std::optional<Remedy> best_of(const Family& family, const Trial& trial) {
  std::optional<Remedy> best;
  for (Remedy remedy : family) {
    if (best && best->summary.enveloped_fraction + least_gain > 1) break;
    remedy.summary = trial.summary_of(remedy);
    if (trial.helps(remedy.summary, 0) &&
        (!best || merit_of(remedy.summary) >= merit_of(best->summary) + least_gain))
      best = remedy;
  }
  return best;
}

}  // namespace

// A few seats pick the best of each family, and more seats then give its figures.
Advice advise(const MapRun& run, const Progress& progress) {
  const MapSummary& now = run.map.summary;
  if (now.audience_area_m2 == 0 || now.enveloped_fraction + least_gain > 1) return {};
  Advice advice{.seats = now.sources > 150 ? 300U : 1700U};
  if (run.setup().interferes())
    advice.seats = std::min<std::size_t>(seats_for_interference(run.map.settings.grid_points), 2000);

  const std::vector<Family> families = possible_remedies(run);
  double done = 0;
  const Progress tick = [&](double /*of_sample*/) {
    if (progress) progress(done);
  };
  const Trial screening(run, std::clamp<std::size_t>(advice.seats / 5, 100, 300), tick);
  const Trial deciding(run, advice.seats, tick);
  for (const Family& family : families) {
    if (std::optional<Remedy> best = best_of(family, screening)) {
      best->summary = deciding.summary_of(*best);
      if (deciding.helps(best->summary, least_gain)) advice.remedies.push_back(*best);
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
                    {"mean_direct_share", remedy.summary.mean_direct_share}});
  }
  return rows;
}

}  // namespace dsfs::app
