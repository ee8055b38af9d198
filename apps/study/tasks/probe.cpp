#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <mutex>
#include <set>

#include "apps/study/core/describe.hpp"
#include "apps/study/core/quantities.hpp"
#include "apps/study/output/results.hpp"
#include "apps/study/report/density.hpp"
#include "apps/study/tasks/options.hpp"
#include "binaural/cues/sparseness.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

std::vector<std::string> heading_row(const Seat& seat) {
  std::vector<std::string> cells{"seat (m)"};
  for (const QuantityRow& row : quantity_rows_of(seat))
    cells.push_back(row.label + (row.unit.empty() ? "" : " " + row.unit));
  cells.emplace_back("ILD at yaw");
  return cells;
}

std::vector<std::string> seat_row(const Seat& seat) {
  std::vector<std::string> cells{
      fmt::format("{:g},{:g},{:g}", seat.position_m.x, seat.position_m.y, seat.position_m.z)};
  for (const QuantityRow& row : quantity_rows_of(seat))
    cells.push_back(row.contours != nullptr  ? fixed(row.of_seat(seat), row.decimals)
                    : row.of_seat(seat) != 0 ? "yes"
                                             : "no");
  cells.push_back(format_number(seat.ild_yaw_deg, 1) + "°");
  return cells;
}

Outcome run_probe(const Arguments& arguments) {
  const std::vector<Vec3> positions_m = seat_positions(arguments);
  const Venue& venue = arguments.venue();
  const Scene scene = scene_of(venue);
  const Listener listener = listener_of(venue.hearing);
  const auto fed = fed_scene_of(venue, scene);
  const ListeningSetup setup = fed ? ListeningSetup(*fed, listener) : ListeningSetup(scene, listener);
  std::mutex reporting;
  std::size_t done = 0;
  std::vector<Seat> seats(positions_m.size());
  tbb::parallel_for(std::size_t{0}, seats.size(), [&](std::size_t i) {
    seats[i] = setup.probe(positions_m[i]);
    const std::scoped_lock lock(reporting);
    if (const Progress progress = arguments.progress(done++, seats.size())) progress(1);
  });

  Outcome outcome{.warnings = setup.scene().warnings()};
  merge_warnings(outcome.warnings, listener.warnings());
  std::vector<std::vector<std::string>> rows{heading_row(seats.front())};
  std::set<std::string> unmet_needs;
  for (Seat& seat : seats) {
    outcome.fields["seats"].push_back(to_json(seat));
    rows.push_back(seat_row(seat));
    // What the head lacks is said once for the layout and once for the room. Seats differ after the colon.
    std::erase_if(seat.warnings, [&](const Warning& w) {
      return w.code == code_of(WarningCode::hrtf_coverage) &&
             !unmet_needs.insert(w.message.substr(0, w.message.rfind(':'))).second;
    });
    merge_warnings(outcome.warnings, seat.warnings);
  }
  outcome.fields["directivity"] = describe_directivity(scene);
  outcome.fields["events_per_s"] = number_or_null(events_per_s_of(setup.scene()));
  outcome.text = describe(scene, &listener) + "\nJudged at " + describe_yaws(listener.settings()) + "\n";
  if (const std::string density = describe_density(scene, fed); !density.empty())
    outcome.text += "Density: " + density + "\n";
  outcome.text += format_table(rows, 1);
  if (const std::string need = describe_need(density_need(setup, seats), setup.scene(), "these seats");
      !need.empty())
    outcome.text += need + "\n";
  return outcome;
}

}  // namespace

Command probe_command() {
  return {"probe",
          "Give the field and the cues at chosen seats",
          {"probe ring:12 --at 0,0 --at -1,2", "probe 7.1.4,radius=3 --at 1,0.5,0.3 --yaw 0 --json"},
          layout_positional(),
          Options{{"--at", "X,Y[,Z]", "A seat (m); repeat for more", "", true}} + feeds_options() +
              scene_options() + listener_options() + only(map_options(), {"--rake"}) + basic_options(),
          run_probe};
}

}  // namespace dsfs::app
