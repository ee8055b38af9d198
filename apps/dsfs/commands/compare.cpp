#include <fmt/core.h>

#include "apps/dsfs/cli/options.hpp"
#include "apps/dsfs/cli/outputs.hpp"
#include "apps/dsfs/cli/progress.hpp"
#include "apps/dsfs/cli/results.hpp"
#include "apps/dsfs/cli/variation.hpp"
#include "apps/dsfs/figures/map_figures.hpp"
#include "apps/dsfs/report/html.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

constexpr int most_scenes = 64;

struct Job {
  std::string name;
  Scene scene;
  Listener listener;
  MapSettings settings;
};

/// Reads every input before the first map, so that a fault shows at once. Equal listeners share their tables.
std::vector<Job> prepare(const Arguments& arguments, Warnings& warnings) {
  std::map<std::vector<std::string>, Listener> listeners;
  std::vector<Job> jobs;
  for (const auto& [name, varied] : variations(arguments, most_scenes)) {
    std::vector<std::string> key;
    for (const Option& option : listener_options())
      key.push_back(varied.given(option.name) ? varied.text(option.name) : "");
    const MapSettings settings = map_settings(varied, warnings);
    const Scene scene = make_scene(varied, varied.positionals[0]);
    if (!listeners.contains(key)) listeners.emplace(key, make_listener(varied));
    jobs.push_back({name, scene, listeners.at(key), settings});
  }
  return jobs;
}

Outcome run_compare(const Arguments& arguments) {
  Outputs outputs(arguments);
  Outcome outcome;
  std::vector<Job> jobs = prepare(arguments, outcome.warnings);
  ProgressBar bar("Mapping");
  Figure figure{
      "compare", {}, static_cast<int>(jobs.size() <= 3 ? jobs.size() : std::ceil(std::sqrt(jobs.size())))};
  const bool draws = outputs.wants_figures() || outputs.wants("html");
  std::vector<std::vector<std::string>> rows{{"scene", "sources", "audience m²", "sweet m²", "sweet %",
                                              "sweet radius m", "ψ ≥ 0.9 m²", "±1 dB radius m",
                                              "envelopment"}};
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    Job& job = jobs[i];
    job.settings.progress = bar.callback(i, jobs.size());
    const Map map = compute_map(job.scene, job.listener, job.settings);
    const MapSummary& summary = map.summary;
    Json scene{{"name", job.name}};
    scene.update(to_json(summary));
    outcome.fields["scenes"].push_back(scene);
    merge_warnings(outcome.warnings, map.warnings);
    rows.push_back({job.name, std::to_string(summary.sources), fixed(summary.audience_area_m2, 2),
                    fixed(summary.sweet_area_m2, 2), fixed(100 * summary.sweet_fraction, 0),
                    fixed(summary.sweet_radius_m, 2), fixed(summary.diffuse_area_m2, 2),
                    fixed(summary.level_radius_m, 2), fixed(summary.mean_envelopment, 0)});
    if (draws) figure.plots.push_back(MapPlots(map, job.scene, job.name).sweet_area(job.listener.settings()));
  }

  outputs.add("compare.json", to_json_file(outcome, arguments));
  outputs.add("compare.csv", records_to_csv(outcome.fields["scenes"]));
  const auto pngs = outputs.add_figures({figure}, outputs.wants("html"));
  if (outputs.wants("html")) {
    outputs.add("compare.html", html::page("dsfs: comparison", html::element("h1", "Sweet areas compared") +
                                                                   html::table(rows) +
                                                                   html::figure(pngs[0], "Sweet areas", "") +
                                                                   html::warnings_section(outcome.warnings)));
  }
  outcome.text = format_table(rows, 1) + outputs.commit();
  return outcome;
}

}  // namespace

Command compare_command() {
  return {"compare",
          "Set several layouts or settings side by side, in one table and figure",
          {"compare ring:8 ring:12 7.1", "compare ring:12 --vary beta=0,0.5,1",
           "compare ring:4 --vary count=4,8 --vary source=point,line"},
          layout_positional(most_scenes),
          Options{vary_option()} + scene_options() + listener_options() + map_options() + output_options(),
          run_compare};
}

}  // namespace dsfs::app
