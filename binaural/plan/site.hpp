#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>

#include "binaural/optimize/aim_guard.hpp"
#include "binaural/plan/design.hpp"
#include "libdsfs/room/enclosure.hpp"

namespace dsfs::detail {

/// The least distance between two loudspeakers.
inline constexpr double least_spacing_m = 0.5;
/// The least distance from any part of a loudspeaker to any listener's ears.
inline constexpr double least_distance_to_ears_m = 1;
inline constexpr double default_clearance_m = 0.2;

/// What the user asks of every loudspeaker that advice or a search places, moves or aims.
struct InstallationRules {
  Interval heights_m{.low = -HUGE_VAL, .high = HUGE_VAL};  ///< Above the ears of the nearest seat.
  double clearance_m = default_clearance_m;                ///< From a loudspeaker's middle to any surface.
  std::vector<std::string> avoided_surfaces;
  std::vector<Extent> avoided_areas_m;  ///< In the floor plan.
  double max_miss_deg = default_max_miss_deg;
};

/// The rules that a position can break, in the order in which they are checked.
enum class Rule {
  in_room,
  clearance,
  heights,
  distance_to_ears,
  avoided_area,
  avoided_surface,
  sight,
  glass,
  aim
};

/// What a loudspeaker is excused, since the user has chosen its place or it hangs there already.
struct Exemptions {
  bool from_heights = false;
  bool from_sight = false;
  /// It may come this near to glass and doors. By default, it must not hang on them at all.
  double distance_to_glass_m = HUGE_VAL;
  double distance_to_ears_m = least_distance_to_ears_m;
  std::map<int, double> clearances_m;  ///< For the surfaces to which it is nearer than the rules allow.
};

/// A room with its audience and the user's rules, which together decide where a loudspeaker can hang.
class Site {
 public:
  /// The settings are resolved, and hold every block. `enclosure` is null where there are no walls. Throws an
  /// InputError unless there is an audience in a floor plan, and for an avoided surface that the room lacks.
  Site(std::shared_ptr<const Enclosure> enclosure, const MapSettings& resolved, InstallationRules rules);

  [[nodiscard]] const Sightlines& sightlines() const { return sightlines_; }
  [[nodiscard]] const Seating& seating() const { return sightlines_.seating(); }
  /// Returns null where there are no walls.
  [[nodiscard]] const Walls* walls() const { return sightlines_.walls(); }
  /// Their heights end at the room's height, or without walls at the map's length.
  [[nodiscard]] const InstallationRules& rules() const { return rules_; }

  /// The ears from which a position's height counts.
  struct NearestEars {
    Vec3 position_m;
    std::size_t block = 0;
    bool are_seen = false;
  };
  /// Returns the ears that are nearest in the floor plan, among the blocks that the position sees.
  [[nodiscard]] NearestEars nearest_ears(Vec3 position_m) const;

  /// Returns the first rule that a position breaks. `length_m` is that of a column, which counts as upright.
  [[nodiscard]] std::optional<Rule> broken_rule(Vec3 position_m, double length_m,
                                                const Exemptions& exemptions) const;
  /// Returns whether a column's chain, as it is tilted and curved, is in the room and clear of all ears.
  [[nodiscard]] bool holds_chain(std::span<const Vec3> joints_m) const;
  /// Returns what lets an installed loudspeaker come as near to surfaces and ears as it is, and no nearer.
  [[nodiscard]] Exemptions exemptions_of_installed(Vec3 position_m, double length_m) const;

  /// Says why nothing can hang where this rule is broken, as the end of a sentence about "every place".
  [[nodiscard]] std::string describe(Rule rule) const;

 private:
  [[nodiscard]] bool keeps_clearance(Vec3 position_m, const Exemptions& exemptions) const;
  [[nodiscard]] double distance_to_surfaces_m(const std::vector<bool>& surfaces, Vec3 position_m,
                                              double length_m) const;
  /// A loudspeaker hangs on every surface that is nearer than this.
  [[nodiscard]] double hanging_distance_m() const;
  [[nodiscard]] double distance_to_ears_m(Vec3 position_m, double length_m, Vec3 nearest_ears_m) const;

  Sightlines sightlines_;
  InstallationRules rules_;
  // One flag for each of the walls' surfaces, or none if no flag is set.
  std::vector<bool> is_avoided_;
  std::vector<bool> is_glass_or_door_;
};

/// Returns whether this position keeps the least spacing from all the other loudspeakers.
bool has_space(Vec3 position_m, std::span<const Loudspeaker> others);
/// Returns whether no two positions have come closer than the least spacing, or closer than they were.
bool keeps_spacing(std::span<const Vec3> before_m, std::span<const Vec3> after_m);
/// Returns the positions of loudspeakers, or of emitters.
template <class Loudspeakers>
std::vector<Vec3> positions_of_all(const Loudspeakers& all) {
  std::vector<Vec3> positions_m;
  positions_m.reserve(all.size());
  for (const auto& one : all) positions_m.push_back(one.position_m);
  return positions_m;
}

/// Returns whether two loudspeakers have the same position, kind and aim, as far as an aim matters.
bool hang_alike(const Emitter& one, const Emitter& other);
/// Returns whether every loudspeaker that has changed keeps the site's rules and the aims' guard, at any
/// height.
bool permits_change(const Site& site, std::span<const Emitter> installed, std::span<const Emitter> changed);

/// Swaps left and right. Subtracting from zero keeps a point on the axis from getting -0.
inline Vec3 mirrored_sideways(Vec3 v) { return {v.x, 0 - v.y, v.z}; }

}  // namespace dsfs::detail
