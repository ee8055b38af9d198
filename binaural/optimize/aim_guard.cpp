#include "binaural/optimize/aim_guard.hpp"

#include <fmt/format.h>

namespace dsfs::detail {
namespace {

/// Coverage is counted on a sample of the seats. This reserve lets a finer count find the guard kept too.
constexpr double required_part_of_coverage = kept_part_of_coverage + 0.02;
constexpr double aim_rounding = 1e-6;

}  // namespace

AimGuard::AimGuard(const Sightlines& sightlines, Emitter loudspeaker, AimLimits limits)
    : walls_(sightlines.walls()),
      loudspeaker_(std::move(loudspeaker)),
      limits_(limits),
      view_(sightlines, loudspeaker_.position_m) {
  if (is_lifted() || !view_.sees_ears()) return;
  least_treble_ = view_.least_treble(loudspeaker_);
  const Vec3 position_m = loudspeaker_.position_m;
  coverage_across_ = coverage_with(sightlines.seating().far_side_from(position_m) - position_m);
}

double AimGuard::coverage_with(Vec3 aim) const {
  return view_.coverage(loudspeaker_.aimed(aim), least_treble_);
}

double AimGuard::clear_part_of_way(Vec3 aim, Vec3 way_to_ears_m) const {
  if (walls_ == nullptr) return HUGE_VAL;
  const Ray axis{.start_m = walls_->off_the_walls(loudspeaker_.position_m), .way = direction_of(aim)};
  return walls_->first_hit(axis).distance_m / norm(way_to_ears_m);
}

bool AimGuard::allows(Vec3 aim) const {
  if (is_lifted()) return true;
  if (!view_.sees_ears()) return limits_.may_see_no_ears;
  const Vec3 way_to_ears_m = view_.way_nearest_to(aim);
  if (angle_between_deg(aim, way_to_ears_m) > limits_.miss_deg + aim_rounding) return false;
  if (clear_part_of_way(aim, way_to_ears_m) < limits_.clear_part_of_way - aim_rounding) return false;
  const double coverage = coverage_with(aim) + aim_rounding;
  if (coverage >= required_part_of_coverage * coverage_across_) return true;
  const std::optional<AimLimits::Shortfall>& before = limits_.shortfall;
  return before && coverage >= before->coverage && coverage >= before->part_of_coverage * coverage_across_;
}

AimLimits AimGuard::limits_for_changes() const {
  AimLimits limits = limits_;
  limits.may_see_no_ears = !view_.sees_ears();
  if (is_lifted() || !view_.sees_ears()) return limits;
  const Vec3 way_to_ears_m = view_.way_nearest_to(loudspeaker_.aim);
  limits.miss_deg = std::max(limits.miss_deg, angle_between_deg(loudspeaker_.aim, way_to_ears_m));
  limits.clear_part_of_way =
      std::min(limits.clear_part_of_way, clear_part_of_way(loudspeaker_.aim, way_to_ears_m));
  const double coverage = coverage_with(loudspeaker_.aim);
  if (coverage < required_part_of_coverage * coverage_across_)
    limits.shortfall = {.part_of_coverage = coverage / coverage_across_, .coverage = coverage};
  return limits;
}

std::string aim_guard_in_words(double max_miss_deg) {
  return fmt::format(
      "passes the audience by at most {:g}° (`max_miss`), meets no surface close by, and covers {:g} % of "
      "the seats that an aim across it would",
      max_miss_deg, 100 * kept_part_of_coverage);
}

}  // namespace dsfs::detail
