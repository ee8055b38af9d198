#include "binaural/map/causes.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <numeric>

#include "binaural/cues/sparseness.hpp"
#include "binaural/fast/pose_batch.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

// A seat of a large layout takes longer to judge, so fewer are taken.
constexpr double seats_judged = 128;
constexpr double seats_judged_of_large_layout = 32;
constexpr std::size_t large_layout = 150;

/// A seat that is not enveloped, which stands for a part of the audience.
struct FailingSeat {
  Vec3 position_m;
  MapPoint point;
  double weight = 1;  ///< In proportion to that part's area. The largest is 1.
};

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

/// A block's area that is not enveloped. It is never quite 0, since a grid point can fail where the area
/// between the points does not show it.
double failing_area_m2(const Map& block) {
  constexpr double least_area_m2 = 1e-9;
  return std::max(block.summary.audience_area_m2 - block.summary.enveloped_area_m2, least_area_m2);
}

/// Shares about `count` seats among the blocks by their failing areas. Everything is summed from the smallest
/// up, and the seats are returned in that order, so that not even rounding depends on the order of the
/// blocks.
std::vector<FailingSeat> failing_seats(std::span<const Map> blocks, double count) {
  std::vector<double> areas_m2;
  areas_m2.reserve(blocks.size());
  for (const Map& block : blocks) areas_m2.push_back(failing_area_m2(block));
  std::sort(areas_m2.begin(), areas_m2.end());
  const double total_m2 = std::accumulate(areas_m2.begin(), areas_m2.end(), 0.0);

  std::vector<FailingSeat> seats;
  for (const Map& block : blocks) {
    const double share = failing_area_m2(block) / total_m2;
    const std::vector<std::size_t> points =
        failing_points(block, static_cast<std::size_t>(std::ceil(share * count)));
    for (const std::size_t point : points) {
      seats.push_back({.position_m = block.position_m(point),
                       .point = block.points[point],
                       .weight = share / static_cast<double>(points.size())});
    }
  }
  if (seats.empty()) return seats;
  std::stable_sort(seats.begin(), seats.end(),
                   [](const FailingSeat& a, const FailingSeat& b) { return a.weight < b.weight; });
  // Seats of equal weight then count exactly 1 each, so that a tie stays a tie.
  const double largest_weight = seats.back().weight;
  for (FailingSeat& seat : seats) seat.weight /= largest_weight;
  return seats;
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
  if (setup.interferes() && setup.is_one_signal()) return Cause::few_signals;
  const Verdict& verdict = ears.verdict;
  const double factor = density_factor(setup.scene().settings());
  const bool steady_sound_envelops =
      factor < 1 && point.sweet && verdict.surrounds(point.direct_envelopment / factor);
  if (!setup.is_one_signal() && (steady_sound_envelops || !verdict.can_surround(factor)))
    return Cause::sparse;
  if (setup.interferes()) {
    MapPoint independent;
    table_evaluator(setup.scene(), ears)(std::span(&seat_m, 1), std::span(&independent, 1));
    if (independent.enveloped) return Cause::few_signals;
  }
  const std::vector<Arrival> even = balanced(direct);
  if (even.empty()) return point.sweet ? Cause::room : Cause::few_directions;

  PoseBatch batch(ears);
  batch.add_direct(direct, seat_m);
  batch.add_direct(even, seat_m);
  batch.evaluate();
  constexpr double steady = 1;
  MapPoint alone;
  MapPoint evened;
  judge_poses(ears, batch.heard(0), nullptr, steady, alone);
  judge_poses(ears, batch.heard(1), nullptr, steady, evened);
  if (point.sweet && !alone.sweet && has_room(setup.scene().settings())) return Cause::room;
  if (verdict.surrounds(factor * evened.envelopment)) return Cause::near_loudspeaker;
  return verdict.surrounds(evened.envelopment) ? Cause::sparse : Cause::few_directions;
}

std::size_t strongest_loudspeaker(const Scene::Model& scene, Vec3 seat_m) {
  const std::vector<Arrival> direct = scene.direct_arrivals(seat_m);
  const auto is_weaker = [](const Arrival& a, const Arrival& b) { return a.power < b.power; };
  return std::max_element(direct.begin(), direct.end(), is_weaker) - direct.begin();
}

}  // namespace

Causes find_causes(const ListeningSetup& setup, const Map& map) {
  const Scene::Model& scene = setup.scene().model();
  const std::span<const Map> blocks = map.blocks.empty() ? std::span(&map, 1) : std::span(map.blocks);
  const std::vector<FailingSeat> seats = failing_seats(
      blocks, scene.sources.size() > large_layout ? seats_judged_of_large_layout : seats_judged);
  std::vector<Cause> found(seats.size());
  tbb::parallel_for(std::size_t{0}, seats.size(),
                    [&](std::size_t i) { found[i] = cause_at(setup, seats[i].position_m, seats[i].point); });

  double total_weight = 0;
  for (const FailingSeat& seat : seats) total_weight += seat.weight;
  Causes causes;
  // For each loudspeaker, the weight of the seats at which it takes over.
  std::vector<double> leads(scene.sources.size());
  for (std::size_t i = 0; i < seats.size(); ++i) {
    causes.shares.at(static_cast<std::size_t>(found[i])) += seats[i].weight / total_weight;
    if (found[i] == Cause::near_loudspeaker)
      leads[strongest_loudspeaker(scene, seats[i].position_m)] += seats[i].weight;
  }
  causes.leading = std::max_element(leads.begin(), leads.end()) - leads.begin();
  const double all_leads = std::accumulate(leads.begin(), leads.end(), 0.0);
  if (all_leads > 0) causes.leading_share = leads[causes.leading] / all_leads;
  return causes;
}

}  // namespace dsfs::detail
