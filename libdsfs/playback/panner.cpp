#include "libdsfs/playback/panner.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "libdsfs/math/hull.hpp"
#include "libdsfs/math/sampling.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {
/// Panning fails where a direction is 90 degrees from every loudspeaker, and is ill-conditioned shortly
/// before.
constexpr double widest_gap_deg = 80;
}  // namespace

Panner::Panner(const Layout& layout)
    : real_(layout.loudspeakers.size()),
      horizontal_(std::all_of(layout.loudspeakers.begin(), layout.loudspeakers.end(),
                              [](const Loudspeaker& one) { return at_ear_height(one.position_m); })) {
  for (const Loudspeaker& one : layout.loudspeakers)
    directions_.push_back(direction_of(horizontal_ ? horizontal(one.position_m) : one.position_m));
  if (horizontal_) {
    close_gaps(ring_directions(720));
    add_pairs();
    return;
  }
  // The usual places come first, and keep a symmetric layout symmetric.
  close_gaps({{0, 0, -1}});
  close_gaps({{0, 0, 1}, {-1, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, -1, 0}});
  close_gaps(fibonacci_directions(2000));
  add_triangles();
}

void Panner::close_gaps(const std::vector<Vec3>& candidates) {
  const auto nearness = [&](Vec3 candidate) {
    double nearest = -1;
    for (const Vec3& direction : directions_) nearest = std::max(nearest, dot(direction, candidate));
    return nearest;
  };
  while (true) {
    const Vec3 farthest = *std::min_element(candidates.begin(), candidates.end(),
                                            [&](Vec3 a, Vec3 b) { return nearness(a) < nearness(b); });
    if (nearness(farthest) >= std::cos(radians(widest_gap_deg))) return;
    directions_.push_back(farthest);
  }
}

void Panner::add_pairs() {
  std::vector<int> order(directions_.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return azimuth_deg(directions_[a]) < azimuth_deg(directions_[b]); });
  for (std::size_t i = 0; i < order.size(); ++i) {
    const int next = order[(i + 1) % order.size()];
    const Vec3 a = directions_[order[i]];
    const Vec3 b = directions_[next];
    if (const double area = cross(a, b).z; area > 1e-9)
      bases_.push_back({{order[i], next}, {(1 / area) * Vec3{b.y, -b.x}, (1 / area) * Vec3{-a.y, a.x}}});
  }
}

void Panner::add_triangles() {
  for (const HullTriangle& triangle : convex_hull(directions_)) {
    const Vec3 a = directions_[triangle.corners[0]];
    const Vec3 b = directions_[triangle.corners[1]];
    const Vec3 c = directions_[triangle.corners[2]];
    const double volume = dot(a, cross(b, c));
    if (std::abs(volume) < 1e-9) continue;
    bases_.push_back({{triangle.corners.begin(), triangle.corners.end()},
                      {(1 / volume) * cross(b, c), (1 / volume) * cross(c, a), (1 / volume) * cross(a, b)}});
  }
}

std::vector<double> Panner::gains(Vec3 direction) const {
  std::vector<double> all(directions_.size());
  if (horizontal_ &&
      norm(horizontal(direction)) < 1e-9) {  // Overhead, no loudspeaker is nearer than another.
    all.assign(real_, 1 / std::sqrt(static_cast<double>(real_)));
    return all;
  }
  const auto least_gain = [&](const Base& base) {
    double least = HUGE_VAL;
    for (const Vec3& dual : base.duals) least = std::min(least, dot(dual, direction));
    return least;
  };
  const Base& base = *std::max_element(bases_.begin(), bases_.end(), [&](const Base& a, const Base& b) {
    return least_gain(a) < least_gain(b);
  });
  double power = 0;
  for (const Vec3& dual : base.duals) power += square(dot(dual, direction));
  for (std::size_t i = 0; i < base.corners.size(); ++i) {
    const double gain = dot(base.duals[i], direction) / std::sqrt(power);
    all[base.corners[i]] = gain > 1e-9 ? gain : 0;
  }
  all.resize(real_);
  return all;
}

}  // namespace dsfs::detail
