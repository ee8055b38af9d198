#include "apps/study/core/describe.hpp"
#include "apps/study/core/option_row.hpp"
#include "apps/study/core/venue_file.hpp"
#include "apps/study/output/room_results.hpp"
#include "apps/study/output/schedule.hpp"
#include "apps/study/report/density.hpp"
#include "apps/study/report/report.hpp"
#include "apps/study/tasks/installation.hpp"
#include "binaural/cues/sparseness.hpp"
#include "libdsfs/scene/inspect.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

/// The report needs the advice, which is computed only now unless --advice asked for it.
void write_map(MapRun& run, const InstallationRules& rules, std::optional<Advice> advice,
               const Arguments& arguments, Outcome& outcome) {
  Outputs outputs(arguments.destination());
  run.map.warnings = outcome.warnings;
  if (!advice && outputs.wants("html")) advice = advise(run, rules, arguments.progress(1, 2));
  if (advice) outcome.fields["advice"] = to_json(*advice);
  if (outputs.wants("json")) {
    outputs.add("summary.json", to_json_file(outcome, arguments));
    if (const auto venue = outputs.folder() / "venue.dsfs"; !outputs.is_input(venue))
      outputs.write(venue, venue_text(run.venue));
  }
  add_map_files(run, advice.value_or(Advice{}), outputs);
  outcome.text =
      map_summary_text(run, outcome.fields["reason"].get<std::string>(), advice.value_or(Advice{})) +
      outputs.commit();
  outcome.map = arguments.keeps_work() ? Map(run.map) : std::move(run.map);
}

/// Whether the request itself has --only, or an option that --only would confine.
bool opens_scope(const Arguments& arguments) {
  const auto is_confinable_and_typed = [&](const OptionRow& row) {
    return row.per_loudspeaker && arguments.typed(row.option.name);
  };
  return arguments.typed("--only") ||
         std::any_of(option_rows().begin(), option_rows().end(), is_confinable_and_typed);
}

Outcome run_map(const Arguments& arguments) {
  const bool reports = Outputs(arguments.destination()).wants("html");
  const bool advises = arguments.flag("--advice") || reports;
  const auto kept = std::make_shared<MapRun>(arguments.venue());
  MapRun& run = *kept;
  // Work that is kept may write its report later.
  const bool may_report = reports || arguments.keeps_work();
  if (may_report && arguments.given("--title")) run.title = arguments.text("--title");
  if (advises) arguments.note_use({"--only"});
  Warnings of_rules;
  const InstallationRules rules = advises || may_report ? rules_of(arguments, of_rules) : InstallationRules{};
  run.has_open_scope = opens_scope(arguments);
  run.compute(arguments.progress(0, advises ? 2 : 1));
  merge_warnings(run.map.warnings, of_rules);
  const auto advice = advises ? std::optional(advise(run, rules, arguments.progress(1, 2))) : std::nullopt;

  Outcome outcome{to_json(run.map.summary), "", run.map.warnings};
  outcome.fields["reason"] = reason_text(run);
  outcome.fields["directivity"] = describe_directivity(run.scene);
  add_room_fields(run.scene, outcome.fields);
  add_block_fields(run.map, outcome.fields);
  outcome.fields["loudspeakers"] = loudspeakers_json(run.scene, run.aims);
  outcome.fields["events_per_s"] = number_or_null(events_per_s_of(run.played()));
  outcome.fields["enough_events_per_s"] = number_or_null(enough_events_per_s(run));
  if (const std::optional<FeedDensity> density = run.measured_density())
    outcome.fields["density"] = density_over_time(*density);
  outcome.write = [kept, rules, advice](const Arguments& writing, Outcome& written) {
    write_map(*kept, rules, advice, writing, written);
  };
  outcome.layout = run.scene.layout();
  const std::vector<Emitter> emitters = emitters_of(run.scene);
  for (std::size_t i = 0; i < emitters.size(); ++i) outcome.layout.loudspeakers[i].aim = emitters[i].aim;
  return outcome;
}

}  // namespace

Command map_command() {
  return {"map",
          "Map the field and the cues over the audience, and find the enveloped seats",
          {"map ring:12 --source line", "map 7.1.4,radius=2 --room 6x5x3,0.25 --audience rect:2x2 -o studio",
           "map hemisphere:240 --plane xz --outputs pdf"},
          layout_positional(),
          Options{{"--advice", "", "Compute the advice even without the report"},
                  {"--title", "TEXT", "The report's heading"}} +
              rule_options() + scene_options() + feeds_options() + listener_options() + map_options() +
              output_options(),
          run_map,
          IdleOptions{{"--title", "without the report; add html to --outputs"}} +
              idle(rule_options(), "without advice; add --advice")};
}

}  // namespace dsfs::app
