#include "libdsfs/math/polygon.hpp"

#include <algorithm>
#include <limits>

#include "libdsfs/math/sampling.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

template <class Visit>
void for_each_edge(const Polygon& polygon, Visit visit) {
  for (std::size_t i = 0; i < polygon.size(); ++i) visit(polygon[i], polygon[(i + 1) % polygon.size()]);
}

/// Positive if `point` lies to the left of the line from a to b.
double side(Vec2 a, Vec2 b, Vec2 point) {
  return (b.x - a.x) * (point.y - a.y) - (b.y - a.y) * (point.x - a.x);
}

Vec2 between(Vec2 a, Vec2 b, double t) { return {a.x + t * (b.x - a.x), a.y + t * (b.y - a.y)}; }

}  // namespace

double polygon_area(const Polygon& polygon) {
  double twice_area = 0;
  for_each_edge(polygon, [&](Vec2 a, Vec2 b) { twice_area += side(a, b, {}); });
  return std::abs(twice_area) / 2;
}

std::vector<Interval> polygon_spans(const Polygon& polygon, double y) {
  std::vector<double> crossings;
  for_each_edge(polygon, [&](Vec2 a, Vec2 b) {
    if ((a.y <= y) != (b.y <= y)) crossings.push_back(between(a, b, (y - a.y) / (b.y - a.y)).x);
  });
  std::sort(crossings.begin(), crossings.end());
  std::vector<Interval> spans;
  for (std::size_t i = 0; i + 1 < crossings.size(); i += 2) spans.push_back({crossings[i], crossings[i + 1]});
  return spans;
}

bool polygon_contains(const Polygon& polygon, Vec2 point) {
  const auto spans = polygon_spans(polygon, point.y);
  return std::any_of(spans.begin(), spans.end(),
                     [&](Interval s) { return s.low <= point.x && point.x <= s.high; });
}

double distance_to_outline(const Polygon& polygon, Vec2 point) {
  double least = std::numeric_limits<double>::infinity();
  for_each_edge(polygon, [&](Vec2 a, Vec2 b) {
    const double along = (point.x - a.x) * (b.x - a.x) + (point.y - a.y) * (b.y - a.y);
    const double length_squared = std::max(square(b.x - a.x) + square(b.y - a.y), 1e-30);
    const Vec2 foot = between(a, b, std::clamp(along / length_squared, 0.0, 1.0));
    least = std::min(least, std::hypot(foot.x - point.x, foot.y - point.y));
  });
  return least;
}

bool crosses_itself(const Polygon& polygon) {
  bool crosses = false;
  for_each_edge(polygon, [&](Vec2 a, Vec2 b) {
    for_each_edge(polygon, [&](Vec2 c, Vec2 d) {
      crosses = crosses || (side(a, b, c) * side(a, b, d) < -1e-18 && side(c, d, a) * side(c, d, b) < -1e-18);
    });
  });
  return crosses;
}

// Sutherland and Hodgman's step.
Polygon clip_half_plane(const Polygon& polygon, Vec2 normal, double offset) {
  const auto margin = [&](Vec2 p) { return normal.x * p.x + normal.y * p.y + offset; };
  Polygon kept;
  for_each_edge(polygon, [&](Vec2 a, Vec2 b) {
    if (margin(a) >= 0) kept.push_back(a);
    if ((margin(a) >= 0) != (margin(b) >= 0))
      kept.push_back(between(a, b, margin(a) / (margin(a) - margin(b))));
  });
  return kept;
}

Polygon clip_polygon(const Polygon& polygon, Interval x, Interval y) {
  const Polygon strip = clip_half_plane(clip_half_plane(polygon, {1, 0}, -x.low), {-1, 0}, x.high);
  return clip_half_plane(clip_half_plane(strip, {0, 1}, -y.low), {0, -1}, y.high);
}

Polygon circle_polygon(double radius) {
  Polygon circle;
  for (const Vec3& u : ring_directions(720)) circle.push_back({radius * u.x, radius * u.y});
  return circle;
}

}  // namespace dsfs::detail
