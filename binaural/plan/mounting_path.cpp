#include "binaural/plan/mounting_path.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "binaural/map/section.hpp"
#include "libdsfs/io/numbers.hpp"

namespace dsfs::detail {
namespace {

constexpr double distance_from_walls_m = 0.2;

/// Returns whether the room holds this spot of the floor plan at any of several heights.
bool is_in_floor_plan(const Walls& walls, Vec3 spot_m) {
  constexpr double slices = 20;
  for (int slice = 1; slice < slices; ++slice) {
    const double z_m = std::lerp(walls.box().low_m.z, walls.box().high_m.z, slice / slices);
    if (walls.contains({spot_m.x, spot_m.y, z_m})) return true;
  }
  return false;
}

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

MountingPath::MountingPath(const Polygon& corners_m, const Walls* walls) {
  for (const Vec2& corner : corners_m) corners_m_.push_back({corner.x, corner.y, 0});
  measure_corners();
  if (length_m() < position_step_m) throw InputError("`along`: the path needs two or more different corners");
  constexpr double rounding_m = 1e-9;
  is_closed_ = norm(corners_m_.front() - corners_m_.back()) < rounding_m;
  if (walls != nullptr) require_inside(*walls);
  if (is_closed_) start_at_front();
}

MountingPath MountingPath::along_walls(const Site& site) {
  const Walls* const walls = site.walls();
  if (walls == nullptr)
    throw InputError(
        "`along: walls` needs a room with walls, as in `room: 24x16x10,1.6`; or give a path, as in `along: "
        "5,4;-5,4;-5,-4;5,-4`");
  const Polygon outline = room_outline(*walls, Cut({.height_m = site.seating().highest_ears_m()}));
  Polygon corners_m = inset_outline(outline, distance_from_walls_m);
  if (corners_m.size() < 3)
    throw InputError("`along: walls`: the room has no walls at the height of the ears; give a path");
  corners_m.push_back(corners_m.front());
  // These corners are inside the walls already, and need no check against them.
  return {corners_m, nullptr};
}

void MountingPath::measure_corners() {
  corners_along_m_ = {0};
  for (std::size_t i = 1; i < corners_m_.size(); ++i)
    corners_along_m_.push_back(corners_along_m_.back() + norm(corners_m_[i] - corners_m_[i - 1]));
}

void MountingPath::require_inside(const Walls& walls) const {
  constexpr int intervals = 500;
  for (int i = 0; i <= intervals; ++i) {
    const Vec3 spot_m = at(length_m() * i / intervals);
    if (!is_in_floor_plan(walls, spot_m))
      throw InputError(fmt::format("`along`: the path is outside the room at {},{} from the central seat",
                                   format_number(spot_m.x, 2), format_number(spot_m.y, 2)));
  }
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
  measure_corners();
}

bool MountingPath::is_mirrored() const {
  constexpr int intervals = 100;
  constexpr double relative_tolerance = 0.002;
  const double tolerance_m = position_step_m + relative_tolerance * length_m();
  for (int i = 0; i <= intervals / 2; ++i) {
    const Vec3 from_start_m = at(length_m() * i / intervals);
    const Vec3 from_end_m = at(length_m() * (intervals - i) / intervals);
    if (norm(from_end_m - mirrored_sideways(from_start_m)) > tolerance_m) return false;
  }
  return true;
}

Vec3 MountingPath::at(double along_m) const {
  const double within_m = is_closed_ ? along_m - length_m() * std::floor(along_m / length_m())
                                     : std::clamp(along_m, 0.0, length_m());
  const auto beyond = std::upper_bound(corners_along_m_.begin(), corners_along_m_.end(), within_m);
  const auto next = std::clamp<std::size_t>(beyond - corners_along_m_.begin(), 1, corners_m_.size() - 1);
  const std::size_t previous = next - 1;
  const Vec3 direction = direction_of(corners_m_[next] - corners_m_[previous]);
  return corners_m_[previous] + (within_m - corners_along_m_[previous]) * direction;
}

}  // namespace dsfs::detail
