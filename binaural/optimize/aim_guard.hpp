#pragma once

#include "binaural/map/sightlines.hpp"

// The guard that keeps advice and searches from aiming past the audience. A wide pattern covers every seat
// even then, and a narrow one can hit a corner and cover little, so it limits both the miss and the coverage.
// Nor may an axis run into a surface long before it gets to the audience, as a slight tilt does under a
// ceiling.
namespace dsfs::detail {

inline constexpr double default_max_miss_deg = 10;
/// This limit lifts the whole guard.
inline constexpr double any_miss_deg = 180;
/// Of the coverage that a loudspeaker would have from its place if it were aimed across the audience.
inline constexpr double kept_part_of_coverage = 0.8;

/// Within the guard, a search still pays this part of its enveloped share for each degree of the mean miss.
/// So it aims past the seats only where that clearly helps.
inline constexpr double cost_per_degree_of_miss = 0.002;

/// What one loudspeaker's aim must keep to. One that was already worse than the guard may stay as bad.
struct AimLimits {
  double miss_deg = default_max_miss_deg;
  /// What it had before, if that fell short of the guard. It passes with as much of both.
  struct Shortfall {
    double part_of_coverage;
    double coverage;
  };
  std::optional<Shortfall> shortfall;
  /// The axis is clear of surfaces for this part of the way to the ears that are nearest to it.
  double clear_part_of_way = 0.5;
  bool may_see_no_ears = false;
};

/// Judges the aims of one loudspeaker in one place.
class AimGuard {
 public:
  /// `sightlines` must outlive this.
  AimGuard(const Sightlines& sightlines, Emitter loudspeaker, AimLimits limits);

  [[nodiscard]] const AudienceView& view() const { return view_; }
  [[nodiscard]] bool allows(Vec3 aim) const;
  /// Returns the miss of this aim, or 0 where the guard does not apply.
  [[nodiscard]] double guarded_miss_deg(Vec3 aim) const {
    return is_lifted() || !view_.sees_ears() ? 0 : view_.miss_deg(aim);
  }
  /// Returns the limits for changes to this loudspeaker, which let it stay as bad as its own aim is.
  [[nodiscard]] AimLimits limits_for_changes() const;

 private:
  [[nodiscard]] bool is_lifted() const { return !can_miss(loudspeaker_) || limits_.miss_deg >= any_miss_deg; }
  [[nodiscard]] double coverage_with(Vec3 aim) const;
  [[nodiscard]] double clear_part_of_way(Vec3 aim, Vec3 way_to_ears_m) const;

  const Walls* walls_;
  Emitter loudspeaker_;
  AimLimits limits_;
  AudienceView view_;
  double least_treble_ = 0;
  double coverage_across_ = 0;
};

/// Says what the guard asks, as the end of a sentence about "an aim that".
std::string aim_guard_in_words(double max_miss_deg);

}  // namespace dsfs::detail
