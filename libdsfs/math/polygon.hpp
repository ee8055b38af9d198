#pragma once

#include <vector>

#include "dsfs/geometry.hpp"

namespace dsfs::detail {

using Polygon = std::vector<Vec2>;

struct Interval {
  double low;
  double high;
};

double polygon_area(const Polygon& polygon);

/// The ranges of x in which the line at `y` is inside the polygon, in rising order.
std::vector<Interval> polygon_spans(const Polygon& polygon, double y);

bool polygon_contains(const Polygon& polygon, Vec2 point);
double distance_to_outline(const Polygon& polygon, Vec2 point);
bool crosses_itself(const Polygon& polygon);

/// The part of the polygon in which normal . point + offset >= 0.
Polygon clip_half_plane(const Polygon& polygon, Vec2 normal, double offset);

/// The part of the polygon inside a rectangle.
Polygon clip_polygon(const Polygon& polygon, Interval x, Interval y);

/// A circle around the origin, with 720 corners: its area is 0.0013 % short.
Polygon circle_polygon(double radius);

}  // namespace dsfs::detail
