#include "binaural/optimize/symmetry.hpp"

#include <algorithm>
#include <numeric>

#include "binaural/cues/poses.hpp"
#include "binaural/map/blocks.hpp"
#include "binaural/map/cut.hpp"
#include "libdsfs/layout/groups.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/room/enclosure.hpp"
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

/// Splays that were worked out for mirrored places differ a little, so each box's tilt has a tolerance.
bool are_curved_alike(const Radiator& first, const Radiator& second) {
  const std::vector<double>& first_deg = first.column_shape().splay_deg;
  const std::vector<double>& second_deg = second.column_shape().splay_deg;
  if (first.directivity() != second.directivity() || first.length_m() != second.length_m() ||
      first_deg.size() != second_deg.size())
    return false;
  double tilt_difference_deg = 0;
  for (std::size_t joint = 0; joint < first_deg.size(); ++joint) {
    tilt_difference_deg += first_deg[joint] - second_deg[joint];
    if (radians(std::abs(tilt_difference_deg)) > tolerance) return false;
  }
  return true;
}

/// Whether `image` radiates as `one` would after the motion.
bool radiates_as_image(const Source& image, const Source& one, const Motion& motion) {
  constexpr double least_cosine = 0.99;
  if (image.beta != one.beta || image.kind != one.kind) return false;
  const bool aims_alike = norm(image.aim - motion(one.aim)) < 3 * tolerance;
  const double up_cosine = dot(image.up, motion(one.up));
  // Unlike the others, a curved column differs from itself upside down.
  if (one.radiator->column_shape().is_curved())
    return aims_alike && up_cosine > least_cosine && are_curved_alike(*image.radiator, *one.radiator);
  if (image.radiator != one.radiator) return false;
  return one.radiator->is_omnidirectional() ||
         (aims_alike && (std::abs(one.aim.z) > least_cosine || std::abs(up_cosine) > least_cosine));
}

/// Where each loudspeaker lands; empty if one lands beside all others.
std::vector<int> images(const std::vector<Source>& all, const Motion& motion) {
  std::vector<int> found;
  for (const Source& one : all) {
    const Vec3 target = motion(one.position_m);
    const auto nearest = std::min_element(all.begin(), all.end(), [&](const Source& a, const Source& b) {
      return norm(a.position_m - target) < norm(b.position_m - target);
    });
    if (norm(nearest->position_m - target) > tolerance * norm(target) ||
        !radiates_as_image(*nearest, one, motion) || (nearest->variance > 0) != (one.variance > 0))
      return {};
    found.push_back(static_cast<int>(nearest - all.begin()));
  }
  return found;
}

bool keeps(Vec3 point, const Motion& motion) {
  return norm(motion(point) - point) <= tolerance * norm(point);
}

/// As the central seat sees it. A few rays may land on either side of an edge.
bool keeps(const Enclosure* room, const Motion& motion) {
  if (room == nullptr) return true;
  constexpr int rays = 400;
  const Walls& walls = room->walls();
  int differing = 0;
  for (int i = 0; i < rays; ++i) {
    const Vec3 way = unit_vector(137.508 * (i + 0.5), degrees(std::asin((2 * i + 1.0) / rays - 1)));
    const Hit first = walls.first_hit({{}, way});
    const Hit second = walls.first_hit({{}, motion(way)});
    const auto kept = [&](Hit hit) {
      return room->kept_in_coarse_bands[walls.faces().triangles[hit.triangle].surface];
    };
    if (!first || !second ||
        std::abs(first.distance_m - second.distance_m) > 2 * tolerance * first.distance_m ||
        kept(first) != kept(second))
      ++differing;
  }
  return differing <= 2;
}

/// Each block lands on one of them.
bool keeps(const std::vector<MapSettings>& parts, const Motion& motion) {
  const auto outline = [](const MapSettings& part) {
    return part.extent ? mapped_audience(part) : part.audience_m;
  };
  return std::all_of(parts.begin(), parts.end(), [&](const MapSettings& from) {
    const Polygon corners = outline(from);
    return std::any_of(parts.begin(), parts.end(), [&](const MapSettings& to) {
      const Polygon target = outline(to);
      return std::all_of(corners.begin(), corners.end(), [&](Vec2 corner) {
        const Vec3 moved = motion(Cut(from).to_room(corner));
        return std::hypot(distance_to_outline(target, Cut(to).to_plane(moved)), Cut(to).distance_m(moved)) <=
               tolerance * norm(moved) + 1e-9;
      });
    });
  });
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

bool all_mirror_sideways(const std::vector<Source>& sources, const Enclosure* room, const MapSettings& seats,
                         const ListenerSettings& listener) {
  const Motion mirror{.swaps_sides = true};
  return keeps(listener, mirror) && keeps(room, mirror) && keeps(parts_of(seats), mirror) &&
         images(sources, mirror).size() == sources.size();
}

}  // namespace

bool mirrors_sideways(const Scene& scene, const MapSettings& seats, const ListenerSettings& listener) {
  return all_mirror_sideways(scene.model().sources, enclosure_of(scene), seats, listener);
}

bool mirrors_sideways(const Layout& layout, const SceneSettings& settings, const Enclosure* room,
                      const MapSettings& seats, const ListenerSettings& listener) {
  Warnings ignored;
  std::vector<Source> sources = make_sources(layout, settings, ignored);
  const std::vector<bool> muted = members_of(layout, settings.muted_groups, "`mute`");
  for (std::size_t l = 0; l < sources.size(); ++l) {
    if (muted[l] || layout.loudspeakers[l].gain == 0) sources[l].variance = 0;
  }
  return all_mirror_sideways(sources, room, seats, listener);
}

std::vector<int> symmetric_groups(const Scene& scene, const MapSettings& seats,
                                  const ListenerSettings& listener) {
  const auto& all = scene.model().sources;
  const auto keeps_surroundings = [&](const Motion& motion) {
    const bool keeps_rake =
        seats.rake_deg == 0 || (keeps(Vec3{1, 0, 0}, motion) && !motion.swaps_top_and_bottom);
    return keeps_rake && keeps(listener, motion) && keeps(enclosure_of(scene), motion);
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
  const std::vector<MapSettings> audience = parts_of(seats);
  for (const Motion& motion : candidates(scene.layout().loudspeakers)) {
    if (std::count(partners.begin(), partners.end(), 0) == std::ssize(partners)) break;
    if (!keeps_surroundings(motion)) continue;
    if (const auto landed = images(all, motion); !landed.empty() && keeps(audience, motion)) join(landed);
  }
  int groups = 0;
  for (int i = 0; i < std::ssize(partners); ++i) {
    const bool starts_group = partners[i] == i;
    partners[i] = starts_group ? groups : partners[partners[i]];
    if (starts_group) ++groups;
  }
  return partners;
}

}  // namespace dsfs::detail
