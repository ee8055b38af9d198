#include "apps/study/core/describe.hpp"
#include "apps/study/report/report.hpp"
#include "apps/study/tasks/options.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::app {
namespace {

Outcome run_map(const Arguments& arguments) {
  Outputs outputs(arguments.destination());
  MapRun run(arguments.study());
  const bool advises = outputs.wants("html") || arguments.given("--advice");
  run.compute(arguments.progress(0, advises ? 2 : 1));
  const Advice advice = advises ? advise(run, arguments.progress(1, 2)) : Advice{};

  const std::string reason = reason_text(run);
  Outcome outcome{to_json(run.map.summary), map_summary_text(run, reason, advice), run.map.warnings};
  outcome.fields["reason"] = reason;
  outcome.fields["directivity"] = describe_directivity(run.scene);
  if (const auto& walls = run.scene.model().walls)
    outcome.fields["walls_m"] = {to_json(walls->low_m), to_json(walls->high_m)};
  if (advises) outcome.fields["advice"] = to_json(advice);
  outputs.add("summary.json", to_json_file(outcome, arguments));
  if (const auto venue = outputs.folder() / "venue.dsfs"; outputs.wants("json") && !outputs.is_input(venue))
    outputs.write(venue, format_venue(run.study));
  add_map_files(run, advice, outputs);
  outcome.text += outputs.commit();
  outcome.map = std::move(run.map);
  outcome.layout = run.scene.layout();
  for (std::size_t i = 0; i < outcome.layout.loudspeakers.size(); ++i)
    outcome.layout.loudspeakers[i].aim = run.scene.model().sources[i].aim;
  return outcome;
}

}  // namespace

Command map_command() {
  return {"map",
          "Map the field and the cues over the audience, and find the enveloped seats",
          {"map ring:12 --source line", "map 7.1.4,radius=2 --room 6x5x3,0.25 --audience rect:2x2 -o studio",
           "map hemisphere:240 --plane xz --outputs pdf"},
          layout_positional(),
          Options{{"--advice", "", "Compute the advice even without the report"}} + scene_options() +
              feeds_options() + listener_options() + map_options() + output_options(),
          run_map};
}

}  // namespace dsfs::app
