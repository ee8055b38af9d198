#include <fmt/format.h>

#include <set>

#include "apps/study/report/planning.hpp"
#include "apps/study/tasks/options.hpp"
#include "binaural/map/grid.hpp"
#include "binaural/plan/planner.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/review.hpp"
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

/// The corners of --along around the central seat, or none for the walls.
Polygon path_of(const Arguments& arguments, Warnings& warnings) {
  if (arguments.text("--along") == "walls") return {};
  const FileCoordinates& coordinates = arguments.venue().coordinates;
  Polygon path_m;
  for (const std::string& corner : split(arguments.text("--along"), ';')) {
    const auto xy = read_numbers(corner, ',', {2, 2}, "--along", "X,Y", {-1e7, 1e7});
    path_m.push_back(coordinates.corner_m({xy[0], xy[1]}));
  }
  arguments.note_use(coordinates.options_in_use());
  merge_warnings(warnings, coordinates.warn_of_scale("the corners of --along"));
  return path_m;
}

/// The venue that a plan adds to. Its gains and its audience no longer follow the loudspeakers, and it plays
/// noise.
Venue venue_to_extend(Venue venue) {
  Layout& given = venue.layout;
  if (!given.loudspeakers.empty() && venue.scene.gains != GainRule::file) {
    const Scene scene = scene_of(venue);
    for (std::size_t l = 0; l < given.loudspeakers.size(); ++l)
      given.loudspeakers[l].gain = scene.layout().loudspeakers[l].gain;
  }
  venue.scene.gains = GainRule::file;
  venue.stated.erase("--gains");
  venue.feeds.clear();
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
                        .path_m = path_of(arguments, warnings),
                        .heights_m = heights_of(arguments),
                        .max_gain_db = max_gain_db_of(arguments)};
  settings.kind.group = "planned";
  if (settings.kind.source == SourceModel::column && !settings.kind.length_m)
    throw InputError("the planned columns need their length; give --length");
  return settings;
}

PlannedVenue assessed(Venue venue, const Plan& plan) {
  const Warnings of_given = venue.layout.warnings;
  venue.layout = plan.best.scene.layout();
  venue.layout.warnings = of_given;
  venue.lifts_m.resize(venue.layout.loudspeakers.size());
  return assess_plan(plan.count, std::move(venue), plan.evenly_spaced);
}

/// Nothing where columns do not fit.
std::optional<PlannedVenue> try_columns(const Venue& venue, PlanSettings settings, int count,
                                        const Progress& progress) {
  settings.kind.source = SourceModel::column;
  for (const double length_m : {1.0, 0.5}) {
    settings.kind.length_m = length_m;
    try {
      const Planner planner(settings, listener_of(venue.hearing));
      return assessed(venue, planner.plan(count, nullptr, search_rounds_for_columns, progress));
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
  warn_of_unused_feeds(arguments.venue(), warnings);
  const Venue venue = venue_to_extend(arguments.venue());
  const PlanSettings settings = plan_settings_of(venue, arguments, warnings);
  const Planner planner(settings, listener_of(venue.hearing));
  planner.require_space_for(*counts.rbegin());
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
        try_columns(venue, settings, planning->shown().count, arguments.progress(counts.size(), parts));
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
  Command command{"plan",
                  "Find how many loudspeakers to add, where to hang them and how to aim them",
                  {"plan --room 12x9x4,0.6 --audience rect:7x5 --count 6,8",
                   "plan stereo,radius=2 --room 6x5x3,0.3 --audience rect:2x2 --count 4 --target 0.6"},
                  inputs,
                  Options{{"--count", "N,N,…", "The numbers of loudspeakers to try"},
                          {"--along", "walls|X,Y;X,Y;…",
                           "Where they may hang: 0.2 m off the walls, or on a path (m)", "walls"},
                          {"--target", "F", "The enveloped share that is enough", "0.8"}} +
                      installation_options() + of_scene + listener_options() + map_options() +
                      output_options(),
                  run_plan};
  command.adds_loudspeakers = true;
  return command;
}

}  // namespace dsfs::app
