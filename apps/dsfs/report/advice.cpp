#include <fmt/core.h>

#include <algorithm>

#include "apps/dsfs/cli/results.hpp"
#include "apps/dsfs/report/html.hpp"
#include "apps/dsfs/report/report.hpp"
#include "binaural/feeds/fed_model.hpp"
#include "binaural/map/cut.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::app {
namespace {

/// Counts of the audience's grid points that are not sweet.
struct Failures {
  double seats = 0;
  double by_ild = 0;
  double by_ic = 0;
  std::vector<double> by_strongest;  ///< For each loudspeaker, where its wave is the strongest.
};

Map map_of(const MapRun& run, const Scene& scene, const MapSettings& settings) {
  return run.fed ? compute_map(run.fed->model().played_by(scene), run.listener, settings)
                 : compute_map(scene, run.listener, settings);
}

/// On a grid over the audience alone, however small that is.
Failures count_failures(const MapRun& run) {
  const ListenerSettings& jnd = run.listener.settings();
  MapSettings settings = run.map.settings;
  settings.grid_points = run.fed || run.map.summary.sources > 150 ? 21 : 41;
  settings.extent = bounding_box(mapped_audience(settings));
  const Map map = map_of(run, run.scene, settings);
  const Scene& played = run.fed ? run.fed->scene() : run.scene;
  Failures failures{.by_strongest = std::vector<double>(run.scene.layout().loudspeakers.size())};
  for (std::size_t i = 0; i < map.points.size(); ++i) {
    const MapPoint& point = map.points[i];
    if (!point.inside || point.sweet) continue;
    failures.seats += 1;
    failures.by_ild += point.ild_db > jnd.ild_jnd_db ? 1 : 0;
    failures.by_ic += point.ic > jnd.ic_jnd ? 1 : 0;
    const std::vector<Arrival> arrivals = played.model().direct_arrivals(map.position_m(i));
    const auto strongest =
        std::max_element(arrivals.begin(), arrivals.end(),
                         [](const Arrival& a, const Arrival& b) { return a.power < b.power; });
    failures.by_strongest[strongest - arrivals.begin()] += 1;
  }
  return failures;
}

std::string limit_text(const MapRun& run) {
  const Failures failures = count_failures(run);
  if (run.map.summary.sweet_fraction > 0.9995)
    return "Nothing limits this layout: every seat of the audience is sweet.";
  if (failures.seats == 0) return "Only a sliver of the audience is not sweet.";
  const auto percent = [&](double count) { return 100 * count / failures.seats; };
  const auto [least, most] = std::minmax_element(failures.by_strongest.begin(), failures.by_strongest.end());
  const Loudspeaker& worst = run.scene.layout().loudspeakers[most - failures.by_strongest.begin()];
  return fmt::format(
      "{} limits this layout: of the seats that are not sweet, ILD fails at {:.0f} % and IC at {:.0f} %. "
      "The largest part lies near channel {}{}, at azimuth {}°, which is the strongest at {:.0f} % of "
      "them{}.",
      failures.by_ild >= failures.by_ic ? "The level difference" : "Coherence", percent(failures.by_ild),
      percent(failures.by_ic), worst.channel, worst.name.empty() ? "" : " (" + worst.name + ")",
      format_number(azimuth_deg(worst.position_m), 0), percent(*most),
      *least > 0.8 * *most && failures.by_strongest.size() > 1
          ? "; the other loudspeakers have almost as many"
          : "");
}

bool same_balance(const Scene& first, const Scene& second) {
  const auto& a = first.model().sources;
  const auto& b = second.model().sources;
  const double scale = first.model().power_at_origin / second.model().power_at_origin;
  return std::equal(a.begin(), a.end(), b.begin(), [&](const Source& x, const Source& y) {
    return x.model == y.model && x.beta == y.beta &&
           std::abs(x.variance - scale * y.variance) <= 0.01 * x.variance;
  });
}

using Alternative = std::pair<std::string, Scene>;

/// Leaves out those that come to the same as an earlier one.
std::vector<Alternative> alternatives(const Scene& scene) {
  std::vector<Alternative> found{{"As it is", scene}};
  const auto add = [&](const std::string& name, const SceneSettings& settings) {
    const Scene other(scene.layout(), settings);
    if (std::none_of(found.begin(), found.end(),
                     [&](const auto& one) { return same_balance(one.second, other); }))
      found.emplace_back(name, other);
  };
  SceneSettings settings = scene.settings();
  for (const auto& [name, rule] : {std::pair{"isotropic", GainRule::isotropic},
                                   {"ellipsoid", GainRule::ellipsoid},
                                   {"mode-match", GainRule::mode_match}}) {
    settings.gains = rule;
    add(fmt::format("With --gains {}", name), settings);
  }
  settings = {.source = SourceModel::line,
              .gains = scene.settings().gains,
              .directivity = settings.directivity,
              .critical_distance_m = settings.critical_distance_m};
  add("With line sources (--source line)", settings);
  settings.gains = GainRule::ellipsoid;
  add("With line sources and --gains ellipsoid", settings);
  return found;
}

}  // namespace

std::string advice_section(const MapRun& run) {
  const std::string heading = html::element("h2", "Advice");
  if (run.map.summary.audience_area_m2 == 0)
    return heading + html::element("p", "Name the seats with --audience to get advice.");
  MapSettings settings = run.map.settings;
  settings.grid_points = std::min(settings.grid_points, run.fed || run.map.summary.sources > 150 ? 21 : 41);
  std::vector<std::vector<std::string>> rows{
      {"Scene", "Sweet area (m²)", "Of the audience (%)", "Mean envelopment"}};
  for (const auto& [name, scene] : alternatives(run.scene)) {
    const MapSummary summary = rows.size() == 1 ? run.map.summary : map_of(run, scene, settings).summary;
    rows.push_back({name, fixed(summary.sweet_area_m2, 1), fixed(100 * summary.sweet_fraction, 0),
                    fixed(summary.mean_envelopment, 0)});
  }
  return heading + html::element("p", limit_text(run)) + html::table(rows) +
         html::element(
             "p",
             fmt::format("The changes were computed for {}, on a grid of {} "
                         "points a side. Line sources and "
                         "gain rules that are not listed would change nothing. To search for "
                         "better gains, run dsfs optimize.",
                         run.fed ? "the signals of --feeds" : "uncorrelated signals", settings.grid_points),
             "context");
}

}  // namespace dsfs::app
