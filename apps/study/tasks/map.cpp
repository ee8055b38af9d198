#include "apps/study/core/describe.hpp"
#include "apps/study/core/scopes.hpp"
#include "apps/study/output/room_results.hpp"
#include "apps/study/report/report.hpp"
#include "apps/study/tasks/options.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::app {
namespace {

/// The report needs the advice, which is computed only now unless --advice asked for it.
void write_map(MapRun& run, std::optional<Advice> advice, const Arguments& arguments, Outcome& outcome) {
  Outputs outputs(arguments.destination());
  if (!advice && outputs.wants("html")) advice = advise(run, arguments.progress(1, 2));
  if (advice) outcome.fields["advice"] = to_json(*advice);
  if (outputs.wants("json")) {
    outputs.add("summary.json", to_json_file(outcome, arguments));
    if (const auto venue = outputs.folder() / "venue.dsfs"; !outputs.is_input(venue))
      outputs.write(venue, format_venue(run.placed));
  }
  add_map_files(run, advice.value_or(Advice{}), outputs);
  outcome.text =
      map_summary_text(run, outcome.fields["reason"].get<std::string>(), advice.value_or(Advice{})) +
      outputs.commit();
  outcome.map = arguments.keeps_work() ? Map(run.map) : std::move(run.map);
}

Outcome run_map(const Arguments& arguments) {
  const bool advises = Outputs(arguments.destination()).wants("html") || arguments.given("--advice");
  const auto kept = std::make_shared<MapRun>(arguments.study());
  MapRun& run = *kept;
  if (arguments.given("--title")) run.title = arguments.text("--title");
  run.has_open_scope =
      arguments.typed("--only") || std::any_of(scoped_options.begin(), scoped_options.end(),
                                               [&](const char* name) { return arguments.typed(name); });
  run.compute(arguments.progress(0, advises ? 2 : 1));
  const auto advice = advises ? std::optional(advise(run, arguments.progress(1, 2))) : std::nullopt;

  Outcome outcome{to_json(run.map.summary), "", run.map.warnings};
  outcome.fields["reason"] = reason_text(run);
  outcome.fields["directivity"] = describe_directivity(run.scene);
  add_room_fields(run.scene, outcome.fields);
  add_block_fields(run.map, outcome.fields);
  outcome.write = [kept, advice](const Arguments& writing, Outcome& written) {
    write_map(*kept, advice, writing, written);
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
              scene_options() + feeds_options() + listener_options() + map_options() + output_options(),
          run_map};
}

}  // namespace dsfs::app
