#include <fmt/core.h>

#include <cmath>
#include <set>

#include "apps/study/core/describe.hpp"
#include "apps/study/core/variation.hpp"
#include "apps/study/figures/map_figures.hpp"
#include "apps/study/output/outputs.hpp"
#include "apps/study/output/results.hpp"
#include "apps/study/report/html.hpp"
#include "apps/study/tasks/options.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

constexpr int most_scenes = 64;

Outcome run_compare(const Arguments& arguments) {
  Outputs outputs(arguments.destination());
  Outcome outcome;
  std::vector<std::pair<std::string, MapRun>> jobs;
  for (const auto& [name, study] : arguments.variations(most_scenes)) jobs.emplace_back(name, study);
  Figure figure{
      "compare", {}, static_cast<int>(jobs.size() <= 3 ? jobs.size() : std::ceil(std::sqrt(jobs.size())))};
  const bool draws = outputs.wants_figures() || outputs.wants("html");
  std::vector<std::vector<std::string>> rows{{"scene", "sources", "audience m²", "sweet m²", "sweet %",
                                              "sweet radius m", "ψ ≥ 0.9 m²", "±1 dB radius m",
                                              "envelopment"}};
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    auto& [name, job] = jobs[i];
    job.compute(arguments.progress(i, jobs.size()));
    const Map map = std::move(job.map);
    const MapSummary& summary = map.summary;
    Json scene{{"name", name}};
    scene.update(to_json(summary));
    outcome.fields["scenes"].push_back(scene);
    merge_warnings(outcome.warnings, map.warnings);
    const auto sweet = sweet_cells(summary);
    rows.push_back({name, std::to_string(summary.sources), fixed_size(summary.audience_area_m2, 2), sweet[0],
                    sweet[1], sweet[2], fixed_size(summary.diffuse_area_m2, 2),
                    fixed_size(summary.level_radius_m, 2), fixed(summary.mean_envelopment, 0)});
    if (draws) figure.plots.push_back(MapPlots(map, job.scene, name).sweet_area(job.listener.settings()));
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
  std::set<std::string> judged;
  for (const auto& job : jobs) judged.insert(describe_yaws(job.second.listener.settings()));
  outcome.text = format_table(rows, 1) + (judged.size() == 1 ? "Judged at " + *judged.begin() + "\n" : "") +
                 outputs.commit();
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
          run_compare};
}

}  // namespace dsfs::app
