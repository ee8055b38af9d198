#include "binaural/map/section.hpp"

#include <optional>

#include "binaural/map/region_outline.hpp"

namespace dsfs::detail {
namespace {

/// A plain room is the space above its planes, so each of them clips the outline along a straight line. A
/// point (x, y) of the map has the height h(0, 0) + x dh/dx + y dh/dy over a plane.
Polygon clipped_by_large_planes(Polygon outline, const Walls& walls, const Cut& cut) {
  constexpr double rounding_m = 1e-12;  // It keeps an outline that lies in one of the planes.
  const Vec3 origin_m = cut.to_room({});
  const Vec3 along_x = cut.to_room({.x = 1}) - origin_m;
  const Vec3 along_y = cut.to_room({.y = 1}) - origin_m;
  for (const LargePlane& plane : walls.planes()) {
    const Vec2 height_gradient{.x = dot(plane.normal, along_x), .y = dot(plane.normal, along_y)};
    outline = clip_half_plane(outline, height_gradient, plane.height_m(origin_m) + rounding_m);
  }
  return outline;
}

/// Any other room can only be asked about single points, so the part within it is traced. Tracing cuts off
/// the tips of corners, and an outline that loses no more than that is returned as it is.
Polygon traced_within_walls(const Polygon& outline, const Walls& walls, const Cut& cut) {
  constexpr double share_that_counts_as_whole = 0.999;
  const auto is_in_both = [&](Vec2 point_m) {
    return walls.contains(cut.to_room(point_m)) && polygon_contains(outline, point_m);
  };
  const Polygon traced = trace_largest_outline(bounding_box(outline), is_in_both);
  const bool is_whole = polygon_area(traced) > share_that_counts_as_whole * polygon_area(outline);
  return is_whole ? outline : traced;
}

/// Returns the point at which a triangle's edge passes through the map's plane, if it does. An end that lies
/// in the plane counts as below it, so that a triangle has either two such edges or none.
std::optional<Vec2> where_edge_meets_cut(Vec3 from_m, Vec3 to_m, const Cut& cut) {
  constexpr double in_plane_m = 1e-9;
  const double from_height_m = cut.distance_m(from_m) - in_plane_m;
  const double to_height_m = cut.distance_m(to_m) - in_plane_m;
  if ((from_height_m < 0) == (to_height_m < 0)) return std::nullopt;
  const double share_of_edge = from_height_m / (from_height_m - to_height_m);
  return cut.to_plane(from_m + share_of_edge * (to_m - from_m));
}

}  // namespace

Polygon within_walls(const Polygon& outline, const Walls& walls, const Cut& cut) {
  if (walls.is_plain()) return clipped_by_large_planes(outline, walls, cut);
  return traced_within_walls(outline, walls, cut);
}

// The room's outline is what the walls leave of a rectangle around all of their cuts.
Polygon room_outline(const Walls& walls, const Cut& cut) {
  Polygon ends_m;
  for (const WallCut& wall : wall_cuts(walls, cut)) {
    ends_m.push_back(wall.from_m);
    ends_m.push_back(wall.to_m);
  }
  if (ends_m.empty()) return {};
  const auto [low_m, high_m] = bounding_box(ends_m);
  const Polygon rectangle{low_m, {.x = high_m.x, .y = low_m.y}, high_m, {.x = low_m.x, .y = high_m.y}};
  return within_walls(rectangle, walls, cut);
}

std::vector<WallCut> wall_cuts(const Walls& walls, const Cut& cut) {
  std::vector<WallCut> cuts;
  for (const Triangle& triangle : walls.faces().triangles) {
    const auto& corners_m = triangle.corners_m;
    Polygon ends_m;
    for (std::size_t i = 0; i < corners_m.size(); ++i) {
      const Vec3 next_m = corners_m.at((i + 1) % corners_m.size());
      if (const auto end_m = where_edge_meets_cut(corners_m.at(i), next_m, cut)) ends_m.push_back(*end_m);
    }
    if (ends_m.size() == 2)
      cuts.push_back({.from_m = ends_m[0], .to_m = ends_m[1], .surface = triangle.surface});
  }
  return cuts;
}

}  // namespace dsfs::detail
