#include "libdsfs/playback/panner.hpp"

#include <algorithm>
#include <numeric>

#include "libdsfs/math/hull.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

// No threshold is a round angle, since loudspeakers are hung at those and a tiny move must not cross one.

/// Panning fails where a direction is 90 degrees from every loudspeaker, and is ill-conditioned shortly
/// before.
constexpr double widest_gap_deg = 80.27;
/// Directions this close are one, and gaps that differ by no more are equally wide.
constexpr double same_angle_deg = 0.13;

double widest_gap_from(const std::vector<Vec3>& directions, Vec3 candidate) {
  double nearest_deg = 180;
  for (const Vec3& direction : directions)
    nearest_deg = std::min(nearest_deg, angle_between_deg(direction, candidate));
  return nearest_deg;
}

/// The middles of the gaps between directions on the sphere are among these.
std::vector<Vec3> gap_candidates(const std::vector<Vec3>& directions) {
  std::vector<Vec3> normals;
  for (const HullFace& face : hull_faces(directions)) normals.push_back(face.normal);
  if (directions.size() == 3) normals = {cross(directions[1] - directions[0], directions[2] - directions[0])};
  if (directions.size() == 2) {
    const Vec3 side = cross(directions[0] - directions[1], {0, 0, 1});
    normals = {side, cross(side, directions[0] - directions[1])};
  }
  std::vector<Vec3> candidates;
  for (const Vec3& normal : normals)
    candidates.insert(candidates.end(), {direction_of(normal), -1 * direction_of(normal)});
  return candidates;
}

double power_of(const std::vector<double>& gains) {
  return std::inner_product(gains.begin(), gains.end(), gains.begin(), 0.0);
}

}  // namespace

bool is_horizontal(const Layout& layout) {
  return std::all_of(layout.loudspeakers.begin(), layout.loudspeakers.end(),
                     [](const Loudspeaker& one) { return at_ear_height(one.position_m); });
}

Panner::Panner(const Layout& layout)
    : real_(layout.loudspeakers.size()), horizontal_(detail::is_horizontal(layout)) {
  const auto seen = [&](const Loudspeaker& one) {
    return direction_of(horizontal_ ? horizontal(one.position_m) : one.position_m);
  };
  for (std::size_t l = 0; l < real_; ++l)
    add_corner(seen(layout.loudspeakers[l])).loudspeakers.push_back(static_cast<int>(l));
  for (const Loudspeaker& one : layout.imaginary) {
    if (norm(one.position_m) == 0 || (horizontal_ && !at_ear_height(one.position_m))) continue;
    if (Corner& corner = add_corner(seen(one)); corner.loudspeakers.empty()) corner.passed_on = one.gain;
  }
  horizontal_ ? close_gaps_in_ring() : close_gaps_on_sphere();
  horizontal_ ? add_pairs() : add_triangles();

  for (const Base& base : bases_) {
    const std::vector<int>& linked = base.face.empty() ? base.corners : base.face;
    for (const int corner : linked) {
      std::vector<int>& around = corners_[corner].around;
      std::copy_if(linked.begin(), linked.end(), std::back_inserter(around), [&](int other) {
        return !corners_[other].loudspeakers.empty() && std::count(around.begin(), around.end(), other) == 0;
      });
    }
  }
}

Panner::Corner& Panner::add_corner(Vec3 direction) {
  for (Corner& corner : corners_) {
    if (angle_between_deg(corner.direction, direction) < same_angle_deg) return corner;
  }
  return corners_.emplace_back(Corner{direction});
}

std::vector<Vec3> Panner::directions() const {
  std::vector<Vec3> all(corners_.size());
  std::transform(corners_.begin(), corners_.end(), all.begin(),
                 [](const Corner& corner) { return corner.direction; });
  return all;
}

// This also brings the corners into the order of their azimuths.
void Panner::close_gaps_in_ring() {
  for (std::size_t count = 0; count != corners_.size();) {
    count = corners_.size();
    std::sort(corners_.begin(), corners_.end(), [](const Corner& a, const Corner& b) {
      return azimuth_deg(a.direction) < azimuth_deg(b.direction);
    });
    for (std::size_t i = 0; i < count; ++i) {
      const double from_deg = azimuth_deg(corners_[i].direction);
      const double to_deg = azimuth_deg(corners_[(i + 1) % count].direction) + (i + 1 == count ? 360 : 0);
      if (to_deg - from_deg > 2 * widest_gap_deg) add_corner(unit_vector((from_deg + to_deg) / 2));
    }
  }
}

// The usual places come first. Equally wide gaps are closed together, which keeps a symmetric layout
// symmetric.
void Panner::close_gaps_on_sphere() {
  for (const Vec3& axis : {Vec3{0, 0, -1}, {0, 0, 1}, {-1, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, -1, 0}}) {
    if (widest_gap_from(directions(), axis) > widest_gap_deg) add_corner(axis);
  }
  for (double widest_deg = 180; widest_deg > widest_gap_deg;) {
    const std::vector<Vec3> before = directions();
    const std::vector<Vec3> candidates = gap_candidates(before);
    widest_deg = 0;
    for (const Vec3& candidate : candidates)
      widest_deg = std::max(widest_deg, widest_gap_from(before, candidate));
    for (const Vec3& candidate : candidates) {
      if (widest_gap_from(before, candidate) > std::max(widest_gap_deg, widest_deg - same_angle_deg))
        add_corner(candidate);
    }
  }
}

void Panner::add_pairs() {
  const auto count = static_cast<int>(corners_.size());
  for (int i = 0; i < count; ++i) {
    const Vec3 a = corners_[i].direction;
    const Vec3 b = corners_[(i + 1) % count].direction;
    const double area = cross(a, b).z;
    bases_.push_back({{i, (i + 1) % count}, {(1 / area) * Vec3{b.y, -b.x}, (1 / area) * Vec3{-a.y, a.x}}});
  }
}

// A face of four or more corners has no better diagonal. As in ITU-R BS.2127, a virtual loudspeaker stands in
// its middle.
void Panner::add_triangles() {
  const std::vector<Vec3> all = directions();
  const auto duals_of = [](Vec3 a, Vec3 b, Vec3 c) {
    const double volume = dot(a, cross(b, c));
    return std::vector{(1 / volume) * cross(b, c), (1 / volume) * cross(c, a), (1 / volume) * cross(a, b)};
  };
  for (const HullFace& face : hull_faces(all)) {
    const std::vector<int>& corners = face.corners;
    if (corners.size() == 3) {
      bases_.push_back({corners, duals_of(all[corners[0]], all[corners[1]], all[corners[2]])});
      continue;
    }
    Vec3 middle;
    for (const int corner : corners) middle = middle + all[corner];
    for (const auto& [a, b] : face.edges)
      bases_.push_back({{a, b}, duals_of(all[a], all[b], direction_of(middle)), corners});
  }
}

std::vector<double> Panner::gains_of_corners(Vec3 direction) const {
  const Base* base = nullptr;
  double best = -HUGE_VAL;
  for (const Base& candidate : bases_) {
    double least = HUGE_VAL;
    for (const Vec3& dual : candidate.duals) least = std::min(least, dot(dual, direction));
    if (base == nullptr || least > best) base = &candidate;
    best = std::max(best, least);
  }
  std::vector<double> gains(corners_.size());
  if (base == nullptr) return gains;
  for (const int corner : base->face)
    gains[corner] = dot(base->duals.back(), direction) / std::sqrt(static_cast<double>(base->face.size()));
  for (std::size_t i = 0; i < base->corners.size(); ++i)
    gains[base->corners[i]] += dot(base->duals[i], direction);
  const double size = std::sqrt(power_of(gains));
  for (double& gain : gains) gain = gain > 1e-9 * size ? gain / size : 0;
  return gains;
}

std::vector<double> Panner::gains(Vec3 direction) const {
  // Overhead, no loudspeaker of a ring is nearer than another.
  const bool overhead = horizontal_ && norm(horizontal(direction)) < 1e-9;
  std::vector<double> all(real_, overhead ? 1 / std::sqrt(static_cast<double>(real_)) : 0);
  if (overhead) return all;

  const std::vector<double> panned = gains_of_corners(direction);
  std::vector<double> passed = panned;
  for (std::size_t i = 0; i < corners_.size(); ++i) {
    const Corner& corner = corners_[i];
    if (panned[i] == 0 || corner.passed_on == 0 || corner.around.empty()) continue;
    // As in IEM's AllRADecoder, each real neighbour gains the x that keeps the power: N x^2 + 2 x sum(g) =
    // g_imaginary^2.
    double sum = 0;
    for (const int other : corner.around) sum += panned[other];
    const auto count = static_cast<double>(corner.around.size());
    for (const int other : corner.around)
      passed[other] += corner.passed_on * (std::sqrt(square(sum) + count * square(panned[i])) - sum) / count;
  }
  for (std::size_t i = 0; i < corners_.size(); ++i) {
    for (const int l : corners_[i].loudspeakers)
      all[l] = passed[i] / std::sqrt(static_cast<double>(corners_[i].loudspeakers.size()));
  }
  return all;
}

}  // namespace dsfs::detail
