#include "apps/study/experiment/stimuli.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "apps/study/core/variation.hpp"
#include "binaural/cues/grades.hpp"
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

/// The seat whose ILD is nearest to `jnds` times the JND. Low IC and a place near the centre break ties.
std::size_t nearest_seat(const Map& map, const ListenerSettings& jnd, double jnds) {
  const double size_m = map.settings.extent->high_m.x - map.settings.extent->low_m.x;
  std::size_t best = map.points.size();
  double least = HUGE_VAL;
  for (std::size_t i = 0; i < map.points.size(); ++i) {
    const MapPoint& point = map.points[i];
    const double cost = std::abs(point.ild_db / jnd.ild_jnd_db - jnds) +
                        0.2 * std::max(0.0, point.ic / jnd.ic_jnd - 1) +
                        0.1 * norm(map.position_m(i)) / size_m;
    if (point.inside && cost < least) std::tie(least, best) = std::pair(cost, i);
  }
  if (best == map.points.size())
    throw InputError("there is no audience to pick seats from; name them with --at, or give --audience");
  return best;
}

std::vector<Vec3> pick_seats(const Study& study, bool compares, const Scene& scene, const Listener& listener,
                             Warnings& warnings) {
  const Map map = compute_map(scene, listener, map_settings_of(study, warnings));
  const ListenerSettings& jnd = listener.settings();
  // Settings are best compared where the first of them clearly fails.
  const std::vector<double> targets = compares ? std::vector{2.0} : std::vector{0.0, 0.5, 1.0, 1.5, 2.0};
  std::vector<Vec3> seats_m;
  std::vector<double> reached;
  for (const double target : targets) {
    const std::size_t point = nearest_seat(map, jnd, target);
    const double jnds = map.points[point].ild_db / jnd.ild_jnd_db;
    if (!reached.empty() && std::abs(jnds - reached.back()) < 0.15) continue;
    const Vec3 seat_m = map.position_m(point);
    const auto to_mm = [](double value_m) { return std::round(1000 * value_m) / 1000; };
    seats_m.push_back({to_mm(seat_m.x), to_mm(seat_m.y), to_mm(seat_m.z)});
    reached.push_back(jnds);
  }
  if (targets.size() > 1 && (reached.front() >= 0.5 || reached.back() < 1.8)) {
    warnings.push_back(
        {code_of(WarningCode::ild_range_short),
         fmt::format("the seats of {} reach only from {:.1f} to {:.1f} times the JND of ILD, not from "
                     "under 0.5 to 2",
                     scene.layout().name, reached.front(), reached.back())});
  }
  return seats_m;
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

std::vector<Stimulus> choose_stimuli(const std::vector<Variation>& runs, std::vector<Vec3> seats_m,
                                     bool compares, Warnings& warnings) {
  if (runs.size() * seats_m.size() > most_stimuli)
    throw InputError(fmt::format("--at and --vary give over the limit of {} stimuli", most_stimuli));
  std::vector<Stimulus> stimuli;
  for (const auto& [name, varied, series] : runs) {
    const Scene scene = scene_of(varied);
    const Listener listener = listener_of(varied);
    if (stimuli.empty()) stimuli = reference_and_anchor(scene, listener, warnings);
    if (seats_m.empty()) seats_m = pick_seats(varied, compares, scene, listener, warnings);
    for (const Vec3& seat_m : seats_m) {
      stimuli.push_back(make_stimulus(fmt::format("stimulus_{:02}", stimuli.size() - 1), scene, listener,
                                      seat_m, warnings));
      stimuli.back().scene_name = name;
    }
  }
  return stimuli;
}

}  // namespace dsfs::app
