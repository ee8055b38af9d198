#include <fmt/format.h>

#include <set>

#include "apps/study/report/planning.hpp"
#include "apps/study/tasks/installation.hpp"
#include "binaural/map/audience_curve.hpp"
#include "binaural/map/grid.hpp"
#include "binaural/plan/planner.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/room/shapes.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

constexpr std::size_t most_counts = 8;
constexpr int search_rounds = 10;
constexpr int search_rounds_for_columns = 4;

std::set<int> counts_of(const Arguments& arguments) {
  if (!arguments.given("--count"))
    throw InputError("plan needs the numbers of loudspeakers to try, as in --count 8,12,20");
  std::set<int> counts;
  for (const std::string& word : split(arguments.text("--count"), ','))
    counts.insert(read_integer(word, "--count", {1, limits::planned_loudspeakers}));
  if (counts.size() > most_counts)
    arguments.reject("--count", fmt::format("is over the limit of {} counts", most_counts));
  return counts;
}

/// The venue that a plan adds to. Its gains and its audience no longer follow the loudspeakers.
Venue venue_to_extend(Venue venue) {
  Layout& given = venue.layout;
  if (!given.loudspeakers.empty() && venue.scene.gains != GainRule::file) {
    const Scene scene = scene_of(venue);
    for (std::size_t l = 0; l < given.loudspeakers.size(); ++l)
      given.loudspeakers[l].gain = scene.layout().loudspeakers[l].gain;
  }
  venue.scene.gains = GainRule::file;
  venue.stated.erase("--gains");
  venue.origin = nullptr;
  // The given loudspeakers need not surround the central seat yet.
  remove_warnings(given.warnings, WarningCode::origin_outside);
  remove_warnings(given.warnings, WarningCode::origin_below);

  if (!venue.audience.blocks.empty()) return venue;
  const Polygon hull_m = given.loudspeakers.empty() ? Polygon{} : floor_plan_hull(given);
  if (hull_m.empty() || !polygon_contains(hull_m, {}))
    throw InputError("plan needs the seats, as in --audience rect:12x10");
  venue.audience.blocks = {plain_block(hull_m)};
  return venue;
}

PlanSettings plan_settings_of(const Venue& venue, const Arguments& arguments, Warnings& warnings) {
  PlanSettings settings{.given = venue.layout,
                        .scene = scene_settings_of(venue),
                        .map = map_settings_of(venue),
                        .kind = venue.added_kind,
                        .boxes = venue.added_boxes,
                        .supports = supports_of(arguments, warnings),
                        .rules = rules_of(arguments, warnings),
                        .max_gain_db = max_gain_db_of(arguments)};
  if (!venue.audience.mapped_block.empty())
    settings.whole_audience = map_settings_for(venue.audience.blocks, venue.grid);
  const auto fixes_height = [](const Support& one) { return one.fixes_height; };
  if (!std::all_of(settings.supports.begin(), settings.supports.end(), fixes_height))
    settings.rules.heights_m = heights_of(arguments);
  settings.kind.group = planned_group;
  if (settings.kind.source == SourceModel::column && !settings.kind.length_m)
    throw InputError("the planned columns need their length; give --length");
  return settings;
}

/// Says what the plans keep to, for the report.
std::string rules_in_words(const PlanSettings& settings) {
  const InstallationRules& rules = settings.rules;
  std::string text =
      fmt::format("The planned loudspeakers are at least {:g} m apart and {:g} m from every ear.",
                  least_spacing_m, least_distance_to_ears_m);
  if (settings.scene.room && has_walls(*settings.scene.room))
    text += fmt::format(" Their middles keep {:g} m from every surface.", rules.clearance_m);
  if (!rules.avoided_surfaces.empty()) text += " None hangs on " + join(rules.avoided_surfaces, " or ") + ".";
  for (const auto& [low_m, high_m] : rules.avoided_areas_m) {
    text +=
        fmt::format(" None hangs over x from {} to {} m and y from {} to {} m.", format_number(low_m.x, 2),
                    format_number(high_m.x, 2), format_number(low_m.y, 2), format_number(high_m.y, 2));
  }
  if (rules.max_miss_deg >= any_miss_deg) {
    text += " Their aims were left free, and may pass the audience.";
  } else {
    text += fmt::format(
        " No axis passes the audience by over {:g}°, and each loudspeaker covers at least {:g} % of the "
        "seats that it would if it were aimed across the audience.",
        rules.max_miss_deg, 100 * kept_part_of_coverage);
  }
  return text + " The plan knows nothing of loads, fixings, sightlines or cables.";
}

PlannedVenue assessed(Venue venue, const Plan& plan) {
  const Warnings of_given = venue.layout.warnings;
  venue.layout = plan.best.scene.layout();
  venue.layout.warnings = of_given;
  venue.lifts_m.resize(venue.layout.loudspeakers.size());
  return assess_plan(plan.count, std::move(venue), plan.evenly_spaced);
}

/// Returns a plan with curved columns if that is clearly better than this one with points. A larger audience
/// gets longer columns, as far as they fit.
std::optional<PlannedVenue> try_columns(const Venue& venue, PlanSettings settings,
                                        const PlannedVenue& with_points, const Progress& progress) {
  constexpr double large_audience_m2 = 400;
  constexpr double clear_gain = 0.03;
  std::vector<double> lengths_m{1, 0.5};
  if (with_points.run.map.summary.audience_area_m2 >= large_audience_m2)
    lengths_m.insert(lengths_m.begin(), 2);
  settings.kind.source = SourceModel::column;
  settings.boxes = default_boxes;
  for (const double length_m : lengths_m) {
    settings.kind.length_m = length_m;
    try {
      const Planner planner(settings, listener_of(venue.hearing));
      const Plan plan = planner.plan(with_points.count, nullptr, search_rounds_for_columns, progress);
      if (plan.best.summary.enveloped_fraction < with_points.share() + clear_gain) break;
      return assessed(venue, plan);
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): a shorter one may fit.
    }
  }
  return std::nullopt;
}

/// Warns of the planned columns that were to be curved, and have no ears below them.
Warnings check_curves(const PlanSettings& settings, const PlannedVenue& plan) {
  std::vector<int> straight;
  for (const Loudspeaker& one : std::span(plan.run.scene.layout().loudspeakers).last(plan.count)) {
    if (settings.boxes && one.splay_deg.empty()) straight.push_back(one.channel);
  }
  if (straight.empty()) return {};
  return {{code_of(WarningCode::column_straight),
           fmt::format("no ears lie {:g}° or more below these columns, so they stay straight; hang them "
                       "higher: channel {}",
                       least_angle_for_curve_deg, list_numbers(straight))}};
}

Outcome run_plan(const Arguments& arguments) {
  const std::set<int> counts = counts_of(arguments);
  const auto planning = std::make_shared<Planning>(Planning{.target = arguments.number("--target", {0, 1})});
  const bool may_report = Outputs(arguments.destination()).wants("html") || arguments.keeps_work();
  if (may_report && arguments.given("--title")) planning->title = arguments.text("--title");
  Warnings warnings;
  const Venue venue = venue_to_extend(venue_for_search(arguments, warnings));
  const PlanSettings settings = plan_settings_of(venue, arguments, warnings);
  const Planner planner(settings, listener_of(venue.hearing));
  planner.require_space_for(*counts.rbegin());
  merge_warnings(warnings, planner.warnings());
  planning->rules = rules_in_words(settings);
  const bool has_points = settings.kind.source.value_or(SourceModel::point) == SourceModel::point;
  const std::size_t parts = counts.size() + (has_points ? 1 : 0);
  std::optional<Plan> last;
  for (const int count : counts) {
    const Progress progress = arguments.progress(planning->plans.size(), parts);
    last = planner.plan(count, last ? &*last : nullptr, search_rounds, progress);
    planning->plans.push_back(assessed(venue, *last));
  }
  if (planning->recommended() == nullptr && has_points)
    planning->with_columns =
        try_columns(venue, settings, planning->shown(), arguments.progress(counts.size(), parts));
  Outcome outcome = outcome_of(*planning);
  merge_warnings(outcome.warnings, warnings);
  merge_warnings(outcome.warnings, check_curves(settings, planning->shown()));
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
  Command command{"plan",
                  "Find how many loudspeakers to add, where to hang them and how to aim them",
                  {"plan --room 12x9x4,0.6 --audience rect:7x5 --count 6,8",
                   "plan stereo,radius=2 --room 6x5x3,0.3 --audience rect:2x2 --count 4 --target 0.6"},
                  inputs,
                  Options{{"--count", "N,N,…", "The numbers of loudspeakers to try"},
                          along_option(),
                          {"--target", "F", "The enveloped share that is enough, in every block", "0.8"},
                          {"--title", "TEXT", "The report's heading"}} +
                      installation_options() + of_scene + feeds_options() + listener_options() +
                      map_options() + output_options(),
                  run_plan,
                  {{"--title", "without the report; add html to --outputs"},
                   {"--heights", "where every path of --along has its own heights"}}};
  command.adds_loudspeakers = true;
  return command;
}

}  // namespace dsfs::app
