#include "binaural/optimize/symmetry.hpp"

#include <algorithm>
#include <numeric>

#include "libdsfs/math/vector.hpp"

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
std::vector<int> images(const std::vector<Loudspeaker>& all, const Motion& motion) {
  std::vector<int> found;
  for (const Loudspeaker& one : all) {
    const Vec3 target = motion(one.position_m);
    const auto nearest =
        std::min_element(all.begin(), all.end(), [&](const Loudspeaker& a, const Loudspeaker& b) {
          return norm(a.position_m - target) < norm(b.position_m - target);
        });
    if (norm(nearest->position_m - target) > tolerance * norm(target) || nearest->beta != one.beta ||
        (nearest->gain > 0) != (one.gain > 0))
      return {};
    found.push_back(static_cast<int>(nearest - all.begin()));
  }
  return found;
}

bool keeps(const Polygon& audience, const Motion& motion) {
  return std::all_of(audience.begin(), audience.end(), [&](Vec2 corner) {
    const Vec3 moved = motion({corner.x, corner.y, 0});
    return distance_to_outline(audience, {moved.x, moved.y}) <= tolerance * norm(moved);
  });
}

/// All round, every turn counts as keeping the yaws. A mirror reverses a roll.
bool keeps(const ListenerSettings& listener, const Motion& motion) {
  if (listener.roll_deg != 0 && motion.swaps_sides != motion.swaps_top_and_bottom) return false;
  if (listener.pitch_deg != 0 && motion.swaps_top_and_bottom) return false;
  const Vec3 faced = unit_vector(listener.yaw_deg.value_or(0));
  return !listener.yaw_deg || norm(motion(faced) - faced) <= tolerance;
}

/// Any symmetry takes the loudspeaker that is farthest from the axis to one just as far.
std::vector<Motion> candidates(const std::vector<Loudspeaker>& all) {
  const auto reach_m = [](const Loudspeaker& one) { return norm(horizontal(one.position_m)); };
  const Loudspeaker& outermost =
      *std::max_element(all.begin(), all.end(), [&](auto& a, auto& b) { return reach_m(a) < reach_m(b); });
  const double from_deg = azimuth_deg(outermost.position_m);
  std::vector<Motion> motions{{0, false, true}};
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

std::vector<int> symmetric_groups(const Layout& layout, const Polygon& audience,
                                  const ListenerSettings& listener) {
  const auto& all = layout.loudspeakers;
  std::vector<int> partners(all.size());
  std::iota(partners.begin(), partners.end(), 0);
  const auto join = [&](const std::vector<int>& landed) {
    for (std::size_t i = 0; i < landed.size(); ++i) {
      const int first = std::min(partners[i], partners[landed[i]]);
      const int second = std::max(partners[i], partners[landed[i]]);
      if (first != second) std::replace(partners.begin(), partners.end(), second, first);
    }
  };
  if (keeps(listener, {0, true})) join(images(all, {0, true}));
  for (const Motion& motion : candidates(all)) {
    if (std::count(partners.begin(), partners.end(), 0) == std::ssize(partners)) break;
    if (!keeps(listener, motion)) continue;
    if (const auto landed = images(all, motion); !landed.empty() && keeps(audience, motion)) join(landed);
  }
  int groups = 0;
  for (int i = 0; i < std::ssize(partners); ++i)
    partners[i] = partners[i] == i ? groups++ : partners[partners[i]];
  return partners;
}

}  // namespace dsfs::detail
