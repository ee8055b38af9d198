#include "libdsfs/math/direction_mesh.hpp"

#include <algorithm>

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

// With a point within this angle of each axis, the hull surrounds the origin: 35 + 54.7 < 90.
constexpr double hole_deg = 35;
constexpr int cells_per_axis = 12;

int cell_of(Vec3 direction) {
  const auto slot = [](double value) {
    return std::clamp(static_cast<int>((value + 1) / 2 * cells_per_axis), 0, cells_per_axis - 1);
  };
  return (slot(direction.x) * cells_per_axis + slot(direction.y)) * cells_per_axis + slot(direction.z);
}

}  // namespace

DirectionMesh::DirectionMesh(std::vector<Vec3> directions)
    : points_(std::move(directions)), measured_(static_cast<int>(points_.size())) {
  for (const Vec3 axis : {Vec3{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}}) {
    if (angle_between_deg(axis, points_[nearest(axis)]) > hole_deg) points_.push_back(axis);
  }
  triangles_ = convex_hull(points_);
  start_by_cell_.assign(cells_per_axis * cells_per_axis * cells_per_axis, 0);
  duals_.reserve(triangles_.size());
  for (int i = 0; i < std::ssize(triangles_); ++i) {
    const auto& corners = triangles_[i].corners;
    const Vec3 a = points_[corners[0]];
    const Vec3 b = points_[corners[1]];
    const Vec3 c = points_[corners[2]];
    const double per_volume = 1 / dot(a, cross(b, c));
    duals_.push_back({per_volume * cross(b, c), per_volume * cross(c, a), per_volume * cross(a, b)});
    for (const Vec3 corner : {a, b, c}) start_by_cell_[cell_of(corner)] = i;
  }
}

int DirectionMesh::nearest(Vec3 direction) const {
  const auto is_farther = [&](Vec3 a, Vec3 b) { return dot(a, direction) < dot(b, direction); };
  return static_cast<int>(std::max_element(points_.begin(), points_.begin() + measured_, is_farther) -
                          points_.begin());
}

std::array<double, 3> DirectionMesh::barycentric(int triangle, Vec3 direction) const {
  const auto& [a, b, c] = duals_[triangle];
  return {dot(direction, a), dot(direction, b), dot(direction, c)};
}

/// Walks across the edge that the direction lies furthest beyond, which ends on a Delaunay mesh.
int DirectionMesh::locate(Vec3 direction, int start) const {
  int triangle = start;
  for (std::size_t steps = 0; steps < triangles_.size(); ++steps) {
    const auto weights = barycentric(triangle, direction);
    const auto* least = std::min_element(weights.begin(), weights.end());
    if (*least > -1e-9) return triangle;
    triangle = triangles_[triangle].neighbours[least - weights.begin()];
  }
  return -1;
}

std::array<DirectionMesh::Share, 3> DirectionMesh::neighbours(Vec3 direction) const {
  std::array<Share, 3> shares;
  double sum = 0;
  if (const int triangle = locate(direction, start_by_cell_[cell_of(direction)]); triangle >= 0) {
    const auto weights = barycentric(triangle, direction);
    for (int k = 0; k < 3; ++k) {
      const int corner = triangles_[triangle].corners[k];
      if (corner < measured_ && weights[k] > 1e-5) shares[k] = {corner, weights[k]};
      sum += shares[k].weight;
    }
  }
  if (sum == 0) return {Share{nearest(direction), 1}};
  for (Share& share : shares) share.weight /= sum;
  return shares;
}

double DirectionMesh::gap_deg(Vec3 direction, double enough_deg) const {
  for (const Share& share : neighbours(direction)) {
    const double angle_deg = angle_between_deg(direction, points_[share.index]);
    if (angle_deg <= enough_deg) return angle_deg;
  }
  return angle_between_deg(direction, points_[nearest(direction)]);
}

}  // namespace dsfs::detail
