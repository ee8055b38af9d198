// Computes the spherical t-designs of data/tdesigns: dsfs-tdesigns FOLDER
#include <fmt/format.h>

#include <algorithm>

#include "binaural/render/signals.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/math/harmonics.hpp"
#include "libdsfs/math/linear_algebra.hpp"
#include "libdsfs/math/minimise.hpp"
#include "libdsfs/math/vector.hpp"

namespace {

using namespace dsfs;
using namespace dsfs::detail;
using Points = std::vector<Vec3>;

/// The orbit of a point under the cyclic changes of its coordinates and the changes of two signs.
Points tetrahedral_orbit(Vec3 p) {
  Points orbit;
  for (int turn = 0; turn < 3; ++turn, p = {p.y, p.z, p.x}) {
    for (const Vec3 sign : {Vec3{1, 1, 1}, Vec3{1, -1, -1}, Vec3{-1, 1, -1}, Vec3{-1, -1, 1}})
      orbit.push_back({sign.x * p.x, sign.y * p.y, sign.z * p.z});
  }
  return orbit;
}

/// The orbit, under the octahedron's rotations, of the point whose squared coordinates are
/// the roots of 105 z^3 - 105 z^2 + 21 z - 1.
Points seven_design() {
  const auto root = [](double low, double high) {
    const auto cubic = [](double z) { return ((105 * z - 105) * z + 21) * z - 1; };
    const double z = find_crossing(cubic, low, high);
    return std::sqrt(z - cubic(z) / ((315 * z - 210) * z + 21));  // One step of Newton's doubles the digits.
  };
  const Vec3 p{root(0.5, 1), root(0.1, 0.5), root(0, 0.1)};
  Points points = tetrahedral_orbit(p);
  for (const Vec3& other : tetrahedral_orbit({-p.y, p.x, p.z})) points.push_back(other);
  return points;
}

/// The harmonics of the even degrees from 2 to t. A point and its opposite cancel the odd ones.
Eigen::VectorXd even_harmonics(Vec3 point, int t) {
  const Eigen::VectorXd all = spherical_harmonics(point, t);
  std::vector<double> even;
  for (int n = 2; n <= t; n += 2) even.insert(even.end(), all.data() + n * n, all.data() + (n + 1) * (n + 1));
  return Eigen::Map<Eigen::VectorXd>(even.data(), std::ssize(even));
}

Eigen::VectorXd residuals(const Points& points, int t) {
  Eigen::VectorXd sum = even_harmonics(points[0], t);
  for (std::size_t i = 1; i < points.size(); ++i) sum += even_harmonics(points[i], t);
  return sum;
}

Vec3 moved(Vec3 point, double first, double second) {
  return direction_of(point + first * perpendicular(point) + second * cross(point, perpendicular(point)));
}

/// Levenberg and Marquardt's method. Returns the norm of the harmonics that remain.
double cancel_harmonics(Points& points, int t) {
  constexpr double h = 1e-6;
  Eigen::VectorXd left = residuals(points, t);
  double ridge = 1;
  for (int iteration = 0; iteration < 150 && left.norm() > 1e-13 && ridge < 1e3; ++iteration) {
    Eigen::MatrixXd jacobian(left.size(), 2 * points.size());
    for (Eigen::Index j = 0; j < jacobian.cols(); ++j) {
      const auto at = [&](double step) {
        return even_harmonics(moved(points[j / 2], j % 2 == 0 ? step : 0, j % 2 == 0 ? 0 : step), t);
      };
      jacobian.col(j) = (at(h) - at(-h)) / (2 * h);
    }
    const Eigen::VectorXd step = ridge_solution(jacobian, -left, ridge);
    Points next = points;
    for (Eigen::Index i = 0; i < std::ssize(points); ++i)
      next[i] = moved(points[i], step[2 * i], step[2 * i + 1]);
    const Eigen::VectorXd next_left = residuals(next, t);
    const bool better = next_left.norm() < left.norm();
    ridge = better ? std::max(ridge / 2, 1e-6) : 3 * ridge;
    if (!better) continue;
    points = next;
    left = next_left;
  }
  return left.norm();
}

double least_separation_deg(const Points& points) {
  double least = 180;
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) least = std::min(least, angle_between_deg(points[i], points[j]));
  }
  return least;
}

/// Pairs of opposite points, just enough to have as many unknowns as equations once a rotation is taken out.
/// A pair is added whenever 30 starts fail. Of the first few designs that seeded starts reach, the one with
/// the widest spacing.
Points search_design(int t) {
  int pairs = static_cast<int>(even_harmonics({1, 0, 0}, t).size() + 3 + 1) / 2;
  Points best;
  for (int start = 0, found = 0; found < 3; ++start) {
    if (found == 0 && start % 30 == 29) ++pairs;
    Random random(t, start);
    Points points(pairs);
    for (Vec3& point : points) {
      const double azimuth = 360 * random.uniform();
      point = unit_vector(azimuth, degrees(std::asin(random.uniform())));
    }
    if (cancel_harmonics(points, t) > 1e-11) continue;
    ++found;
    for (int i = 0; i < pairs; ++i) points.push_back(-1 * points[i]);
    if (best.empty() || least_separation_deg(points) > least_separation_deg(best)) best = points;
  }
  return best;
}

Points design(int t) {
  if (t == 1) return {{1, 0, 0}, {-1, 0, 0}};
  if (t == 3) return {{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}};
  if (t == 5) return tetrahedral_orbit(direction_of({std::numbers::phi, 1, 0}));
  return t == 7 ? seven_design() : search_design(t);
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw InputError("usage: dsfs-tdesigns FOLDER");
  OutputFiles files;
  for (int t = 1; t <= 21; t += 2) {
    const Points points = design(t);
    std::string text = "x,y,z\n";
    for (const Vec3& p : points)
      text +=
          fmt::format("{},{},{}\n", format_number(p.x, 13), format_number(p.y, 13), format_number(p.z, 13));
    files.write(std::filesystem::path(argv[1]) / fmt::format("{}.csv", t), text);
    fmt::print("t = {}: {} points, at least {:.1f} degrees apart\n", t, points.size(),
               least_separation_deg(points));
  }
  files.commit();
} catch (const std::exception& error) {
  std::fprintf(stderr, "dsfs-tdesigns: %s\n", error.what());
  return 1;
}
