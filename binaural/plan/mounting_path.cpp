#include "binaural/plan/mounting_path.hpp"

#include <algorithm>

#include "binaural/map/section.hpp"

namespace dsfs::detail {
namespace {

/// Returns closely spaced points that lie `distance_m` inside the outline, in its order. Both sides of each
/// edge are tried, since the outline may run either way. Points that come too near to another edge, as they
/// do in a corner, are left out.
Polygon inset_outline(const Polygon& outline, double distance_m) {
  constexpr double point_spacing_m = 0.02;
  constexpr double most_points_per_edge = 2000;
  constexpr double tolerance_m = 0.002;
  Polygon inset;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Vec2 next = outline[(i + 1) % outline.size()];
    const Vec3 start_m{outline[i].x, outline[i].y, 0};
    const Vec3 edge_m = Vec3{next.x, next.y, 0} - start_m;
    const Vec3 leftwards = cross(Vec3{0, 0, 1}, direction_of(edge_m));
    const int points = 1 + static_cast<int>(std::min(norm(edge_m) / point_spacing_m, most_points_per_edge));
    for (int point = 0; point < points; ++point) {
      const Vec3 on_edge_m = start_m + (point + 0.5) / points * edge_m;
      for (const double offset_m : {distance_m, -distance_m}) {
        const Vec3 beside_m = on_edge_m + offset_m * leftwards;
        const Vec2 spot_m{beside_m.x, beside_m.y};
        if (polygon_contains(outline, spot_m) &&
            distance_to_outline(outline, spot_m) > distance_m - tolerance_m)
          inset.push_back(spot_m);
      }
    }
  }
  return inset;
}

}  // namespace

MountingPath::MountingPath(std::vector<Vec3> corners_m) : corners_m_(std::move(corners_m)) {
  measure_corners();
  if (corners_m_.size() == 1) return;
  if (length_m() < position_step_m) throw InputError("`along`: the path needs two or more different corners");
  constexpr double rounding_m = 1e-9;
  const Vec3 first_m = corners_m_.front();
  const Vec3 last_m = corners_m_.back();
  is_closed_ = norm(first_m - last_m) < rounding_m;
  double twice_area_m2 = 0;
  for (std::size_t i = 1; i < corners_m_.size(); ++i)
    twice_area_m2 += cross(corners_m_[i - 1], corners_m_[i]).z;
  const bool runs_backwards =
      is_closed_ ? twice_area_m2 < 0 : std::pair(first_m.y, first_m.x) < std::pair(last_m.y, last_m.x);
  if (runs_backwards) std::reverse(corners_m_.begin(), corners_m_.end());
  if (is_closed_) start_at_front();
  measure_corners();
}

MountingPath MountingPath::around(const Polygon& outline_m) {
  std::vector<Vec3> corners_m;
  for (const Vec2& corner : outline_m) corners_m.push_back({corner.x, corner.y, 0});
  corners_m.push_back(corners_m.front());
  return MountingPath(std::move(corners_m));
}

MountingPath MountingPath::along_walls(const Walls& walls, double highest_ears_m) {
  const Polygon outline_m = room_outline(walls, Cut({.height_m = highest_ears_m}));
  const Polygon inset_m = inset_outline(outline_m, default_clearance_m);
  if (inset_m.size() < 3)
    throw InputError("`along: walls`: the room has no walls at the height of the ears; give a path");
  return around(inset_m);
}

void MountingPath::measure_corners() {
  corners_along_m_ = {0};
  for (std::size_t i = 1; i < corners_m_.size(); ++i)
    corners_along_m_.push_back(corners_along_m_.back() + norm(corners_m_[i] - corners_m_[i - 1]));
}

// A path that never crosses the x axis keeps its start.
void MountingPath::start_at_front() {
  std::optional<std::ptrdiff_t> corner_after_front;
  Vec3 front_m{-HUGE_VAL, 0, 0};
  for (std::ptrdiff_t i = 1; i < std::ssize(corners_m_); ++i) {
    const Vec3 from_m = corners_m_[i - 1];
    const Vec3 to_m = corners_m_[i];
    if ((from_m.y > 0) == (to_m.y > 0)) continue;
    const Vec3 crossing_m = from_m + from_m.y / (from_m.y - to_m.y) * (to_m - from_m);
    if (crossing_m.x <= front_m.x) continue;
    front_m = crossing_m;
    corner_after_front = i;
  }
  if (!corner_after_front) return;
  std::rotate(corners_m_.begin(), corners_m_.begin() + *corner_after_front, corners_m_.end());
  corners_m_.insert(corners_m_.begin(), front_m);
  corners_m_.push_back(front_m);
}

double MountingPath::distance_m(Vec3 point_m) const {
  double least_m = norm(corners_m_.front() - point_m);
  for (std::size_t i = 1; i < corners_m_.size(); ++i) {
    const Vec3 direction = direction_of(corners_m_[i] - corners_m_[i - 1]);
    const double along_m = std::clamp(dot(point_m - corners_m_[i - 1], direction), 0.0,
                                      corners_along_m_[i] - corners_along_m_[i - 1]);
    least_m = std::min(least_m, norm(corners_m_[i - 1] + along_m * direction - point_m));
  }
  return least_m;
}

Vec3 MountingPath::at(double along_m) const {
  if (corners_m_.size() == 1) return corners_m_.front();
  const double within_m = is_closed_ ? along_m - length_m() * std::floor(along_m / length_m())
                                     : std::clamp(along_m, 0.0, length_m());
  const auto beyond = std::upper_bound(corners_along_m_.begin(), corners_along_m_.end(), within_m);
  const auto next = std::clamp<std::size_t>(beyond - corners_along_m_.begin(), 1, corners_m_.size() - 1);
  const std::size_t previous = next - 1;
  const Vec3 direction = direction_of(corners_m_[next] - corners_m_[previous]);
  return corners_m_[previous] + (within_m - corners_along_m_[previous]) * direction;
}

}  // namespace dsfs::detail
