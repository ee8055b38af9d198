#include "apps/dsfs/cli/options.hpp"
#include "apps/dsfs/cli/progress.hpp"
#include "apps/dsfs/cli/results.hpp"
#include "apps/dsfs/report/report.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

Outcome run_map(const Arguments& arguments) {
  Warnings warnings;
  MapSettings settings = map_settings(arguments, warnings);
  Outputs outputs(arguments);
  const Scene scene = make_scene(arguments, arguments.positionals[0]);
  const Listener listener = make_listener(arguments);
  ProgressBar bar("Mapping");
  settings.progress = bar.callback();
  const auto fed = fed_scene(arguments, scene);
  Map map = fed ? compute_map(*fed, listener, settings) : compute_map(scene, listener, settings);
  merge_warnings(map.warnings, warnings);

  const MapRun run{arguments, scene, listener, map, fed};
  Outcome outcome{to_json(map.summary), map_summary_text(run), map.warnings};
  outputs.add("summary.json", to_json_file(outcome, arguments));
  add_map_files(run, outputs);
  outcome.text += outputs.commit();
  return outcome;
}

}  // namespace

Command map_command() {
  return {"map",
          "Map the field and the cues over the audience, and find the sweet area",
          {"map ring:12 --source line", "map 7.1.4,radius=3 --hrtf head.sofa --audience rect:4x3 -o studio",
           "map hemisphere:240 --plane xz --outputs pdf"},
          layout_positional(),
          scene_options() + feeds_options() + listener_options() + map_options() + output_options(),
          run_map};
}

}  // namespace dsfs::app
