#include "binaural/plan/aimer.hpp"

#include <algorithm>
#include <numeric>

#include "binaural/map/audience_curve.hpp"
#include "libdsfs/scene/column_shape.hpp"

namespace dsfs::detail {
namespace {

/// A vertical aim would lose its azimuth.
constexpr double steepest_aim_deg = 89;

Vec3 in_whole_degrees(double azimuth_deg, double elevation_deg) {
  return unit_vector(std::round(azimuth_deg),
                     std::clamp(std::round(elevation_deg), -steepest_aim_deg, steepest_aim_deg));
}

/// Returns the turn from one azimuth to another, from -180 to 180 degrees.
double turn_between_deg(double from_deg, double to_deg) { return std::remainder(to_deg - from_deg, 360); }

/// Returns the way to the audience's far side, or to the nearest ears in sight if that is hidden.
Vec3 way_across(const Site& site, Vec3 position_m) {
  const Vec3 far_side_m = site.seating().far_side_from(position_m);
  const Vec3 way_m = far_side_m - position_m;
  if (site.walls() == nullptr || !site.walls()->blocks_sight(position_m, far_side_m)) return way_m;
  const AudienceView view(site.sightlines(), position_m);
  return view.sees_ears() ? view.way_nearest_to(way_m) : way_m;
}

/// Looks a value up, and makes it outside the lock if it is new.
template <class Key, class Value, class Make>
Value kept_or_made(std::map<Key, Value>& kept, std::mutex& keeping, const Key& key, const Make& make) {
  std::unique_lock lock(keeping);
  if (const auto found = kept.find(key); found != kept.end()) return found->second;
  lock.unlock();
  Value made = make();
  lock.lock();
  kept.emplace(key, made);
  return made;
}

}  // namespace

Aimer::Hung Aimer::hung_at(Vec3 position_m, const AimWish& wish) const {
  constexpr Vec3 central_seat_m;
  constexpr double tilt_step_deg = 0.1;
  Vec3 base = central_seat_m - position_m;
  if (wish.aiming == Aiming::own) base = settings_.loudspeaker.aim.value();
  if (wish.aiming == Aiming::across) base = way_across(site_, position_m);
  Hung hung{.loudspeaker = settings_.loudspeaker,
            .base = {.azimuth_deg = azimuth_deg(base), .elevation_deg = elevation_deg(base)}};
  hung.loudspeaker.position_m = position_m;
  if (!settings_.boxes) return hung;
  const std::optional<AudienceCurve> curve = curve_for_audience(
      site_.seating(), site_.walls(), position_m, std::round(hung.base.azimuth_deg + wish.turn_deg),
      {.boxes = *settings_.boxes, .step_deg = tilt_step_deg});
  if (!curve) return hung;
  hung.loudspeaker.splay_deg = curve->splay_deg;
  hung.base.elevation_deg = curve->elevation_deg;
  return hung;
}

bool Aimer::fits(const Loudspeaker& loudspeaker, Vec3 aim) const {
  if (!settings_.is_new || !loudspeaker.length_m) return true;
  const OwnAxes axes = own_axes(aim, 0);
  const ColumnShape shape{.length_m = *loudspeaker.length_m, .splay_deg = loudspeaker.splay_deg};
  std::vector<Vec3> joints_m = shape.joints_m();
  for (Vec3& joint_m : joints_m) joint_m = loudspeaker.position_m + axes.to_room(joint_m);
  return site_.holds_chain(joints_m);
}

// The foot of a column that looks down swings back, so the column moves the way that it faces.
std::optional<Aimer::Hung> Aimer::hung_clear_of_walls(Vec3 position_m, const AimWish& wish) const {
  const double length_m = settings_.loudspeaker.length_m.value_or(0);
  Hung hung = hung_at(position_m, wish);
  const Vec3 forwards = unit_vector(std::round(hung.base.azimuth_deg + wish.turn_deg));
  for (int steps = 1; steps * position_step_m <= length_m + position_step_m; ++steps) {
    const Vec3 aim =
        in_whole_degrees(hung.base.azimuth_deg + wish.turn_deg, hung.base.elevation_deg + wish.tilt_deg);
    if (fits(hung.loudspeaker, aim)) {
      const bool has_moved = steps > 1;
      if (has_moved &&
          site_.broken_rule(hung.loudspeaker.position_m, 0, {.from_heights = true, .distance_to_glass_m = 0}))
        break;
      return hung;
    }
    if (site_.walls() == nullptr) break;
    const Vec3 moved_m = position_m + steps * position_step_m * forwards;
    hung = hung_at(
        {rounded_to(moved_m.x, position_step_m), rounded_to(moved_m.y, position_step_m), position_m.z}, wish);
  }
  return std::nullopt;
}

// A column that is curved for one bearing stays on it. Others fall back on the far side or the middle of the
// audience. Rounding can lift an aim just over the last row, so each is also tried a little lower.
std::vector<Aimer::Angles> Aimer::cautious_aims(const Hung& hung, const AimWish& wish,
                                                const AudienceView& view) const {
  std::vector<Angles> targets;
  if (settings_.boxes) {
    targets.push_back(
        {.azimuth_deg = hung.base.azimuth_deg + wish.turn_deg, .elevation_deg = hung.base.elevation_deg});
  } else if (view.sees_ears()) {
    for (const Vec3 way : {way_across(site_, hung.loudspeaker.position_m), view.mean_way()})
      targets.push_back({.azimuth_deg = azimuth_deg(way), .elevation_deg = elevation_deg(way)});
  }
  std::vector<Angles> aims;
  for (const double lowered_deg : {0, 1, 2, 4, 8}) {
    for (const Angles& target : targets)
      aims.push_back(
          {.azimuth_deg = target.azimuth_deg, .elevation_deg = target.elevation_deg - lowered_deg});
  }
  return aims;
}

std::optional<Aimed> Aimer::find_aim(Vec3 position_m, const AimWish& wish, bool with_image) const {
  const std::optional<Hung> hung = hung_clear_of_walls(position_m, wish);
  if (!hung) return std::nullopt;
  Loudspeaker one = hung->loudspeaker;
  one.aim = Vec3{1, 0, 0};
  Emitter emitter = emitter_of(one, settings_.scene);
  const AimGuard guard(site_.sightlines(), emitter, settings_.limits);
  std::optional<AimGuard> guard_of_image;
  emitter.position_m = mirrored_sideways(emitter.position_m);
  if (with_image) guard_of_image.emplace(site_.sightlines(), emitter, settings_.limits);
  const auto is_allowed = [&](const Angles& angles) {
    const Vec3 aim = in_whole_degrees(angles.azimuth_deg, angles.elevation_deg);
    return guard.allows(aim) && (!guard_of_image || guard_of_image->allows(mirrored_sideways(aim))) &&
           fits(one, aim);
  };

  Angles wanted{.azimuth_deg = hung->base.azimuth_deg + wish.turn_deg,
                .elevation_deg = hung->base.elevation_deg + wish.tilt_deg};
  Angles allowed = wanted;
  if (!is_allowed(wanted)) {
    const std::vector<Angles> cautious = cautious_aims(*hung, wish, guard.view());
    const auto found = std::find_if(cautious.begin(), cautious.end(), is_allowed);
    if (found == cautious.end()) return std::nullopt;
    allowed = *found;
    wanted.azimuth_deg = allowed.azimuth_deg + turn_between_deg(allowed.azimuth_deg, wanted.azimuth_deg);
  }
  // Bisection finds the guard's edge between the two.
  constexpr double resolution_deg = 0.7;
  while (std::hypot(wanted.azimuth_deg - allowed.azimuth_deg, wanted.elevation_deg - allowed.elevation_deg) >
         resolution_deg) {
    const Angles middle{.azimuth_deg = std::midpoint(wanted.azimuth_deg, allowed.azimuth_deg),
                        .elevation_deg = std::midpoint(wanted.elevation_deg, allowed.elevation_deg)};
    if (is_allowed(middle)) {
      allowed = middle;
    } else {
      wanted = middle;
    }
  }
  one.aim = in_whole_degrees(allowed.azimuth_deg, allowed.elevation_deg);
  return Aimed{.loudspeaker = one,
               .wish = {.aiming = wish.aiming,
                        .turn_deg = turn_between_deg(hung->base.azimuth_deg, allowed.azimuth_deg),
                        .tilt_deg = allowed.elevation_deg - hung->base.elevation_deg},
               .miss_deg = guard.guarded_miss_deg(*one.aim)};
}

std::optional<Aimed> Aimer::aimed(Vec3 position_m, const AimWish& wish, bool with_image) const {
  const Key key{position_m.x,  position_m.y,  position_m.z, wish.aiming,
                wish.turn_deg, wish.tilt_deg, with_image};
  return kept_or_made(found_, keeping_, key, [&] { return find_aim(position_m, wish, with_image); });
}

bool Aimer::can_keep_aim(Vec3 position_m) const {
  return kept_or_made(keeps_aim_at_, keeping_, std::array{position_m.x, position_m.y, position_m.z}, [&] {
    Loudspeaker one = settings_.loudspeaker;
    one.position_m = position_m;
    return AimGuard(site_.sightlines(), emitter_of(one, settings_.scene), settings_.limits)
        .allows(one.aim.value());
  });
}

}  // namespace dsfs::detail
