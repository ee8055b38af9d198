#include "apps/study/report/advice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "apps/study/core/option_row.hpp"
#include "binaural/cues/grades.hpp"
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

Failures count_failures(const MapRun& run, const Map& map) {
  const ListenerSettings& jnd = run.listener.settings();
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

std::string limit_text(const MapRun& run, const Map& close) {
  const Failures failures = count_failures(run, close);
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

/// Ways to do one thing, of which only the best is shown.
using Family = std::vector<Remedy>;

Family tilts(const Scene& scene) {
  const auto& sources = scene.model().sources;
  if (std::all_of(sources.begin(), sources.end(),
                  [](const Source& one) { return one.radiator->is_omnidirectional(); }))
    return {};
  Family family;
  for (const int angle_deg : {20, 40, 60})
    family.push_back({fmt::format("Tilt the loudspeakers {}° up", angle_deg),
                      {"--aim-elevation", std::to_string(angle_deg)}});
  return family;
}

Family raises(const MapRun& run) {
  double radius_m = 0;
  for (const Source& source : run.scene.model().sources)
    radius_m += norm(source.position_m) / static_cast<double>(run.map.summary.sources);
  Family family;
  for (const double share : {0.1, 0.2, 0.4}) {
    const double lift_m = std::max(0.1, std::round(10 * share * radius_m) / 10);
    family.push_back({fmt::format("Raise the loudspeakers by {:g} m", lift_m),
                      {"--raise", format_number(run.study.placement.raise_m + lift_m)}});
  }
  return family;
}

/// Only lengths that fit between the floor and the ceiling.
Family columns(const Scene::Model& scene) {
  Family family;
  for (const int length_m : {1, 2}) {
    const auto fits = [&](const Source& one) {
      const Vec3 half_m = length_m / 2.0 * one.up;
      return one.kind->model == SourceModel::point && one.beta == 1 &&
             (!scene.walls || !at_ear_height(one.position_m) ||
              (scene.walls->hold(one.position_m + half_m) && scene.walls->hold(one.position_m - half_m)));
    };
    if (std::all_of(scene.sources.begin(), scene.sources.end(), fits))
      family.push_back({fmt::format("Use columns of {} m", length_m),
                        {"--source", "column", "--length", std::to_string(length_m)}});
  }
  return family;
}

Family dampings(const SceneSettings& settings) {
  if (!settings.room) return {};
  Family family;
  for (const int percent : {25, 50}) {
    Room room = *settings.room;
    for (double& t60_s : room.t60_s) t60_s = std::round(t60_s * (100 - percent) * 10) / 1000;
    family.push_back(
        {fmt::format("Damp the room until T60 is {} % shorter", percent), {"--room", to_text(room)}});
  }
  return family;
}

std::vector<Family> families(const MapRun& run) {
  std::vector<Family> all{tilts(run.scene), raises(run), columns(run.scene.model()),
                          dampings(run.scene.settings())};
  for (const char* rule : {"isotropic", "ellipsoid", "mode-match"})
    all.push_back({{fmt::format("Use the paper's {} gains", rule), {"--gains", rule}}});
  if (!run.scene.settings().room && run.scene.settings().source != SourceModel::line &&
      !run.scene.settings().beta)
    all.push_back({{"Use the paper's ideal line sources", {"--source", "line"}}});
  if (run.scene.model().mixing && !run.fed)
    all.push_back({{"Give each loudspeaker a signal of its own", {"--playback", "independent"}}});
  return all;
}

/// Nothing where the change is not possible, as for a loudspeaker that would pass the ceiling.
std::optional<Scene> changed_scene(Study study, const std::vector<std::string>& options) try {
  for (std::size_t i = 0; i < options.size(); i += 2) set_option(study, options[i], options[i + 1]);
  return scene_of(study);
} catch (const InputError&) {
  return std::nullopt;
}

bool same_balance(const Scene& first, const Scene& second) {
  const auto& a = first.model().sources;
  const auto& b = second.model().sources;
  const double scale = first.model().power_at_origin / second.model().power_at_origin;
  return std::equal(a.begin(), a.end(), b.begin(), [&](const Source& x, const Source& y) {
    return std::abs(x.variance - scale * y.variance) <= 0.01 * x.variance;
  });
}

/// A small grid over the audience alone. Where the map's own points there are few enough, and not too few,
/// it takes those, so that a row's options give its numbers again exactly.
MapSettings close_settings(const MapRun& run) {
  constexpr int fewest_points = 10;
  MapSettings settings = run.map.settings;
  const int all = settings.grid_points;
  const Vec2 low = settings.extent.value().low_m;
  const Vec2 high = settings.extent.value().high_m;
  const Vec2 step_m{(high.x - low.x) / (all - 1), (high.y - low.y) / (all - 1)};
  settings.grid_points = run.map.summary.sources > 150 ? 15 : run.fed || run.scene.model().mixing ? 25 : 41;
  Extent box = bounding_box(mapped_audience(settings));
  const auto place = [&](Vec2 point_m, double Vec2::*axis) {
    return (point_m.*axis - low.*axis) / step_m.*axis;
  };
  int points = 0;
  for (const auto axis : {&Vec2::x, &Vec2::y})
    points = std::max(points, 1 + static_cast<int>(std::ceil(place(box.high_m, axis) - 1e-9) -
                                                   std::floor(place(box.low_m, axis) + 1e-9)));
  if (points >= fewest_points && points <= settings.grid_points) {
    settings.grid_points = points;
    for (const auto axis : {&Vec2::x, &Vec2::y}) {
      const double first = std::min<double>(std::floor(place(box.low_m, axis) + 1e-9), all - points);
      box.low_m.*axis = low.*axis + first * step_m.*axis;
      box.high_m.*axis = box.low_m.*axis + (points - 1) * step_m.*axis;
    }
  }
  settings.extent = box;
  return settings;
}

}  // namespace

Advice advise(const MapRun& run, const Progress& progress) {
  if (run.map.summary.audience_area_m2 == 0) return {"Name the seats with --audience to get advice."};
  MapSettings settings = close_settings(run);
  const Map close = run.map_of(run.scene, settings);
  Advice advice{limit_text(run, close), {}, settings.grid_points};
  constexpr double least_gain = 0.01;  // Of the audience; the small grid resolves no less.
  const double to_beat = std::max(close.summary.sweet_fraction, run.map.summary.sweet_fraction) + least_gain;
  // The grids differ in their seats, so a remedy's grade counts from the whole map's.
  const double grade_offset = run.map.summary.mean_envelopment - close.summary.mean_envelopment;

  const std::vector<Family> all = to_beat <= 1 ? families(run) : std::vector<Family>{};
  std::vector<Scene> balances{run.scene};
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (progress)
      settings.progress = [&](double /*done*/) {
        progress(static_cast<double>(i) / static_cast<double>(all.size()));
      };
    std::optional<Remedy> best;
    for (Remedy remedy : all[i]) {
      const std::optional<Scene> scene = changed_scene(run.study, remedy.options);
      if (!scene || (best && best->summary.sweet_fraction + least_gain > 1)) continue;
      if (remedy.options[0] == "--gains") {
        if (std::any_of(balances.begin(), balances.end(),
                        [&](const Scene& known) { return same_balance(known, *scene); }))
          continue;
        balances.push_back(*scene);
      }
      remedy.summary = run.map_of(*scene, settings).summary;
      remedy.summary.mean_envelopment =
          std::clamp(remedy.summary.mean_envelopment + grade_offset, 0.0, 100.0);
      const bool keeps_grade =
          remedy.summary.mean_envelopment >= run.map.summary.mean_envelopment - tolerated_loss_of_envelopment;
      if (keeps_grade &&
          remedy.summary.sweet_fraction >= (best ? best->summary.sweet_fraction + least_gain : to_beat))
        best = remedy;
    }
    if (best) advice.remedies.push_back(*best);
  }
  std::stable_sort(advice.remedies.begin(), advice.remedies.end(), [](const Remedy& a, const Remedy& b) {
    return a.summary.sweet_fraction > b.summary.sweet_fraction;
  });
  return advice;
}

Json to_json(const Advice& advice) {
  Json rows = Json::array();
  for (const Remedy& remedy : advice.remedies) {
    rows.push_back({{"name", remedy.name},
                    {"options", remedy.options},
                    {"sweet_fraction", remedy.summary.sweet_fraction},
                    {"mean_envelopment", remedy.summary.mean_envelopment}});
  }
  return rows;
}

}  // namespace dsfs::app
