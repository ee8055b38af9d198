#include "dsfs/optimize.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "apps/study/core/describe.hpp"
#include "apps/study/core/venue.hpp"
#include "apps/study/figures/map_figures.hpp"
#include "apps/study/output/outputs.hpp"
#include "apps/study/output/results.hpp"
#include "apps/study/report/html.hpp"
#include "apps/study/tasks/options.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

using Rows = std::vector<std::vector<std::string>>;

Rows area_rows(const Optimization& result) {
  Rows rows{verdict_headings(), verdict_cells(result.before.summary), verdict_cells(result.after.summary)};
  const std::array names{"", "before", "after"};
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i].emplace(rows[i].begin(), names[i]);
  return rows;
}

Rows gain_rows(const Layout& before, const Layout& after) {
  const auto level = [](double gain) { return gain > 0 ? fixed(amplitude_to_db(gain), 1) : "muted"; };
  Rows rows{{"channel", "name", "before dB", "after dB"}};
  for (std::size_t i = 0; i < before.loudspeakers.size(); ++i) {
    const Loudspeaker& one = before.loudspeakers[i];
    rows.push_back(
        {std::to_string(one.channel), one.name, level(one.gain), level(after.loudspeakers[i].gain)});
  }
  return rows;
}

Figure before_and_after(const std::string& name, const Scene& input, const Listener& listener,
                        const Optimization& result) {
  const MapPlots before(result.before, input, "before · " + describe(input, &listener));
  const MapPlots after(result.after, result.scene, "after");
  const ListenerSettings& jnd = listener.settings();
  return {name,
          {before.verdict(jnd), after.verdict(jnd), before.coloured("direct_envelopment", jnd),
           after.coloured("direct_envelopment", jnd)},
          2};
}

struct Optimized {
  Study study;  ///< Self-contained.
  Scene input;
  Listener listener;
  std::optional<Optimization> result;
};

/// -o names the layout's file, or a folder for it.
std::filesystem::path layout_target(const Arguments& arguments) {
  const std::filesystem::path output = arguments.text("--output");
  return names_file(output) ? output : output / "optimized.csv";
}

bool writes_layout(const Arguments& arguments) {
  return names_file(arguments.text("--output")) || arguments.text("--outputs") != "none";
}

void write_optimized(const Optimized& run, const Arguments& arguments, Outcome& outcome) {
  const Optimization& result = run.result.value();
  const std::filesystem::path target = layout_target(arguments);
  Outputs outputs(arguments.destination(target.parent_path()));
  if (writes_layout(arguments))
    outputs.write(target, format_layout_or_venue(run.study, result.scene, target, outcome.warnings));

  const std::string stem = target.stem().string();
  if (outputs.wants("json")) outputs.add(stem + "-summary.json", to_json_file(outcome, arguments));
  const auto pngs = outputs.add_figures({before_and_after(stem + "-maps", run.input, run.listener, result)},
                                        outputs.wants("html"));
  if (outputs.wants("html")) {
    outputs.add(
        stem + "-report.html",
        html::page("dsfs: optimised gains",
                   html::element("p", describe(run.input, &run.listener), "context") +
                       html::element("h1", "The enveloped seats before and after") +
                       html::table(area_rows(result)) + html::figure(pngs[0], "Maps before and after", "") +
                       html::element("h2", "Gains") +
                       html::table(gain_rows(run.input.layout(), result.scene.layout())) +
                       html::warnings_section(outcome.warnings)));
  }
  outcome.text += outputs.commit();
}

Outcome run_optimize(const Arguments& arguments) {
  Outcome outcome;
  const Study& study = arguments.study();
  OptimizeSettings settings{arguments.number("--max-gain-db", {0, 30}),
                            map_settings_of(study, outcome.warnings), OptimizeGoal::enveloped_area};
  const std::filesystem::path target = layout_target(arguments);
  const Outputs outputs(arguments.destination(target.parent_path()));
  const auto run =
      std::make_shared<Optimized>(Optimized{self_contained(study), scene_of(study), listener_of(study)});
  if (writes_layout(arguments)) {
    // A format that cannot hold the layout fails before the search.
    Warnings ignored;
    outputs.check(target);
    format_layout_or_venue(run->study, run->input, target, ignored);
  }
  settings.map.progress = arguments.progress();
  const Optimization& result = run->result.emplace(optimize_gains(run->input, run->listener, settings));

  outcome.fields = {{"before", to_json(result.before.summary)},
                    {"after", to_json(result.after.summary)},
                    {"loudspeakers", to_json(result.scene.layout().loudspeakers)}};
  merge_warnings(outcome.warnings, result.warnings);
  warn_of_unused_feeds(study, outcome.warnings);
  outcome.text = fmt::format("{}\nJudged at {}\n{}{}", describe(run->input, &run->listener),
                             describe_yaws(run->listener.settings()),
                             format_table(gain_rows(run->input.layout(), result.scene.layout()), 2),
                             format_table(area_rows(result), 1));
  outcome.write = [run](const Arguments& writing, Outcome& written) {
    write_optimized(*run, writing, written);
  };
  return outcome;
}

}  // namespace

Command optimize_command() {
  const Options output = folder_or_file_options(
      "A .csv, .json (IEM), .yaml (EBU ADM renderer) or .dsfs file for the layout, with\nthe maps beside it; "
      "or a "
      "folder for both");
  return {"optimize",
          "Find the gains that envelop the most seats",
          {"optimize 5.1,radius=3 --source line -o better.csv",
           "optimize studio.json --room 180,0.3 --audience rect:3x2 -o studio-new.json"},
          layout_positional(),
          Options{{"--max-gain-db", "DB", "The gains span at most twice this", "6"}} + scene_options() +
              listener_options() + map_options() + output,
          run_optimize};
}

}  // namespace dsfs::app
