#include "binaural/map/causes.hpp"

#include <tbb/parallel_for.h>

#include <numeric>

#include "binaural/fast/pose_batch.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

std::vector<std::size_t> failing_points(const Map& map, std::size_t most) {
  std::vector<std::size_t> all;
  for (std::size_t i = 0; i < map.points.size(); ++i) {
    if (map.points[i].inside && !map.points[i].enveloped) all.push_back(i);
  }
  if (all.size() <= most) return all;
  // Steps of the golden ratio cannot fall in with the grid's rows.
  std::vector<std::size_t> some(most);
  for (std::size_t i = 0; i < most; ++i)
    some[i] = all[static_cast<std::size_t>(std::fmod(static_cast<double>(i) * std::numbers::phi, 1) *
                                           static_cast<double>(all.size()))];
  return some;
}

/// Each loudspeaker that the seat can hear gets the power of the azimuths that are nearest to it.
std::vector<Arrival> balanced(std::vector<Arrival> direct) {
  std::erase_if(direct, [](const Arrival& one) { return one.power == 0; });
  const auto azimuth = [&](std::size_t i) { return azimuth_deg(direct[i % direct.size()].direction); };
  std::sort(direct.begin(), direct.end(), [](const Arrival& a, const Arrival& b) {
    return azimuth_deg(a.direction) < azimuth_deg(b.direction);
  });
  for (Arrival& one : direct) one = {.direction = one.direction};
  for (std::size_t i = 0; i < direct.size(); ++i) {
    // Loudspeakers at the edges of a wide gap cannot fill it, however loud they are.
    const double gap_deg = std::min(azimuth(i + 1) - azimuth(i) + (i + 1 == direct.size() ? 360 : 0), 90.0);
    direct[i].power += gap_deg;
    direct[(i + 1) % direct.size()].power += gap_deg;
  }
  return direct;
}

Cause cause_at(const ListeningSetup& setup, Vec3 seat_m, const MapPoint& point) {
  const Listener::Model& ears = setup.ears();
  const std::vector<Arrival> direct = setup.scene().model().direct_arrivals(seat_m);
  if (setup.interferes()) {
    MapPoint independent;
    table_evaluator(setup.scene(), ears)(std::span(&seat_m, 1), std::span(&independent, 1));
    if (setup.is_one_signal() || independent.enveloped) return Cause::few_signals;
  }
  const std::vector<Arrival> even = balanced(direct);
  if (even.empty()) return point.sweet ? Cause::room : Cause::few_directions;

  PoseBatch batch(ears);
  batch.add(direct, {}, seat_m);
  batch.add(even, {}, seat_m);
  batch.evaluate();
  MapPoint alone;
  MapPoint evened;
  judge_poses(ears, batch.heard(0), nullptr, alone);
  judge_poses(ears, batch.heard(1), nullptr, evened);
  if (point.sweet && !alone.sweet && has_room(setup.scene().settings())) return Cause::room;
  return ears.verdict.surrounds(evened.envelopment) ? Cause::near_loudspeaker : Cause::few_directions;
}

}  // namespace

Causes find_causes(const ListeningSetup& setup, const Map& map) {
  const auto failing_m2 = [](const Map& block) {
    return block.summary.audience_area_m2 - block.summary.enveloped_area_m2;
  };
  if (!map.blocks.empty())
    return find_causes(
        setup, *std::max_element(map.blocks.begin(), map.blocks.end(),
                                 [&](const Map& a, const Map& b) { return failing_m2(a) < failing_m2(b); }));
  const Scene::Model& scene = setup.scene().model();
  const std::vector<std::size_t> points = failing_points(map, scene.sources.size() > 150 ? 32 : 128);
  std::vector<Cause> found(points.size());
  tbb::parallel_for(std::size_t{0}, points.size(), [&](std::size_t i) {
    found[i] = cause_at(setup, map.position_m(points[i]), map.points[points[i]]);
  });

  Causes causes;
  std::vector<double> leads(scene.sources.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    causes.shares.at(static_cast<std::size_t>(found[i])) += 1 / static_cast<double>(points.size());
    if (found[i] != Cause::near_loudspeaker) continue;
    const std::vector<Arrival> direct = scene.direct_arrivals(map.position_m(points[i]));
    ++leads[std::max_element(direct.begin(), direct.end(), [](const Arrival& a, const Arrival& b) {
              return a.power < b.power;
            })->loudspeaker];
  }
  causes.leading = std::max_element(leads.begin(), leads.end()) - leads.begin();
  causes.leading_share =
      leads[causes.leading] / std::max(1.0, std::accumulate(leads.begin(), leads.end(), 0.0));
  return causes;
}

}  // namespace dsfs::detail
