#include "dsfs/optimize.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "apps/study/core/describe.hpp"
#include "apps/study/core/venue_file.hpp"
#include "apps/study/figures/map_figures.hpp"
#include "apps/study/output/outputs.hpp"
#include "apps/study/output/results.hpp"
#include "apps/study/output/room_results.hpp"
#include "apps/study/output/schedule.hpp"
#include "apps/study/report/html.hpp"
#include "apps/study/report/remedies.hpp"
#include "apps/study/report/sections.hpp"
#include "apps/study/tasks/installation.hpp"
#include "binaural/plan/optimize_design.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/groups.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/inspect.hpp"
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

/// The verdict and the grade, before and after. Where there are several blocks, each has one row.
Figure before_and_after(const std::string& name, const Scene& input, const Listener& listener,
                        const Optimization& result) {
  Figure figure{name, {}, result.before.blocks.size() > 1 ? 4 : 2};
  const ListenerSettings& jnd = listener.settings();
  const std::span<const Map> blocks_before = maps_of_blocks(result.before);
  const std::span<const Map> blocks_after = maps_of_blocks(result.after);
  for (std::size_t b = 0; b < blocks_before.size(); ++b) {
    const MapPlots before(blocks_before[b], input,
                          block_title(result.before, b, "before · " + describe(input, &listener)));
    const MapPlots after(blocks_after[b], result.scene, block_title(result.after, b, "after"));
    figure.plots.insert(figure.plots.end(),
                        {before.verdict(jnd), after.verdict(jnd), before.coloured("direct_envelopment", jnd),
                         after.coloured("direct_envelopment", jnd)});
  }
  return figure;
}

struct Optimized {
  Scene input;
  Listener listener;
  std::optional<Optimization> result;
  std::vector<AimAssessment> aims;  ///< Those of the result.
  bool moves_loudspeakers = false;  ///< Their aims or heights may change, and not only their gains.

  [[nodiscard]] Rows gains() const { return gain_rows(input.layout(), result.value().scene.layout()); }
  [[nodiscard]] std::string changes_text() const {
    return moves_loudspeakers ? schedule_text(result.value().scene, aims) + "\n" : format_table(gains(), 2);
  }
  [[nodiscard]] std::string changes_html() const {
    return moves_loudspeakers ? schedule_section(result.value().scene, aims)
                              : html::element("h2", "Gains") + html::table(gains());
  }
};

FreeParameters free_parameters_of(const Arguments& arguments, Warnings& warnings) {
  const Option word_of_list{.name = "--free", .value = "gains|aims|heights"};
  const Choices<bool FreeParameters::*> parameters{{"gains", &FreeParameters::gains},
                                                   {"aims", &FreeParameters::aims},
                                                   {"heights", &FreeParameters::heights}};
  FreeParameters free{.gains = false};
  for (const std::string& word : split(arguments.text("--free"), ',')) {
    const auto parameter = Value{word_of_list, std::string(trim(word))}.among(parameters);
    free.*parameter = true;
  }
  if (free.heights) {
    free.rules = rules_of(arguments, warnings);
    free.rules.heights_m = heights_of(arguments);
  } else if (free.aims) {
    free.rules.max_miss_deg = max_miss_deg_of(arguments);
  }

  const Venue& venue = arguments.venue();
  free.members = venue.only.empty() ? std::vector(venue.layout.loudspeakers.size(), true)
                                    : members_of(venue.layout, venue.only, "--only");
  arguments.note_use({"--only"});
  return free;
}

/// Says so if loudspeakers that serve the stage or the screen have turned or moved, and how to spare them.
Warnings check_frontal_system(const Venue& venue, const Scene& before, const Scene& after) {
  const std::vector<std::string> frontal = frontal_groups(before.layout());
  const std::vector<std::string> groups = groups_of(before.layout());
  const std::vector<Emitter> installed = emitters_of(before);
  const std::vector<Emitter> changed = emitters_of(after);
  const auto is_frontal = [&](const std::string& group) {
    return std::find(frontal.begin(), frontal.end(), group) != frontal.end();
  };
  std::vector<int> channels;
  for (std::size_t l = 0; l < groups.size(); ++l) {
    if (is_frontal(groups[l]) && !hang_alike(installed[l], changed[l]))
      channels.push_back(before.layout().loudspeakers[l].channel);
  }
  if (channels.empty()) return {};
  std::vector<std::string> others = venue.only.empty() ? group_names(before.layout()) : venue.only;
  std::erase_if(others, is_frontal);
  const std::string remedy = others.empty()
                                 ? "No other group was free, so leave aims and heights out of `free`"
                                 : fmt::format("`only: {}` spares them", join(others, ","));
  return {{code_of(WarningCode::front_changed),
           fmt::format("the search re-aimed or moved the {} loudspeakers on channel {}, which also serve the "
                       "stage or the screen. {}",
                       join(frontal, " and "), list_numbers(channels), remedy)}};
}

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
    outputs.write(target, format_layout_or_venue(arguments.venue(), result.scene, target, outcome.warnings));

  const std::string stem = target.stem().string();
  // A table alone would be read with the options that placed and aimed the input.
  if (const auto venue = target.parent_path() / (stem + ".dsfs");
      run.moves_loudspeakers && writes_layout(arguments) && venue != target && !outputs.is_input(venue))
    outputs.write(venue, format_layout_or_venue(arguments.venue(), result.scene, venue, outcome.warnings));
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
                       run.changes_html() + html::warnings_section(outcome.warnings)));
  }
  outcome.text += outputs.commit();
}

Outcome run_optimize(const Arguments& arguments) {
  const Venue& venue = arguments.venue();
  Outcome outcome{.warnings = venue.audience.warnings};
  FreeParameters free = free_parameters_of(arguments, outcome.warnings);
  OptimizeSettings settings{.map = map_settings_of(venue), .goal = OptimizeGoal::enveloped_area};
  if (free.gains) settings.max_gain_db = max_gain_db_of(arguments);
  const std::filesystem::path target = layout_target(arguments);
  const Outputs outputs(arguments.destination(target.parent_path()));
  const Scene input = scene_of(venue_for_search(arguments, outcome.warnings));
  const auto run = std::make_shared<Optimized>(Optimized{input, listener_of(venue.hearing)});
  if (writes_layout(arguments)) {
    // A format that cannot hold the layout fails before the search.
    Warnings ignored;
    outputs.check(target);
    format_layout_or_venue(venue, run->input, target, ignored);
  }
  if (!venue.audience.mapped_block.empty()) free.whole_audience = whole_audience_of(venue, run->input);
  settings.map.progress = arguments.progress();
  run->moves_loudspeakers = free.aims || free.heights;
  // Only for the gains of independent signals are the slopes known.
  const bool has_slopes = !run->moves_loudspeakers && venue.only.empty() && !has_correlated_feeds(run->input);
  const Optimization& result =
      run->result.emplace(has_slopes ? optimize_gains(run->input, run->listener, settings)
                                     : optimize_design(run->input, run->listener, settings, free));

  run->aims = assess_aims(result.scene, whole_audience_of(venue, result.scene));
  outcome.fields = {{"before", to_json(result.before.summary)},
                    {"after", to_json(result.after.summary)},
                    {"loudspeakers", loudspeakers_json(result.scene, run->aims)}};
  merge_warnings(outcome.warnings, result.warnings);
  merge_warnings(outcome.warnings, check_frontal_system(venue, run->input, result.scene));
  merge_warnings(outcome.warnings, check_aims(result.scene, run->aims));
  outcome.text = fmt::format("{}\nJudged at {}\n{}{}", describe(run->input, &run->listener),
                             describe_yaws(run->listener.settings()), run->changes_text(),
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
      "or a folder for both");
  return {"optimize",
          "Find the gains, aims and heights that envelop the most seats",
          {"optimize 5.1,radius=3 --source line -o better.csv",
           "optimize studio.json --room 180,0.3 --audience rect:3x2 -o studio-new.json"},
          layout_positional(),
          Options{{"--free", "gains,aims,heights", "What may change", "gains"}} + installation_options() +
              scene_options() + feeds_options() + listener_options() + map_options() + output,
          run_optimize,
          {{"--heights", "unless --free has heights"},
           {"--clearance", "unless --free has heights"},
           {"--avoid", "unless --free has heights"},
           {"--max-miss", "unless --free has aims or heights"},
           {"--max-gain-db", "unless --free has gains"}}};
}

}  // namespace dsfs::app
