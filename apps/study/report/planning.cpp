#include "apps/study/report/planning.hpp"

#include <fmt/format.h>

#include "apps/study/core/describe.hpp"
#include "apps/study/core/sizes.hpp"
#include "apps/study/core/venue_file.hpp"
#include "apps/study/figures/layout_figures.hpp"
#include "apps/study/figures/map_figures.hpp"
#include "apps/study/output/room_results.hpp"
#include "apps/study/output/schedule.hpp"
#include "apps/study/report/answer.hpp"
#include "apps/study/report/html.hpp"
#include "binaural/map/cut.hpp"
#include "binaural/map/shares.hpp"
#include "libdsfs/scene/inspect.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

double share_of(const PlannedVenue& plan) { return plan.run.map.summary.enveloped_fraction; }

// By Eyring's formula, T60 goes with 1 / ln(1 - alpha), and the critical distance with its inverse root.
Venue with_decay_times(Venue venue, double factor) {
  SceneSettings& scene = venue.scene;
  if (scene.critical_distance_m) *scene.critical_distance_m /= std::sqrt(factor);
  if (!scene.room) return venue;
  for (double& t60_s : scene.room->t60_s) t60_s *= factor;
  for (auto& [name, material] : scene.room->surfaces) {
    for (double& absorption : material.absorption) absorption = 1 - std::pow(1 - absorption, 1 / factor);
  }
  return venue;
}

/// On a sample of the seats, as a change from the plan's own share there.
std::vector<std::pair<std::string, double>> variants_of(const MapRun& run) {
  Venue other_head = run.venue;
  other_head.hearing.head = run.venue.hearing.head == "kemar" ? "sphere" : "kemar";
  std::vector<std::pair<std::string, Venue>> venues{{"other_head", other_head}};
  if (has_room(run.scene.settings()))
    venues.insert(venues.end(), {{"t60_shorter", with_decay_times(run.venue, 0.75)},
                                 {"t60_longer", with_decay_times(run.venue, 1.25)}});
  const auto sampled = [&](const ListeningSetup& setup) {
    return sample_audience(setup, run.map.settings, 1500).enveloped_fraction;
  };
  const double offset = run.map.summary.enveloped_fraction - sampled(run.setup());
  std::vector<std::pair<std::string, double>> shares;
  for (const auto& [name, venue] : venues) {
    try {
      shares.emplace_back(name, std::clamp(sampled(MapRun(venue).setup()) + offset, 0.0, 1.0));
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): a room may be too dry already, and its
                                   // field then stays out.
    }
  }
  return shares;
}

std::string answer_of(const Planning& planning) {
  const PlannedVenue& shown = planning.shown();
  if (planning.recommended() != nullptr)
    return fmt::format("{} loudspeakers reach the target of {}, and envelop {} of the seats", shown.count,
                       describe_share(planning.target), describe_share(share_of(shown)));
  return fmt::format("No count reaches the target of {}; {} loudspeakers envelop {} of the seats",
                     describe_share(planning.target), shown.count, describe_share(share_of(shown)));
}

std::string limit_of(const Planning& planning) {
  if (planning.recommended() != nullptr) return "";
  const auto& columns = planning.with_columns;
  return reason_text(planning.shown().run) +
         (columns ? fmt::format(
                        " With {} columns of {:g} m, {} would be enveloped; plan_{}_columns.dsfs has them.",
                        columns->count, columns->run.scene.layout().loudspeakers.back().length_m.value_or(0),
                        describe_share(share_of(*columns)), columns->count)
                  : "");
}

std::vector<std::vector<std::string>> count_rows(const Planning& planning) {
  std::vector<std::vector<std::string>> rows{
      {"Count", "Enveloped (%)", "Range (%)", "Evenly spaced (%)", "Direct share (%)"}};
  const std::array<std::pair<std::string, std::string>, 3> variants{
      {{"other_head",
        planning.shown().run.venue.hearing.head == "kemar" ? "Spherical head (%)" : "KEMAR (%)"},
       {"t60_shorter", "T60 −25 % (%)"},
       {"t60_longer", "T60 +25 % (%)"}}};
  for (const auto& variant : variants) rows[0].push_back(variant.second);
  const auto percent = [](double share) { return fixed_size(100 * share, 0); };
  for (const PlannedVenue& plan : planning.plans) {
    const MapSummary& summary = plan.run.map.summary;
    rows.push_back({std::to_string(plan.count), percent(share_of(plan)),
                    percent(summary.enveloped_range.low) + " to " + percent(summary.enveloped_range.high),
                    percent(plan.evenly_spaced.enveloped_fraction), percent(summary.mean_direct_share)});
    for (const auto& variant : variants) {
      const auto found = std::find_if(plan.variants.begin(), plan.variants.end(),
                                      [&](const auto& one) { return one.first == variant.first; });
      rows.back().push_back(found == plan.variants.end() ? "-" : percent(found->second));
    }
  }
  return rows;
}

Figure count_figure(const Planning& planning) {
  Plot plot{"Enveloped seats by the number of loudspeakers",
            {"planned loudspeakers", 0, planning.plans.back().count + 2.0},
            {"enveloped (% of the audience)", 0, 102}};
  Series ranges{"its range", {}, {series_colour(0), 1}};
  Path planned;
  Path even;
  for (const PlannedVenue& plan : planning.plans) {
    const auto count = static_cast<double>(plan.count);
    const ShareRange range = plan.run.map.summary.enveloped_range;
    ranges.paths.push_back({{count, 100 * range.low}, {count, 100 * range.high}});
    planned.push_back({count, 100 * share_of(plan)});
    even.push_back({count, 100 * plan.evenly_spaced.enveloped_fraction});
  }
  plot.series = {{"", {planned}, {series_colour(0), 1.8}},
                 {"", {even}, {series_colour(1), 1.2}},
                 {"planned", {planned}, {series_colour(0), 3.5}, Mark::dots},
                 ranges,
                 {"evenly spaced and aimed at the centre", {even}, {series_colour(1), 3}, Mark::dots}};
  plot.add_thresholds("target", {100 * planning.target});
  return {"counts", {plot}};
}

Json plan_json(const PlannedVenue& plan) {
  Json json{{"count", plan.count}};
  json.update(to_json(plan.run.map.summary));
  add_block_fields(plan.run.map, json);
  json["evenly_spaced"] = to_json(plan.evenly_spaced);
  for (const auto& [name, share] : plan.variants) json["enveloped_fraction_with"][name] = share;
  json["loudspeakers"] = loudspeakers_json(plan.run.scene, plan.run.aims);
  return json;
}

}  // namespace

const PlannedVenue* Planning::recommended() const {
  const auto found = std::find_if(plans.begin(), plans.end(),
                                  [&](const PlannedVenue& plan) { return share_of(plan) >= target; });
  return found == plans.end() ? nullptr : &*found;
}

const PlannedVenue& Planning::shown() const {
  if (recommended() != nullptr) return *recommended();
  double best = 0;
  for (const PlannedVenue& plan : plans) best = std::max(best, share_of(plan));
  return *std::find_if(plans.begin(), plans.end(),
                       [&](const PlannedVenue& plan) { return share_of(plan) >= best - 0.02; });
}

PlannedVenue assess_plan(int count, Venue venue, const MapSummary& evenly_spaced) {
  PlannedVenue plan{count, MapRun(std::move(venue)), evenly_spaced};
  plan.run.compute({});
  plan.variants = variants_of(plan.run);
  return plan;
}

Outcome outcome_of(const Planning& planning) {
  const PlannedVenue& shown = planning.shown();
  const std::string limit = limit_of(planning);
  Outcome outcome{
      {{"target", planning.target},
       {"recommended", planning.recommended() != nullptr ? Json(shown.count) : Json()},
       {"reason", limit}},
      fmt::format("{}.\n{}{}{}", answer_of(planning), limit.empty() ? "" : limit + "\n",
                  format_table(count_rows(planning), 1), schedule_text(shown.run.scene, shown.run.aims)),
      shown.run.map.warnings};
  for (const PlannedVenue& plan : planning.plans) outcome.fields["plans"].push_back(plan_json(plan));
  if (planning.with_columns) outcome.fields["with_columns"] = plan_json(*planning.with_columns);
  add_room_fields(shown.run.scene, outcome.fields);
  return outcome;
}

void add_plan_files(const Planning& planning, const Warnings& warnings, Outputs& outputs) {
  if (outputs.wants_figures() || outputs.wants("html") || outputs.wants("json") || outputs.wants("csv")) {
    for (const PlannedVenue& plan : planning.plans)
      outputs.write(outputs.folder() / fmt::format("plan_{}.dsfs", plan.count), venue_text(plan.run.venue));
    if (const auto& plan = planning.with_columns)
      outputs.write(outputs.folder() / fmt::format("plan_{}_columns.dsfs", plan->count),
                    venue_text(plan->run.venue));
  }
  if (!outputs.wants_figures() && !outputs.wants("html")) return;
  const MapRun& run = planning.shown().run;
  std::vector<Figure> figures{
      count_figure(planning), {"sweet", {}, run.map.blocks.size() > 1 ? 2 : 1}, layout_figure(run.scene)};
  add_verdict_plots(run.map, run.scene, describe(run.scene, &run.listener), run.listener.settings(),
                    figures[1]);
  const auto pngs = outputs.add_figures(figures, outputs.wants("html"));
  if (!outputs.wants("html")) return;
  outputs.add(
      "report.html",
      html::page("dsfs: a plan",
                 html::element("h1", answer_of(planning)) + html::element("p", limit_of(planning)) +
                     html::warnings_section(warnings) + html::table(count_rows(planning)) +
                     "<div class=\"figures\">\n" +
                     html::figure(pngs[0], "The enveloped share by count",
                                  "A range moves the thresholds by the model's own errors.") +
                     html::figure(pngs[1], "The enveloped seats",
                                  fmt::format("The plan with {} loudspeakers.", planning.shown().count)) +
                     "</div>\n" + html::element("h2", "Schedule") +
                     html::figure(pngs[2], "Plan and section", "") +
                     html::element("p",
                                   "Positions count from the central seat, with x to the front and y to the "
                                   "left. Aims count from the front, to the left.",
                                   "context") +
                     html::table(schedule_rows(run.scene, run.aims))));
}

}  // namespace dsfs::app
