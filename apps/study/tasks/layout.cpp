#include <fmt/format.h>

#include <filesystem>

#include "apps/study/core/describe.hpp"
#include "apps/study/core/venue_file.hpp"
#include "apps/study/figures/isotropy_figures.hpp"
#include "apps/study/figures/layout_figures.hpp"
#include "apps/study/figures/pattern_figures.hpp"
#include "apps/study/output/outputs.hpp"
#include "apps/study/output/results.hpp"
#include "apps/study/output/room_results.hpp"
#include "apps/study/output/schedule.hpp"
#include "apps/study/tasks/options.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/groups.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/inspect.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

std::string loudspeaker_table(const Layout& layout) {
  std::vector<std::vector<std::string>> rows{
      {"channel", "name", "x m", "y m", "z m", "azimuth", "elevation", "distance m", "gain dB"}};
  for (const Loudspeaker& one : layout.loudspeakers) {
    const Vec3 p = one.position_m;
    rows.push_back({std::to_string(one.channel), one.name, fixed(p.x, 3), fixed(p.y, 3), fixed(p.z, 3),
                    fixed(azimuth_deg(p), 1), fixed(elevation_deg(p), 1), fixed(norm(p), 3),
                    one.gain > 0 ? fixed(amplitude_to_db(one.gain), 2) : "muted"});
  }
  return format_table(rows, 2);
}

void add_isotropy(const Scene& scene, Vec3 seat_m, Outcome& outcome) {
  const Isotropy result = isotropy(scene, seat_m);
  outcome.fields["seat_m"] = to_json(seat_m);
  outcome.fields["anisotropy_db"] = number_or_null(result.anisotropy_db);
  for (std::size_t l = 0; l < result.directional_intensity_db.size(); ++l)
    outcome.fields["loudspeakers"][l]["directional_intensity_db"] =
        number_or_null(result.directional_intensity_db[l]);
  outcome.text += fmt::format("Anisotropy at {:g},{:g},{:g}, over {}: {}\n", seat_m.x, seat_m.y, seat_m.z,
                              result.horizontal ? "the azimuth" : "the sphere", anisotropy_text(result));
  merge_warnings(outcome.warnings, check_seat(scene, seat_m));
}

void write_layout(const Scene& scene, Vec3 seat_m, const Arguments& arguments, Outcome& outcome) {
  const std::filesystem::path target = arguments.text("--output");
  const bool to_folder = !names_file(target);
  Outputs outputs(arguments.destination(to_folder ? target : target.parent_path()));
  const std::string extension = lower(target.extension().string());
  if (to_folder) {
    if (outputs.wants_figures())
      outputs.add_figures({layout_figure(scene), {"isotropy", {isotropy_plot(scene, seat_m)}}});
    if (const Figure patterns = pattern_figure(scene); outputs.wants_figures() && !patterns.plots.empty())
      outputs.add_figures({patterns});
  } else if (extension == ".png" || extension == ".svg" || extension == ".pdf") {
    outputs.write(target, render_figure(layout_figure(scene), extension.substr(1)));
  } else {
    outputs.write(target, format_layout_or_venue(arguments.venue(), scene, target, outcome.warnings));
  }
  outcome.text += outputs.commit();
}

/// A venue file holds every option, and a table the delays. Work that is kept may be saved as either.
void note_what_is_saved(const Arguments& arguments) {
  const std::filesystem::path target = arguments.text("--output");
  if (arguments.keeps_work() || names_file(target)) arguments.note_use({"--delays"});
  if (!arguments.keeps_work() && !is_venue("", target)) return;
  for (const char* group : {"Playback", "Listener", "Map"}) arguments.note_use_of_group(group);
}

Outcome run_layout(const Arguments& arguments) {
  const Vec3 seat_m = seat_positions(arguments).front();
  const Scene scene = scene_of(arguments.venue());
  note_what_is_saved(arguments);
  Outcome outcome{{{"loudspeakers", loudspeakers_json(scene)}},
                  describe(scene) + "\n" + loudspeaker_table(scene.layout()),
                  scene.warnings()};
  if (const auto groups = group_names(scene.layout()); !groups.empty())
    outcome.text += "Groups: " + join(groups) + "\n";
  if (const auto rows = index_rows(scene); !rows.empty()) outcome.text += format_table(rows, 1);
  add_room_fields(scene, outcome.fields);
  if (walls_of(scene) != nullptr)
    outcome.text += "Room of " + describe_room(scene) + "\n" + format_table(surface_rows(scene), 2);
  add_isotropy(scene, seat_m, outcome);
  outcome.write = [scene, seat_m](const Arguments& writing, Outcome& written) {
    write_layout(scene, seat_m, writing, written);
  };
  return outcome;
}

}  // namespace

Command layout_command() {
  const Options output = folder_or_file_options(
      "A folder or a .png, .svg or .pdf file for the drawing; or a .csv, .json (IEM),\n.yaml (EBU ADM "
      "renderer) or .dsfs (venue) file to convert to");
  return {"layout",
          "List, draw or convert a layout, with its gains and isotropy",
          {"layout 7.1.4,radius=3", "layout studio.csv --center 4,3,1.2 -o plan.png",
           "layout ellipse:16,axes=6x4 --gains ellipsoid -o gains.csv"},
          layout_positional(),
          Options{{"--at", "X,Y[,Z]", "The seat (m) whose isotropy is given", "0,0"}} + scene_options() +
              listener_options() + map_options() + output,
          run_layout,
          idle(only(scene_options(), {"--events"}) + listener_options() + map_options(),
               "here, unless -o names a venue file (.dsfs), which then holds it")};
}

}  // namespace dsfs::app
