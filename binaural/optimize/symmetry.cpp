#include "binaural/optimize/symmetry.hpp"

#include <algorithm>
#include <numeric>

#include "binaural/cues/poses.hpp"
#include "binaural/map/cut.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

/// Of the distance: what a survey may be off by.
constexpr double tolerance = 0.01;

struct Motion {
  double turn_deg = 0;
  bool swaps_sides = false;
  bool swaps_top_and_bottom = false;

  Vec3 operator()(Vec3 p) const {
    return turned({p.x, swaps_sides ? -p.y : p.y, swaps_top_and_bottom ? -p.z : p.z}, turn_deg);
  }
};

/// Where each loudspeaker lands; empty if one lands beside all others.
std::vector<int> images(const std::vector<Source>& all, const Motion& motion) {
  std::vector<int> found;
  for (const Source& one : all) {
    const Vec3 target = motion(one.position_m);
    const auto nearest = std::min_element(all.begin(), all.end(), [&](const Source& a, const Source& b) {
      return norm(a.position_m - target) < norm(b.position_m - target);
    });
    const bool radiates_alike =
        nearest->beta == one.beta && nearest->kind == one.kind && nearest->radiator == one.radiator &&
        (one.radiator->is_omnidirectional() || norm(nearest->aim - motion(one.aim)) < 3 * tolerance);
    if (norm(nearest->position_m - target) > tolerance * norm(target) || !radiates_alike ||
        (nearest->variance > 0) != (one.variance > 0))
      return {};
    found.push_back(static_cast<int>(nearest - all.begin()));
  }
  return found;
}

bool keeps(const Polygon& outline, const Motion& motion, const Cut& cut = Cut({})) {
  return std::all_of(outline.begin(), outline.end(), [&](Vec2 corner) {
    const Vec3 moved = motion(cut.to_room(corner));
    return std::hypot(distance_to_outline(outline, cut.to_plane(moved)), cut.distance_m(moved)) <=
           tolerance * norm(moved) + 1e-9;
  });
}

bool keeps(Vec3 point, const Motion& motion) {
  return norm(motion(point) - point) <= tolerance * norm(point);
}

bool keeps(const std::optional<Walls>& walls, const Motion& motion) {
  if (!walls) return true;
  const auto [low, high, reflected] = *walls;
  const Polygon floor{{low.x, low.y}, {high.x, low.y}, {high.x, high.y}, {low.x, high.y}};
  return keeps(floor, motion) &&
         (!motion.swaps_top_and_bottom || std::abs(low.z + high.z) <= tolerance * high.z);
}

/// All round, every turn counts as keeping the yaws. A mirror reverses a roll.
bool keeps(const ListenerSettings& listener, const Motion& motion) {
  if (listener.roll_deg != 0 && motion.swaps_sides != motion.swaps_top_and_bottom) return false;
  if (listener.pitch_deg != 0 && motion.swaps_top_and_bottom) return false;
  if (Poses(listener).all_round()) return true;
  const Vec3 faced = unit_vector(listener.yaw_deg.value_or(0));
  if (!listener.face_m) return keeps(faced, motion);
  return keeps(Vec3{listener.face_m->x, listener.face_m->y, 0}, motion) &&
         keeps(faced, {0, motion.swaps_sides});
}

/// Any symmetry takes the loudspeaker that is farthest from the axis to one just as far.
std::vector<Motion> candidates(const std::vector<Loudspeaker>& all) {
  const auto reach_m = [](const Loudspeaker& one) { return norm(horizontal(one.position_m)); };
  const Loudspeaker& outermost =
      *std::max_element(all.begin(), all.end(), [&](auto& a, auto& b) { return reach_m(a) < reach_m(b); });
  const double from_deg = azimuth_deg(outermost.position_m);
  std::vector<Motion> motions{{0, true, false}, {0, false, true}};
  for (const Loudspeaker& one : all) {
    if (reach_m(one) < (1 - tolerance) * reach_m(outermost)) continue;
    for (const bool upside_down : {false, true}) {
      motions.push_back({azimuth_deg(one.position_m) - from_deg, false, upside_down});
      motions.push_back({azimuth_deg(one.position_m) + from_deg, true, upside_down});
    }
  }
  return motions;
}

}  // namespace

std::vector<int> symmetric_groups(const Scene& scene, const MapSettings& seats,
                                  const ListenerSettings& listener) {
  const auto& all = scene.model().sources;
  const auto keeps_surroundings = [&](const Motion& motion) {
    const bool keeps_rake =
        seats.rake_deg == 0 || (keeps(Vec3{1, 0, 0}, motion) && !motion.swaps_top_and_bottom);
    return keeps_rake && keeps(listener, motion) && keeps(scene.model().walls, motion);
  };
  std::vector<int> partners(all.size());
  std::iota(partners.begin(), partners.end(), 0);
  const auto join = [&](const std::vector<int>& landed) {
    for (std::size_t i = 0; i < landed.size(); ++i) {
      const int first = std::min(partners[i], partners[landed[i]]);
      const int second = std::max(partners[i], partners[landed[i]]);
      if (first != second) std::replace(partners.begin(), partners.end(), second, first);
    }
  };
  const Polygon audience = seats.extent ? mapped_audience(seats) : seats.audience_m;
  for (const Motion& motion : candidates(scene.layout().loudspeakers)) {
    if (std::count(partners.begin(), partners.end(), 0) == std::ssize(partners)) break;
    if (!keeps_surroundings(motion)) continue;
    if (const auto landed = images(all, motion); !landed.empty() && keeps(audience, motion, Cut(seats)))
      join(landed);
  }
  int groups = 0;
  for (int i = 0; i < std::ssize(partners); ++i)
    partners[i] = partners[i] == i ? groups++ : partners[partners[i]];
  return partners;
}

}  // namespace dsfs::detail
