#include "binaural/map/section.hpp"

#include <algorithm>
#include <functional>
#include <map>

namespace dsfs::detail {
namespace {

Vec2 between(Vec2 a, Vec2 b, double share) {
  return {std::lerp(a.x, b.x, share), std::lerp(a.y, b.y, share)};
}

Polygon without_straight_corners(const Polygon& outline, double tolerance_m) {
  Polygon kept;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    if (kept.empty() ||
        distance_to_outline({kept.back(), outline[(i + 1) % outline.size()]}, outline[i]) > tolerance_m)
      kept.push_back(outline[i]);
  }
  return kept;
}

// Marching squares, with each crossing found by bisection.
Polygon largest_outline(const Extent& box, const std::function<bool(Vec2)>& contains) {
  constexpr int side = 163;
  const auto point = [&](int node) {
    const int row = node / side;
    return Vec2{std::lerp(box.low_m.x, box.high_m.x, (node % side - 0.5) / (side - 2)),
                std::lerp(box.low_m.y, box.high_m.y, (row - 0.5) / (side - 2))};
  };
  std::vector<bool> inside(side * side);
  for (int node = side; node < side * (side - 1); ++node)
    inside[node] = (node + 1) % side > 1 && contains(point(node));
  using Crossing = std::pair<int, int>;  // From a node inside to one outside.
  std::map<Crossing, Crossing> next;
  for (int node = 0; node < side * (side - 1) - 1; ++node) {
    const std::array around{node, node + 1, node + side + 1, node + side};
    for (int k = 0; k < 4; ++k) {
      if (!inside[around[k]] || inside[around[(k + 1) % 4]]) continue;
      int back = k + 2;
      while (!inside[around[back % 4]]) ++back;
      next[{around[k], around[(k + 1) % 4]}] = {around[back % 4], around[(back + 3) % 4]};
    }
  }
  Polygon largest;
  while (!next.empty()) {
    Polygon loop;
    for (auto step = next.begin(); step != next.end(); step = next.find(next.extract(step).mapped())) {
      Vec2 in = point(step->first.first);
      Vec2 out = point(step->first.second);
      for (int i = 0; i < 14; ++i) (contains(between(in, out, 0.5)) ? in : out) = between(in, out, 0.5);
      loop.push_back(in);
    }
    if (polygon_area(loop) > polygon_area(largest)) largest = loop;
  }
  return without_straight_corners(largest,
                                  1e-6 * std::hypot(box.high_m.x - box.low_m.x, box.high_m.y - box.low_m.y));
}

}  // namespace

Polygon within_walls(const Polygon& outline, const Walls& walls, const Cut& cut) {
  if (!walls.is_plain()) {
    const Polygon traced = largest_outline(bounding_box(outline), [&](Vec2 point) {
      return walls.hold(cut.to_room(point)) && polygon_contains(outline, point);
    });
    return polygon_area(traced) > 0.999 * polygon_area(outline) ? outline : traced;
  }
  const Vec3 origin_m = cut.to_room({});
  Polygon kept = outline;
  for (const LargePlane& plane : walls.planes()) {
    const Vec2 normal{dot(plane.normal, cut.to_room({1, 0}) - origin_m),
                      dot(plane.normal, cut.to_room({0, 1}) - origin_m)};
    kept = clip_half_plane(kept, normal, plane.height_m(origin_m) + 1e-12);
  }
  return kept;
}

Polygon room_outline(const Walls& walls, const Cut& cut) {
  Polygon ends;
  for (const WallCut& wall : wall_cuts(walls, cut)) ends.insert(ends.end(), {wall.from_m, wall.to_m});
  if (ends.empty()) return {};
  const auto [low, high] = bounding_box(ends);
  return within_walls({low, {high.x, low.y}, high, {low.x, high.y}}, walls, cut);
}

std::vector<WallCut> wall_cuts(const Walls& walls, const Cut& cut) {
  std::vector<WallCut> cuts;
  for (const Triangle& triangle : walls.faces().triangles) {
    Polygon ends;
    for (std::size_t k = 0; k < 3; ++k) {
      const Vec3 a = triangle.corners_m.at(k);
      const Vec3 b = triangle.corners_m.at((k + 1) % 3);
      const double from = cut.distance_m(a) - 1e-9;
      const double to = cut.distance_m(b) - 1e-9;
      if ((from < 0) != (to < 0)) ends.push_back(cut.to_plane(a + from / (from - to) * (b - a)));
    }
    if (ends.size() == 2) cuts.push_back({ends[0], ends[1], triangle.surface});
  }
  return cuts;
}

}  // namespace dsfs::detail
