#include <fmt/format.h>

#include <set>

#include "apps/study/core/scopes.hpp"
#include "apps/study/report/planning.hpp"
#include "apps/study/tasks/options.hpp"
#include "binaural/map/grid.hpp"
#include "binaural/plan/optimize_design.hpp"
#include "binaural/plan/planner.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

std::set<int> counts_of(const Arguments& arguments) {
  if (!arguments.given("--count"))
    throw InputError("plan needs the numbers of loudspeakers to try, as in --count 8,12,20");
  std::set<int> counts;
  for (const std::string& word : split(arguments.text("--count"), ','))
    counts.insert(read_integer(word, "--count", {1, limits::planned_loudspeakers}));
  if (counts.size() > 8) arguments.reject("--count", "is over the limit of 8 counts");
  return counts;
}

Polygon path_of(const Arguments& arguments) {
  if (arguments.text("--along") == "walls") return {};
  Study as_plan = arguments.study();
  as_plan.scene.room.emplace();
  for (const std::string& corner : split(arguments.text("--along"), ';')) {
    const auto xy = read_numbers(corner, ',', {2, 2}, "--along", "X,Y", {-1e7, 1e7});
    as_plan.scene.room->plan_m.push_back({xy[0], xy[1]});
  }
  return room_of(as_plan).value().plan_m;
}

/// Self-contained, with every option written into its loudspeakers. The last of them stands for the new ones.
Study with_a_new_loudspeaker(Study study) {
  const bool has_layout =
      study.loudspeakers ? !study.loudspeakers->loudspeakers.empty() : !study.layout.empty();
  if (!has_layout) study.loudspeakers = Layout{"plan", {{.position_m = {1, 0, 0}, .channel = 1}}};
  study = self_contained(study);
  Layout& layout = study.loudspeakers.value();
  if (!has_layout) layout = {"plan"};
  layout.loudspeakers.push_back({.position_m = {1, 0, 0}, .group = new_group});
  return with_scopes_applied(study);
}

PlanSettings brief_of(Study& study, const Arguments& arguments, Warnings& warnings) {
  Layout& given = study.loudspeakers.value();
  PlanSettings brief{.kind = given.loudspeakers.back(),
                     .path_m = path_of(arguments),
                     .heights_m = heights_of(arguments),
                     .max_gain_db = arguments.number("--max-gain-db", {0, 30})};
  brief.kind.group = "planned";
  brief.kind.aim.reset();
  if (brief.kind.source == SourceModel::column && !brief.kind.length_m)
    throw InputError("the planned columns need their length; give --length");
  given.loudspeakers.pop_back();
  if (!given.loudspeakers.empty() && study.scene.gains != GainRule::file) {
    const Scene scene = scene_of(study);
    for (std::size_t l = 0; l < given.loudspeakers.size(); ++l)
      given.loudspeakers[l].gain = scene.layout().loudspeakers[l].gain;
  }
  set_option(study, "--gains", "");
  study.feeds.clear();
  remove_warnings(given.warnings, WarningCode::origin_outside);
  remove_warnings(given.warnings, WarningCode::origin_below);
  brief.map = map_settings_of(study, warnings);
  if (brief.map.audience_m.empty()) {
    study.map.audience_m = brief.map.audience_m =
        given.loudspeakers.empty() ? Polygon{} : floor_plan_hull(given);
    if (brief.map.audience_m.empty() || !polygon_contains(brief.map.audience_m, {}))
      throw InputError("plan needs the seats, as in --audience rect:12x10");
  }
  brief.given = given;
  brief.scene = study.scene;
  brief.scene.room = room_of(study);
  if (get_option(study, "--playback").empty()) brief.scene.playback.reset();
  return brief;
}

PlannedVenue assessed(Study study, const Plan& plan) {
  const Warnings of_layout = study.loudspeakers.value().warnings;
  study.loudspeakers = plan.best.scene.layout();
  study.loudspeakers->warnings = of_layout;
  return assess_plan(plan.count, study, plan.evenly_spaced);
}

/// Nothing where columns do not fit.
std::optional<PlannedVenue> try_columns(const Study& study, PlanSettings brief, int count,
                                        const Progress& progress) {
  brief.kind.source = SourceModel::column;
  for (const double length_m : {1.0, 0.5}) {
    brief.kind.length_m = length_m;
    try {
      return assessed(study, Planner(brief, listener_of(study)).plan(count, nullptr, 4, progress));
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): a shorter one may fit.
    }
  }
  return std::nullopt;
}

Outcome run_plan(const Arguments& arguments) {
  const std::set<int> counts = counts_of(arguments);
  const auto planning = std::make_shared<Planning>(Planning{.target = arguments.number("--target", {0, 1})});
  arguments.check_destination();
  Warnings warnings;
  warn_of_unused_feeds(arguments.study(), warnings);
  Study study = with_a_new_loudspeaker(arguments.study());
  const PlanSettings brief = brief_of(study, arguments, warnings);
  const Planner planner(brief, listener_of(study));
  planner.require_space_for(*counts.rbegin());
  const bool has_points = brief.kind.source.value_or(SourceModel::point) == SourceModel::point;
  const std::size_t parts = counts.size() + (has_points ? 1 : 0);
  std::optional<Plan> last;
  for (const int count : counts) {
    last =
        planner.plan(count, last ? &*last : nullptr, 10, arguments.progress(planning->plans.size(), parts));
    planning->plans.push_back(assessed(study, *last));
  }
  if (planning->recommended() == nullptr && has_points)
    planning->with_columns =
        try_columns(study, brief, planning->shown().count, arguments.progress(counts.size(), parts));
  Outcome outcome = outcome_of(*planning);
  merge_warnings(outcome.warnings, warnings);
  outcome.write = [planning](const Arguments& writing, Outcome& written) {
    Outputs outputs(writing.destination());
    if (outputs.wants("json")) outputs.add("summary.json", to_json_file(written, writing));
    add_plan_files(*planning, written.warnings, outputs);
    written.text += outputs.commit();
  };
  return outcome;
}

}  // namespace

Command plan_command() {
  Task::Inputs inputs = layout_positional();
  inputs.least = 0;
  Options of_scene = scene_options();
  // The plan finds these itself.
  std::erase_if(of_scene, [](const Option& one) {
    return one.name == "--only" || one.name == "--aim" || one.name == "--aim-elevation" ||
           one.name == "--raise";
  });
  return {"plan",
          "Find how many loudspeakers to add, where to hang them and how to aim them",
          {"plan --room 12x9x4,0.6 --audience rect:7x5 --count 6,8",
           "plan stereo,radius=2 --room 6x5x3,0.3 --audience rect:2x2 --count 4 --target 0.6"},
          inputs,
          Options{{"--count", "N,N,…", "The numbers of loudspeakers to try"},
                  {"--along", "walls|X,Y;X,Y;…", "Where they may hang: 0.2 m off the walls, or on a path (m)",
                   "walls"},
                  {"--target", "F", "The enveloped share that is enough", "0.8"}} +
              installation_options() + of_scene + listener_options() + map_options() + output_options(),
          run_plan};
}

}  // namespace dsfs::app
