// The method is marching squares. The region is sampled at the nodes of a grid, and its edge crosses every
// link between a node inside and a neighbour outside. Each square of four nodes says which of its crossings
// follows which, and so the crossings form closed loops. Bisection then finds the edge on each link.
#include "binaural/map/region_outline.hpp"

#include <array>
#include <cmath>
#include <map>

namespace dsfs::detail {
namespace {

/// The nodes are the middles of equal cells that fill the box. A border of further nodes around them counts
/// as outside the region, so that every loop closes. Nodes are numbered row by row.
class RegionSamples {
 public:
  static constexpr int cells_per_side = 161;
  static constexpr int nodes_per_side = cells_per_side + 2;

  static int node_at(int row, int column) { return row * nodes_per_side + column; }

  RegionSamples(const Extent& box, const RegionTest& contains)
      : box_(box), is_inside_(nodes_per_side * nodes_per_side) {
    for (int row = 1; row <= cells_per_side; ++row) {
      for (int column = 1; column <= cells_per_side; ++column) {
        const int node = node_at(row, column);
        is_inside_[node] = contains(point_m(node));
      }
    }
  }

  [[nodiscard]] bool is_inside(int node) const { return is_inside_[node]; }

  [[nodiscard]] Vec2 point_m(int node) const {
    const int row = node / nodes_per_side;
    const int column = node % nodes_per_side;
    return {.x = std::lerp(box_.low_m.x, box_.high_m.x, (column - 0.5) / cells_per_side),
            .y = std::lerp(box_.low_m.y, box_.high_m.y, (row - 0.5) / cells_per_side)};
  }

 private:
  Extent box_;
  std::vector<bool> is_inside_;
};

/// Two neighbouring nodes between which the region's edge passes.
struct EdgeCrossing {
  int inside;
  int outside;

  bool operator<(const EdgeCrossing& other) const {
    return std::pair(inside, outside) < std::pair(other.inside, other.outside);
  }
};

/// For each crossing, the one that follows it along the region's edge.
using NextCrossings = std::map<EdgeCrossing, EdgeCrossing>;

/// Walks around a square, and links each crossing at which the walk leaves the region to the one at which it
/// enters again. Two opposite corners that are inside thus belong to one piece.
void link_crossings_of_square(const RegionSamples& samples, int row, int column, NextCrossings& next) {
  const std::array corners{RegionSamples::node_at(row, column), RegionSamples::node_at(row, column + 1),
                           RegionSamples::node_at(row + 1, column + 1),
                           RegionSamples::node_at(row + 1, column)};
  const auto corner = [&](std::size_t i) { return corners[i % corners.size()]; };
  for (std::size_t last_inside = 0; last_inside < corners.size(); ++last_inside) {
    const EdgeCrossing leaving{.inside = corner(last_inside), .outside = corner(last_inside + 1)};
    if (!samples.is_inside(leaving.inside) || samples.is_inside(leaving.outside)) continue;
    std::size_t next_inside = last_inside + 2;
    while (!samples.is_inside(corner(next_inside))) ++next_inside;
    next[leaving] = {.inside = corner(next_inside), .outside = corner(next_inside - 1)};
  }
}

NextCrossings link_crossings(const RegionSamples& samples) {
  NextCrossings next;
  for (int row = 0; row + 1 < RegionSamples::nodes_per_side; ++row) {
    for (int column = 0; column + 1 < RegionSamples::nodes_per_side; ++column)
      link_crossings_of_square(samples, row, column, next);
  }
  return next;
}

/// Removes one loop from the links, and returns its crossings in their order.
std::vector<EdgeCrossing> take_loop_of_crossings(NextCrossings& next) {
  std::vector<EdgeCrossing> loop;
  auto link = next.begin();
  while (link != next.end()) {
    const auto [crossing, following] = *link;
    loop.push_back(crossing);
    next.erase(link);
    link = next.find(following);
  }
  return loop;
}

/// Bisects the way from a point inside the region to one outside, and returns the last point inside.
Vec2 bisect_to_region_edge(Vec2 inside_m, Vec2 outside_m, const RegionTest& contains) {
  constexpr int halvings = 14;
  for (int i = 0; i < halvings; ++i) {
    const Vec2 middle_m{.x = std::lerp(inside_m.x, outside_m.x, 0.5),
                        .y = std::lerp(inside_m.y, outside_m.y, 0.5)};
    if (contains(middle_m))
      inside_m = middle_m;
    else
      outside_m = middle_m;
  }
  return inside_m;
}

/// Drops each corner that lies within the tolerance of the line from the last one kept to the next one.
Polygon without_straight_corners(const Polygon& outline, double tolerance_m) {
  Polygon kept;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Vec2 next_m = outline[(i + 1) % outline.size()];
    if (kept.empty() || distance_to_outline({kept.back(), next_m}, outline[i]) > tolerance_m)
      kept.push_back(outline[i]);
  }
  return kept;
}

}  // namespace

Polygon trace_largest_outline(const Extent& box, const RegionTest& contains) {
  constexpr double tolerated_share_of_diagonal = 1e-6;
  const RegionSamples samples(box, contains);
  NextCrossings next = link_crossings(samples);
  Polygon largest;
  while (!next.empty()) {
    Polygon outline;
    for (const EdgeCrossing& crossing : take_loop_of_crossings(next)) {
      outline.push_back(bisect_to_region_edge(samples.point_m(crossing.inside),
                                              samples.point_m(crossing.outside), contains));
    }
    if (polygon_area(outline) > polygon_area(largest)) largest = std::move(outline);
  }
  const double diagonal_m = std::hypot(box.high_m.x - box.low_m.x, box.high_m.y - box.low_m.y);
  return without_straight_corners(largest, tolerated_share_of_diagonal * diagonal_m);
}

}  // namespace dsfs::detail
