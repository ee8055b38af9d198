#include <fmt/format.h>

#include <cmath>
#include <set>

#include "apps/study/core/describe.hpp"
#include "apps/study/core/variation.hpp"
#include "apps/study/figures/map_figures.hpp"
#include "apps/study/output/outputs.hpp"
#include "apps/study/output/results.hpp"
#include "apps/study/report/advice.hpp"
#include "apps/study/report/html.hpp"
#include "apps/study/tasks/options.hpp"
#include "binaural/cues/sparseness.hpp"
#include "binaural/feeds/fed_model.hpp"
#include "binaural/map/shares.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/scene/inspect.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

constexpr int most_scenes = 64;

/// Of runs that differ only in their count. Nothing while the largest count still gains.
std::optional<std::string> saturation_note(const std::string& name, std::vector<const MapRun*> runs,
                                           const Progress& progress) {
  constexpr double least_gain = 0.02;
  const auto count = [](const MapRun* run) { return run->map.summary.sources; };
  std::sort(runs.begin(), runs.end(), [&](auto* a, auto* b) { return count(a) < count(b); });
  double best = 0;
  for (const MapRun* run : runs) best = std::max(best, run->map.summary.enveloped_fraction);
  const MapRun& enough = **std::find_if(runs.begin(), runs.end(), [&](const MapRun* run) {
    return run->map.summary.enveloped_fraction >= best - std::min(least_gain, best / 4);
  });
  if (count(&enough) == count(runs.back()) || best < least_ranked_share || !has_only_points(enough.scene))
    return std::nullopt;

  std::string note = fmt::format("For {}, more than {} point sources no longer help", name, count(&enough));
  if (best > 0.99) return note + ": they envelop every seat.";
  std::vector<std::string> changes;
  for (const Remedy& remedy : advise(enough, {}, progress).remedies)
    changes.push_back(fmt::format("{} ({}).", describe(remedy, has_room(enough.scene.settings())),
                                  join(remedy.options, " ")));
  changes.resize(std::min<std::size_t>(changes.size(), 2));
  return note + ", since the nearest ones take over however many there are. " +
         (changes.empty()
              ? "Their level must fall more slowly with distance, as that of columns does (--source column)."
              : join(changes, " "));
}

std::vector<std::string> notes_on(const std::vector<NamedVenue>& variations, const std::vector<MapRun>& jobs,
                                  const Progress& progress) {
  std::map<std::string, std::vector<const MapRun*>> series;
  for (std::size_t i = 0; i < jobs.size(); ++i) series[variations[i].name_without_count].push_back(&jobs[i]);
  std::vector<std::string> notes;
  for (const auto& [name, runs] : series) {
    if (const auto note = saturation_note(name, runs, progress)) notes.push_back(*note);
  }
  return notes;
}

/// Up to three plots stand in one row, and more form about a square. A row holds all blocks of a scene.
int columns_for(std::size_t plots, std::size_t blocks) {
  constexpr std::size_t longest_single_row = 3;
  if (plots <= longest_single_row) return static_cast<int>(plots);
  const double scenes_in_row = std::ceil(std::sqrt(plots) / static_cast<double>(blocks));
  return static_cast<int>(scenes_in_row) * static_cast<int>(blocks);
}

using Rows = std::vector<std::vector<std::string>>;

/// Only if the sound of some scene is not steady.
void add_density_column(const std::vector<MapRun>& jobs, Rows& rows) {
  const auto is_steady = [](const MapRun& job) { return !events_per_s_of(job.played()); };
  if (std::all_of(jobs.begin(), jobs.end(), is_steady)) return;
  rows.front().emplace_back("events/s");
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    const std::optional<double> events_per_s = events_per_s_of(jobs[i].played());
    rows[i + 1].push_back(events_per_s ? format_number(*events_per_s, *events_per_s < 10 ? 1 : 0) : "steady");
  }
}

/// A decoder of a lower order blurs each event more, so the same passage then measures denser.
Warnings check_densities(const std::vector<MapRun>& jobs) {
  constexpr double negligible_difference_in_factor = 0.05;
  const auto is_measured = [](const MapRun& job) { return job.fed && job.fed->model().has_measured_density; };
  for (const MapRun& first : jobs) {
    for (const MapRun& second : jobs) {
      if (!is_measured(first) || !is_measured(second)) continue;
      const std::string& passage = first.fed.value().model().file;
      const double difference =
          density_factor(second.played().settings()) - density_factor(first.played().settings());
      if (passage != second.fed.value().model().file || difference < negligible_difference_in_factor)
        continue;
      return {{code_of(WarningCode::density_unchecked),
               passage + " measures denser in some scenes than in others, as it does where a decoder blurs "
                         "its events. No listeners have checked that this envelops more, so rank the scenes "
                         "at one density, with `events`"}};
    }
  }
  return {};
}

void write_comparison(const Figure& figure, const Rows& rows, const Arguments& arguments, Outcome& outcome) {
  Outputs outputs(arguments.destination());
  if (outputs.wants("json")) outputs.add("compare.json", to_json_file(outcome, arguments));
  outputs.add("compare.csv", records_to_csv(outcome.fields["scenes"]));
  const auto pngs = outputs.add_figures({figure}, outputs.wants("html"));
  if (outputs.wants("html")) {
    outputs.add("compare.html",
                html::page("dsfs: comparison",
                           html::element("h1", "Enveloped seats compared") +
                               html::list(outcome.fields["notes"].get<std::vector<std::string>>()) +
                               html::table(rows) + html::figure(pngs[0], "Enveloped and sweet seats", "") +
                               html::warnings_section(outcome.warnings)));
  }
  outcome.text += outputs.commit();
}

Outcome run_compare(const Arguments& arguments) {
  const Outputs outputs(arguments.destination());
  Outcome outcome;
  const std::vector<NamedVenue>& variations = arguments.venues();
  std::vector<MapRun> jobs;
  jobs.reserve(variations.size());
  for (const NamedVenue& one : variations) jobs.emplace_back(one.venue);

  Figure figure{"compare"};
  const bool draws = outputs.wants_figures() || outputs.wants("html") || arguments.keeps_work();
  std::vector<Warnings> warnings;
  Rows rows{verdict_headings()};
  rows[0].insert(rows[0].begin(), {"scene", "sources", "audience m²"});
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    const std::string& name = variations[i].name;
    MapRun& job = jobs[i];
    job.compute(arguments.progress(i, jobs.size() + 1));
    const MapSummary& summary = job.map.summary;
    Json scene{{"name", name}};
    scene.update(to_json(summary));
    scene["events_per_s"] = number_or_null(events_per_s_of(job.played()));
    outcome.fields["scenes"].push_back(scene);
    warnings.push_back(job.map.warnings);
    auto& row = rows.emplace_back(verdict_cells(summary));
    row.insert(row.begin(), {name, std::to_string(summary.sources), fixed_size(summary.audience_area_m2, 2)});
    if (draws) add_verdict_plots(job.map, job.scene, name, job.listener.settings(), figure);
    // Many large maps would not fit the memory.
    job.map.points = std::vector<MapPoint>();
    for (Map& block : job.map.blocks) block.points = std::vector<MapPoint>();
  }
  add_density_column(jobs, rows);
  outcome.warnings = warnings_of_all(variations, warnings);
  merge_warnings(outcome.warnings, check_densities(jobs));
  figure.columns = columns_for(figure.plots.size(), maps_of_blocks(jobs.front().map).size());
  const std::vector<std::string> notes =
      notes_on(variations, jobs, arguments.progress(jobs.size(), jobs.size() + 1));
  outcome.fields["notes"] = notes;

  std::set<std::string> judged;
  for (const MapRun& job : jobs) judged.insert(describe_yaws(job.listener.settings()));
  outcome.text = format_table(rows, 1) + (judged.size() == 1 ? "Judged at " + *judged.begin() + "\n" : "");
  for (const std::string& note : notes) outcome.text += note + "\n";
  outcome.write = [figure, rows](const Arguments& writing, Outcome& written) {
    write_comparison(figure, rows, writing, written);
  };
  return outcome;
}

}  // namespace

Command compare_command() {
  return {"compare",
          "Set several layouts or settings side by side, in one table and figure",
          {"compare ring:8 ring:12 7.1", "compare ring:12 --vary beta=0,0.5,1",
           "compare ring:4 --vary count=4,8 --vary source=point,line"},
          layout_positional(most_scenes),
          Options{vary_option()} + scene_options() + feeds_options() + listener_options() + map_options() +
              output_options(),
          run_compare,
          {},
          most_scenes};
}

}  // namespace dsfs::app
