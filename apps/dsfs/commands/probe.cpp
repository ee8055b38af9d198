#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <set>

#include "apps/dsfs/cli/describe.hpp"
#include "apps/dsfs/cli/options.hpp"
#include "apps/dsfs/cli/results.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

Json seat_json(const Seat& seat) {
  return {{"position_m", to_json(seat.position_m)},
          {"level_db", seat.field.level_db},
          {"diffuseness", seat.field.diffuseness},
          {"intensity", to_json(seat.field.intensity)},
          {"ic", seat.ic},
          {"ild_db", seat.ild_db},
          {"ic_yaw_deg", seat.ic_yaw_deg},
          {"ild_yaw_deg", seat.ild_yaw_deg},
          {"sweet", seat.sweet},
          {"envelopment", seat.envelopment},
          {"bands", to_json(seat.bands)}};
}

std::vector<std::string> seat_row(const Seat& seat) {
  return {fmt::format("{:g},{:g},{:g}", seat.position_m.x, seat.position_m.y, seat.position_m.z),
          fixed(seat.field.level_db, 2),
          fixed(seat.field.diffuseness, 3),
          fixed(seat.ic, 3),
          fixed(seat.ild_db, 2),
          fmt::format("{:g}°", seat.ild_yaw_deg),
          seat.sweet ? "yes" : "no",
          fixed(seat.envelopment, 0)};
}

Outcome run_probe(const Arguments& arguments) {
  const std::vector<Vec3> positions_m = seat_positions(arguments);
  const Scene scene = make_scene(arguments, arguments.positionals[0]);
  const Listener listener = make_listener(arguments);
  const auto fed = fed_scene(arguments, scene);
  std::vector<Seat> seats(positions_m.size());
  tbb::parallel_for(std::size_t{0}, seats.size(), [&](std::size_t i) {
    seats[i] = fed ? probe(*fed, listener, positions_m[i]) : probe(scene, listener, positions_m[i]);
  });

  Outcome outcome{.warnings = (fed ? fed->scene() : scene).warnings()};
  merge_warnings(outcome.warnings, listener.warnings());
  std::vector<std::vector<std::string>> rows{
      {"seat (m)", "level dB", "ψ", "IC", "ILD dB", "at yaw", "sweet", "envelopment"}};
  std::set<std::string> unmet_needs;
  for (Seat& seat : seats) {
    outcome.fields["seats"].push_back(seat_json(seat));
    rows.push_back(seat_row(seat));
    // What the head lacks is said once for the layout and once for the room. Seats differ after the colon.
    std::erase_if(seat.warnings, [&](const Warning& w) {
      return w.code == "hrtf_coverage" &&
             !unmet_needs.insert(w.message.substr(0, w.message.rfind(':'))).second;
    });
    merge_warnings(outcome.warnings, seat.warnings);
  }
  outcome.text = describe(scene, &listener) + "\n" + format_table(rows, 1);
  return outcome;
}

}  // namespace

Command probe_command() {
  return {"probe",
          "Give the field and the cues at chosen seats",
          {"probe ring:12 --at 0,0 --at -1,2", "probe 7.1.4,radius=3 --at 1,0.5,0.3 --yaw 0 --json"},
          layout_positional(),
          Options{{"--at", "X,Y[,Z]", "A seat (m); repeat for more", "", true}} + feeds_options() +
              scene_options() + listener_options() + basic_options(),
          run_probe};
}

}  // namespace dsfs::app
