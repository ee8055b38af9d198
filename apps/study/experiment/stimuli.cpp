#include "apps/study/experiment/stimuli.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "apps/study/core/map_run.hpp"
#include "binaural/cues/grades.hpp"
#include "binaural/cues/verdict.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

/// Faces the yaw that the listener fixes, or else the one with the largest ILD.
Stimulus make_stimulus(const std::string& name, const Scene& scene, const Listener& listener, Vec3 seat_m,
                       Warnings& warnings) {
  ListenerSettings facing = listener.settings();
  if (!facing.yaw_deg || facing.turn_deg || facing.face_m)
    facing.yaw_deg = std::fmod(probe(scene, listener, seat_m).ild_yaw_deg, 360);
  facing.turn_deg.reset();
  facing.face_m.reset();
  const Seat seat = probe(scene, Listener(listener.head(), facing), seat_m);
  for (const Warnings* more : {&scene.warnings(), &listener.warnings(), &seat.warnings})
    merge_warnings(warnings, without_envelopment(*more));
  return {name, scene.layout().name, scene, listener, seat_m, *facing.yaw_deg, seat.ic, seat.ild_db};
}

struct PickedSeat {
  Vec3 position_m;
  double ild_jnds = 0;
};

/// The seat of any block whose ILD is nearest to `ild_jnds` times the JND. Low IC and a place near the centre
/// break ties.
PickedSeat seat_nearest_to(double ild_jnds, const Map& map, const Verdict& verdict) {
  constexpr double cost_per_excess_ic_jnd = 0.2;
  constexpr double cost_per_map_length = 0.1;
  double map_length_m = 0;
  for (const Map& block : maps_of_blocks(map)) {
    const Extent& extent = block.settings.extent.value();
    map_length_m = std::max(map_length_m, extent.high_m.x - extent.low_m.x);
  }
  std::optional<PickedSeat> best;
  double least_cost = HUGE_VAL;
  for (const Map& block : maps_of_blocks(map)) {
    for (std::size_t i = 0; i < block.points.size(); ++i) {
      const MapPoint& point = block.points[i];
      if (!point.inside) continue;
      const PickedSeat seat{block.position_m(i), verdict.ild_in_jnds(point.ild_db)};
      const double cost = std::abs(seat.ild_jnds - ild_jnds) +
                          cost_per_excess_ic_jnd * std::max(0.0, verdict.ic_in_jnds(point.ic) - 1) +
                          cost_per_map_length * norm(seat.position_m) / map_length_m;
      if (cost >= least_cost) continue;
      least_cost = cost;
      best = seat;
    }
  }
  if (!best)
    throw InputError("there is no audience to pick seats from; name them with --at, or give --audience");
  return *best;
}

Vec3 rounded_to_mm(Vec3 position_m) {
  constexpr double mm_per_m = 1000;
  for (const auto axis : vec3_axes) position_m.*axis = std::round(mm_per_m * position_m.*axis) / mm_per_m;
  return position_m;
}

/// The anchor is the loudspeaker nearest to the front, heard from the centre.
std::vector<Stimulus> reference_and_anchor(const Scene& scene, const Listener& listener, Warnings& warnings) {
  ListenerSettings facing_front = listener.settings();
  facing_front.yaw_deg = facing_front.pitch_deg = facing_front.roll_deg = 0;
  facing_front.turn_deg.reset();
  facing_front.face_m.reset();
  const Listener upright(listener.head(), facing_front);
  const Layout diffuse =
      load_layout(facing_front.reference == IldReference::spherical ? "sphere:200" : "ring:72");
  const auto& all = scene.layout().loudspeakers;
  const auto is_less_frontal = [](const Loudspeaker& a, const Loudspeaker& b) {
    return direction_of(a.position_m).x < direction_of(b.position_m).x;
  };
  const Layout single{
      .name = "one loudspeaker",
      .loudspeakers = {{std::max_element(all.begin(), all.end(), is_less_frontal)->position_m}}};
  return {make_stimulus("reference", Scene(diffuse, {.source = SourceModel::plane}), upright, {}, warnings),
          make_stimulus("anchor_one_loudspeaker", Scene(single), upright, {}, warnings)};
}

}  // namespace

std::vector<Vec3> pick_seats(const Venue& venue, bool compares, Warnings& warnings) {
  // All of these are in JNDs of ILD.
  constexpr double least_step = 0.15;
  constexpr double highest_start = 0.5;
  constexpr double lowest_end = 1.8;
  // Settings are best compared where the first of them clearly fails.
  const std::vector<double> targets = compares ? std::vector{2.0} : std::vector{0.0, 0.5, 1.0, 1.5, 2.0};

  const Scene scene = scene_of(venue);
  const Listener listener = listener_of(venue.hearing);
  const Map map = compute_map(scene, listener, map_settings_of(venue));
  merge_warnings(warnings, venue.audience.warnings);
  std::vector<Vec3> seats_m;
  std::vector<double> reached;
  for (const double target : targets) {
    const PickedSeat seat = seat_nearest_to(target, map, Verdict(listener.settings()));
    if (!reached.empty() && std::abs(seat.ild_jnds - reached.back()) < least_step) continue;
    seats_m.push_back(rounded_to_mm(seat.position_m));
    reached.push_back(seat.ild_jnds);
  }
  if (targets.size() > 1 && (reached.front() >= highest_start || reached.back() < lowest_end)) {
    warnings.push_back(
        {code_of(WarningCode::ild_range_short),
         fmt::format("the seats of {} reach only from {:.1f} to {:.1f} times the JND of ILD, not from "
                     "under 0.5 to 2",
                     scene.layout().name, reached.front(), reached.back())});
  }
  return seats_m;
}

std::vector<Stimulus> choose_stimuli(const std::vector<NamedVenue>& venues, const std::vector<Vec3>& seats_m,
                                     Warnings& warnings) {
  if (venues.size() * seats_m.size() > most_stimuli)
    throw InputError(fmt::format("--at and --vary give over the limit of {} stimuli", most_stimuli));
  std::vector<Stimulus> stimuli;
  std::vector<Warnings> of_venues;
  for (const NamedVenue& one : venues) {
    const Scene scene = scene_of(one.venue);
    const Listener listener = listener_of(one.venue.hearing);
    if (stimuli.empty()) stimuli = reference_and_anchor(scene, listener, warnings);
    Warnings of_venue;
    for (const Vec3& seat_m : seats_m) {
      stimuli.push_back(make_stimulus(fmt::format("stimulus_{:02}", stimuli.size() - 1), scene, listener,
                                      seat_m, of_venue));
      stimuli.back().scene_name = one.name;
    }
    of_venues.push_back(of_venue);
  }
  merge_warnings(warnings, warnings_of_all(venues, of_venues));
  return stimuli;
}

}  // namespace dsfs::app
