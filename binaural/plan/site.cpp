#include "binaural/plan/site.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "libdsfs/io/text.hpp"
#include "libdsfs/scene/radiator.hpp"

namespace dsfs::detail {
namespace {

constexpr double site_rounding_m = 1e-6;

std::vector<bool> surfaces_named(const Walls* walls, const std::vector<std::string>& wanted) {
  if (wanted.empty()) return {};
  if (walls == nullptr)
    throw InputError(fmt::format("`avoid`: {} is not X0,X1,Y0,Y1, and only a room with walls has surfaces",
                                 quote(wanted.front())));
  const std::vector<std::vector<std::string>>& names = walls->faces().names;
  std::set<std::string> known;
  for (const std::vector<std::string>& of_surface : names) known.insert(of_surface.begin(), of_surface.end());
  std::vector<bool> is_named(names.size());
  for (const std::string& name : wanted) {
    if (!known.contains(name)) {
      constexpr std::size_t most_listed = 30;
      std::vector<std::string> listed(known.begin(), known.end());
      if (listed.size() > most_listed) {
        listed.resize(most_listed);
        listed.emplace_back("and others");
      }
      throw InputError(
          fmt::format("`avoid`: {} is neither X0,X1,Y0,Y1 nor a surface of the room, which has {}",
                      quote(name), printable(join(listed))));
    }
    for (std::size_t s = 0; s < names.size(); ++s) {
      if (std::find(names[s].begin(), names[s].end(), name) != names[s].end()) is_named[s] = true;
    }
  }
  return is_named;
}

/// Those whose material is glass, and those whose name has a word such as "window" or "doors".
std::vector<bool> surfaces_of_glass_and_doors(const Enclosure* room) {
  if (room == nullptr) return {};
  const std::set<std::string> words{"window", "windows", "glass", "glazing", "door", "doors"};
  const auto is_glass_or_door = [&](const std::string& name) {
    std::string letters = lower(name);
    std::replace_if(
        letters.begin(), letters.end(), [](char c) { return c < 'a' || c > 'z'; }, ' ');
    for (const std::string& word : split_words(letters)) {
      if (words.contains(word)) return true;
    }
    return std::any_of(room->surfaces.begin(), room->surfaces.end(),
                       [&](const Surface& one) { return one.name == name && one.material == "glass"; });
  };
  std::vector<bool> flags;
  for (const std::vector<std::string>& names : room->walls().faces().names)
    flags.push_back(is_glass_or_door(names.front()));
  if (std::find(flags.begin(), flags.end(), true) == flags.end()) flags.clear();
  return flags;
}

bool is_in_area(Vec3 position_m, const Extent& area_m) {
  return position_m.x >= area_m.low_m.x && position_m.x <= area_m.high_m.x &&
         position_m.y >= area_m.low_m.y && position_m.y <= area_m.high_m.y;
}

/// Returns the length of an upright column that reaches as far up or down as this loudspeaker does.
double upright_length_m(const Emitter& loudspeaker) {
  double reach_m = 0;
  for (const Vec3& joint_m : loudspeaker.joints_m())
    reach_m = std::max(reach_m, std::abs(joint_m.z - loudspeaker.position_m.z));
  return 2 * reach_m;
}

}  // namespace

Site::Site(std::shared_ptr<const Enclosure> enclosure, const MapSettings& resolved, InstallationRules rules)
    : sightlines_(resolved, std::move(enclosure)),
      rules_(std::move(rules)),
      is_avoided_(surfaces_named(walls(), rules_.avoided_surfaces)),
      is_glass_or_door_(surfaces_of_glass_and_doors(sightlines_.enclosure())) {
  const Extent mapped = resolved.extent.value();
  const double ceiling_m = walls() != nullptr ? walls()->box().size_m().z : mapped.high_m.x - mapped.low_m.x;
  Interval& heights_m = rules_.heights_m;
  heights_m.high = std::max(heights_m.low, std::min(heights_m.high, ceiling_m));
}

// Blocks that lie over each other can be equally near in the floor plan. The distance in space then decides.
Site::NearestEars Site::nearest_ears(Vec3 position_m) const {
  constexpr double weight_of_distance_in_space = 1e-4;
  NearestEars nearest;
  double least_m = HUGE_VAL;
  for (std::size_t block = 0; block < seating().blocks().size(); ++block) {
    const Vec3 ears_m = seating().blocks()[block].nearest(position_m);
    const Vec3 way_m = ears_m - position_m;
    const double distance_m = norm(horizontal(way_m)) + weight_of_distance_in_space * norm(way_m);
    if (nearest.are_seen && distance_m >= least_m) continue;
    const bool are_seen = walls() == nullptr || !walls()->blocks_sight(position_m, ears_m);
    const bool is_better = are_seen == nearest.are_seen ? distance_m < least_m : are_seen;
    if (!is_better) continue;
    nearest = {.position_m = ears_m, .block = block, .are_seen = are_seen};
    least_m = distance_m;
  }
  return nearest;
}

bool Site::keeps_clearance(Vec3 position_m, const Exemptions& exemptions) const {
  const auto is_not_exempt = [&](int triangle) {
    return !exemptions.clearances_m.contains(walls()->surface_of(triangle));
  };
  if (walls()->nearest_face(position_m, rules_.clearance_m - site_rounding_m, is_not_exempt)) return false;
  return std::none_of(
      exemptions.clearances_m.begin(), exemptions.clearances_m.end(), [&](const auto& exempt) {
        const auto is_of_surface = [&](int triangle) {
          return walls()->surface_of(triangle) == exempt.first;
        };
        return walls()->nearest_face(position_m, exempt.second - site_rounding_m, is_of_surface).has_value();
      });
}

double Site::hanging_distance_m() const {
  constexpr double bracket_width_m = 0.3;
  return rules_.clearance_m + bracket_width_m;
}

// Surfaces that it does not hang on count as infinitely far.
double Site::distance_to_surfaces_m(const std::vector<bool>& surfaces, Vec3 position_m,
                                    double length_m) const {
  constexpr double step_m = 0.3;
  double least_m = HUGE_VAL;
  if (surfaces.empty()) return least_m;
  const auto is_flagged = [&](int triangle) { return surfaces[walls()->surface_of(triangle)]; };
  const int steps_each_way = static_cast<int>(std::ceil(length_m / 2 / step_m));
  for (int step = -steps_each_way; step <= steps_each_way; ++step) {
    const Vec3 part_m = position_m + Vec3{0, 0, length_m / 2 * step / std::max(steps_each_way, 1)};
    if (const std::optional<NearFace> face = walls()->nearest_face(part_m, hanging_distance_m(), is_flagged))
      least_m = std::min(least_m, face->distance_m);
  }
  return least_m;
}

double Site::distance_to_ears_m(Vec3 position_m, double length_m, Vec3 nearest_ears_m) const {
  const double height_m = position_m.z - nearest_ears_m.z;
  return seating().distance_m(position_m - Vec3{0, 0, std::clamp(height_m, -length_m / 2, length_m / 2)});
}

std::optional<Rule> Site::broken_rule(Vec3 position_m, double length_m, const Exemptions& exemptions) const {
  if (walls() != nullptr) {
    // A column's ends keep one step clear of the walls, and no wall passes between them.
    const Vec3 to_top_m{0, 0, length_m > 0 ? length_m / 2 + position_step_m : 0};
    const Vec3 top_m = position_m + to_top_m;
    const Vec3 bottom_m = position_m - to_top_m;
    if (!walls()->contains(top_m)) return Rule::in_room;
    if (length_m > 0 && (!walls()->contains(bottom_m) || walls()->blocks_sight(bottom_m, top_m)))
      return Rule::in_room;
    if (!keeps_clearance(position_m, exemptions)) return Rule::clearance;
  }
  const NearestEars ears = nearest_ears(position_m);
  const double height_m = position_m.z - ears.position_m.z;
  const bool is_within_heights = height_m >= rules_.heights_m.low - site_rounding_m &&
                                 height_m <= rules_.heights_m.high + site_rounding_m;
  if (!is_within_heights && !exemptions.from_heights) return Rule::heights;
  if (distance_to_ears_m(position_m, length_m, ears.position_m) <
      exemptions.distance_to_ears_m - site_rounding_m)
    return Rule::distance_to_ears;
  for (const Extent& area_m : rules_.avoided_areas_m) {
    if (is_in_area(position_m, area_m)) return Rule::avoided_area;
  }
  if (distance_to_surfaces_m(is_avoided_, position_m, length_m) < HUGE_VAL) return Rule::avoided_surface;
  if (!ears.are_seen && !exemptions.from_sight) return Rule::sight;
  if (distance_to_surfaces_m(is_glass_or_door_, position_m, length_m) + site_rounding_m <
      exemptions.distance_to_glass_m)
    return Rule::glass;
  return std::nullopt;
}

bool Site::holds_chain(std::span<const Vec3> joints_m) const {
  for (std::size_t i = 0; i < joints_m.size(); ++i) {
    if (seating().distance_m(joints_m[i]) < least_distance_to_ears_m) return false;
    if (walls() == nullptr) continue;
    const bool is_clear =
        walls()->contains(joints_m[i]) && !walls()->nearest_face(joints_m[i], position_step_m / 2);
    if (!is_clear || (i > 0 && walls()->blocks_sight(joints_m[i - 1], joints_m[i]))) return false;
  }
  return true;
}

Exemptions Site::exemptions_of_installed(Vec3 position_m, double length_m) const {
  const NearestEars ears = nearest_ears(position_m);
  Exemptions exemptions{
      .from_sight = !ears.are_seen,
      .distance_to_glass_m = distance_to_surfaces_m(is_glass_or_door_, position_m, length_m),
      .distance_to_ears_m =
          std::min(least_distance_to_ears_m, distance_to_ears_m(position_m, length_m, ears.position_m))};
  if (walls() == nullptr) return exemptions;
  const auto is_new = [&](int triangle) {
    return !exemptions.clearances_m.contains(walls()->surface_of(triangle));
  };
  while (const std::optional<NearFace> face = walls()->nearest_face(position_m, rules_.clearance_m, is_new))
    exemptions.clearances_m[walls()->surface_of(face->triangle)] = face->distance_m;
  return exemptions;
}

std::string Site::describe(Rule rule) const {
  switch (rule) {
    case Rule::in_room:
      return "that lies within `heights` would put the loudspeaker outside the room";
    case Rule::clearance:
      return fmt::format("that lies within `heights` is nearer to a surface than the `clearance` of {:g} m",
                         rules_.clearance_m);
    case Rule::heights:
      return "lies outside `heights`, which count from the ears of the nearest seat";
    case Rule::distance_to_ears:
      return fmt::format("that lies within `heights` is less than {:g} m from a listener's ears",
                         least_distance_to_ears_m);
    case Rule::avoided_area:
      return "that is left lies in an area that `avoid` names";
    case Rule::avoided_surface:
      return "that is left lies on a surface that `avoid` names";
    case Rule::sight:
      return "that is left is hidden from the nearest seats";
    case Rule::glass:
      return "that is left lies on glass or on a door";
    case Rule::aim:
      break;
  }
  return "that is left lacks an aim that " + aim_guard_in_words(rules_.max_miss_deg);
}

bool has_space(Vec3 position_m, std::span<const Loudspeaker> others) {
  return std::all_of(others.begin(), others.end(), [&](const Loudspeaker& one) {
    return norm(one.position_m - position_m) >= least_spacing_m;
  });
}

bool keeps_spacing(std::span<const Vec3> before_m, std::span<const Vec3> after_m) {
  for (std::size_t l = 0; l < after_m.size(); ++l) {
    for (std::size_t other = 0; other < l; ++other) {
      const double required_m = std::min(least_spacing_m, norm(before_m[l] - before_m[other]));
      if (norm(after_m[l] - after_m[other]) < required_m - site_rounding_m) return false;
    }
  }
  return true;
}

bool hang_alike(const Emitter& one, const Emitter& other) {
  const bool aim_alike = one.is_omnidirectional || norm(one.aim - other.aim) < site_rounding_m;
  return norm(one.position_m - other.position_m) < site_rounding_m && aim_alike && one.model == other.model &&
         one.directivity == other.directivity &&
         one.radiator->column_shape() == other.radiator->column_shape();
}

bool permits_change(const Site& site, std::span<const Emitter> installed, std::span<const Emitter> changed) {
  bool has_moved_any = false;
  for (std::size_t l = 0; l < changed.size(); ++l) {
    const Emitter& was = installed[l];
    const Emitter& now = changed[l];
    if (hang_alike(was, now)) continue;
    const bool has_moved = norm(now.position_m - was.position_m) >= site_rounding_m;
    const double length_m = upright_length_m(now);
    if (has_moved) has_moved_any = true;
    if (has_moved || length_m > upright_length_m(was)) {
      Exemptions exemptions = site.exemptions_of_installed(was.position_m, upright_length_m(was));
      exemptions.from_heights = true;
      if (site.broken_rule(now.position_m, length_m, exemptions)) return false;
    }
    if (!can_miss(now)) continue;
    const AimLimits limits =
        AimGuard(site.sightlines(), was, {.miss_deg = site.rules().max_miss_deg}).limits_for_changes();
    if (!AimGuard(site.sightlines(), now, limits).allows(now.aim)) return false;
  }
  return !has_moved_any || keeps_spacing(positions_of_all(installed), positions_of_all(changed));
}

}  // namespace dsfs::detail
