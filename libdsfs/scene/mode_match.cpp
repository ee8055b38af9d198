#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/decoder.hpp"
#include "libdsfs/math/harmonics.hpp"
#include "libdsfs/math/linear_algebra.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/gains.hpp"
#include "libdsfs/warnings.hpp"

// The paper's eqs. (51) to (61). The unknowns are the loudspeakers' powers at the origin, p = sigma^2 R^(-2
// beta). Harmonic n of the intensity is then the sum of p R^(1 - n) Y_n(u), and mode matching cancels it for
// every n from 1 up. There are three ways to solve for p:
//   - a horizontal layout has a square system, eq. (54);
//   - a dense, even sphere takes the paper's smoothed solution, eq. (60);
//   - all else, and whatever would need a negative power, takes non-negative least squares.
namespace dsfs::detail {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

// The orders that the paper uses for its 100 and its 2500 sources.
constexpr int highest_circular_order = 50;
constexpr int highest_spherical_degree = 17;
/// The paper's weight on wiggles of the solution, eq. (61).
constexpr double wiggle_weight = 0.015;
/// Ours, for each loudspeaker: it only picks among equally good solutions.
constexpr double ridge_per_loudspeaker = 0.01;
/// Ours: 17 dB under the loudest is all but muted.
constexpr double faint_share = 0.02;

/// Ours. The first harmonics are the intensity at the centre, which comes first where not all can be
/// cancelled.
constexpr double centre_weight = 10;

struct Shape {
  bool flat = true;
  std::vector<Vec3> directions;
  VectorXd radii_m;
};

Shape shape_of(const std::vector<Source>& sources) {
  Shape shape{.radii_m = VectorXd(sources.size())};
  shape.flat = std::all_of(sources.begin(), sources.end(),
                           [](const Source& s) { return at_ear_height(s.position_m); });
  for (Eigen::Index l = 0; l < shape.radii_m.size(); ++l) {
    const Source& source = sources[l];
    const Vec3 path = source.path_from({});
    shape.directions.push_back(direction_of(path));
    shape.radii_m[l] = source.kind->model == SourceModel::plane ? 1 : std::max(norm(path), least_distance_m);
  }
  return shape;
}

/// As many harmonics as the loudspeakers can control.
int order_of(const Shape& shape) {
  const auto count = static_cast<int>(shape.directions.size());
  return shape.flat ? std::clamp((count - 1) / 2, 1, highest_circular_order)
                    : std::clamp(static_cast<int>(std::sqrt(count)) - 1, 1, highest_spherical_degree);
}

/// Row 0 sums the powers. The others are weighted by their share of the mean squared intensity within the
/// nearest loudspeaker's distance.
MatrixXd intensity_modes(const Shape& shape) {
  const int order = order_of(shape);
  const double least_radius_m = shape.radii_m.minCoeff();
  MatrixXd modes(shape.flat ? 2 * order + 1 : (order + 1) * (order + 1), shape.radii_m.size());
  for (Eigen::Index l = 0; l < modes.cols(); ++l) {
    const Vec3 u = shape.directions[l];
    const VectorXd harmonics = shape.flat ? VectorXd() : spherical_harmonics(u, order);
    modes(0, l) = 1;
    for (Eigen::Index row = 1; row < modes.rows(); ++row) {
      const int n = shape.flat ? static_cast<int>(row + 1) / 2 : degree_of(row);
      const double angle = n * std::atan2(u.y, u.x);
      const double angular = shape.flat ? (row % 2 == 0 ? std::sin(angle) : std::cos(angle)) / std::sqrt(n)
                                        : harmonics[row] * std::sqrt(12 * pi * n) / (2 * n + 1);
      modes(row, l) =
          (n == 1 ? centre_weight : 1) * angular * std::pow(least_radius_m / shape.radii_m[l], n - 1);
    }
  }
  return modes;
}

/// Y: a row of harmonics for each loudspeaker.
MatrixXd harmonics_at(const Shape& shape) {
  MatrixXd y(shape.radii_m.size(), (highest_spherical_degree + 1) * (highest_spherical_degree + 1));
  for (Eigen::Index l = 0; l < y.rows(); ++l)
    y.row(l) = spherical_harmonics(shape.directions[l], highest_spherical_degree);
  return y;
}

double solid_angle_each(const MatrixXd& y) { return 4 * pi / static_cast<double>(y.rows()); }

/// On evenly spread directions the harmonics are orthonormal, so that all these eigenvalues are 1.
bool is_even(const MatrixXd& y) {
  return solid_angle_each(y) * symmetric_eigen(inner_products(y, y)).values.minCoeff() >= 0.5;
}

/// The paper leaves the unit open; its figures need this one.
VectorXd radii_re_longest_semi_axis(const Shape& shape) {
  double longest_m = 0;
  for (Eigen::Index l = 0; l < shape.radii_m.size(); ++l) {
    const Vec3 p = shape.radii_m[l] * shape.directions[l];
    longest_m = std::max({longest_m, std::abs(p.x), std::abs(p.y), std::abs(p.z)});
  }
  return shape.radii_m / longest_m;
}

/// M of eq. (58), transposed and without degree 0: what each loudspeaker adds to the potential's harmonics.
MatrixXd potential_modes(const MatrixXd& y, const VectorXd& radii) {
  MatrixXd m = MatrixXd::Zero(y.rows(), y.cols());
  for (Eigen::Index l = 0; l < y.rows(); ++l) {
    for (Eigen::Index i = 1; i < y.cols(); ++i)
      m(l, i) =
          solid_angle_each(y) * y(l, i) / ((2 * degree_of(i) + 1) * std::pow(radii[l], degree_of(i) + 1));
  }
  return m;
}

/// w_n^2 of eq. (61).
double wiggle_cost(int degree) {
  double sum = 0;
  for (int n = 0; n <= highest_spherical_degree; ++n) sum += square(n * (n + 1));
  return square(wiggle_weight * degree * (degree + 1)) / (4 * pi * sum);
}

/// sigma^2 = Y gamma, with the gamma that leaves the least in the higher harmonics and wiggles least. Empty
/// unless the directions are dense and even.
VectorXd smooth_spherical_powers(const Shape& shape) {
  if (order_of(shape) < highest_spherical_degree) return {};
  const MatrixXd y = harmonics_at(shape);
  if (!is_even(y)) return {};
  const VectorXd radii = radii_re_longest_semi_axis(shape);
  const MatrixXd synthesised = inner_products(potential_modes(y, radii), y);
  MatrixXd cost = inner_products(synthesised, synthesised);
  for (Eigen::Index i = 0; i < cost.rows(); ++i) cost(i, i) += wiggle_cost(degree_of(i));
  const VectorXd gamma = symmetric_eigen(cost).vectors.rightCols(1);
  const VectorXd powers = (y * gamma).cwiseQuotient(radii.cwiseAbs2());
  return powers / powers.sum();
}

/// They sum to 1.
VectorXd matched_powers(const Shape& shape) {
  const MatrixXd modes = intensity_modes(shape);
  const VectorXd wanted = VectorXd::Unit(modes.rows(), 0);
  // Where the equations leave a choice, stay near the rule that is exact for an ellipsoid.
  const VectorXd start = shape.radii_m / shape.radii_m.sum();
  VectorXd powers = shape.flat ? VectorXd(start + ridge_solution(modes, wanted - modes * start, 1e-9))
                               : smooth_spherical_powers(shape);
  if (powers.size() == 0 || !powers.allFinite() || powers.minCoeff() < 0) {
    const double ridge = ridge_per_loudspeaker * std::sqrt(static_cast<double>(start.size()));
    powers = non_negative_solution(modes, wanted, ridge, start);
  }
  return powers / powers.sum();
}

Warnings review(const Scene::Model& scene, const Shape& shape, const VectorXd& powers) {
  Vec3 intensity;
  const double faint = faint_share * powers.maxCoeff();
  std::vector<int> muted;
  bool physical = true;
  for (Eigen::Index l = 0; l < powers.size(); ++l) {
    intensity = intensity + powers[l] * shape.directions[l];
    if (powers[l] < faint) muted.push_back(scene.layout.loudspeakers[l].channel);
    physical = physical && scene.sources[l].beta == (shape.flat ? 0.5 : 1);
  }
  Warnings warnings;
  if (norm(intensity) > 0.1) {
    warnings.push_back({code_of(WarningCode::mode_match_failed),
                        fmt::format("mode matching cannot succeed, since {} does not surround the "
                                    "centre: even there, ψ reaches only {:.2f}",
                                    scene.layout.name, 1 - norm(intensity))});
  }
  if (!muted.empty()) {
    warnings.push_back(
        {code_of(WarningCode::mode_match_muted),
         fmt::format("mode matching cannot balance {} without muting, or all but muting, channel {}",
                     scene.layout.name, list_numbers(muted))});
  }
  if (!physical) {
    warnings.push_back(
        {code_of(WarningCode::mode_match_inexact),
         fmt::format(
             "mode matching is exact for a {}; with this decay it holds only near the centre",
             shape.flat ? "horizontal layout only with line sources" : "3D layout only with point sources")});
  }
  return warnings;
}

}  // namespace

std::vector<double> mode_matched_gains(Scene::Model& scene) {
  const Shape shape = shape_of(scene.sources);
  const VectorXd powers = matched_powers(shape);
  merge_warnings(scene.warnings, review(scene, shape, powers));
  std::vector<double> gains(scene.sources.size());
  for (Eigen::Index l = 0; l < powers.size(); ++l)
    gains[l] = powers[l] < 1e-9 ? 0
                                : std::sqrt(powers[l] / scene.sources[l].power_scale) *
                                      std::pow(shape.radii_m[l], scene.sources[l].beta);
  const double largest = *std::max_element(gains.begin(), gains.end());
  for (double& gain : gains) gain /= largest;
  return gains;
}

}  // namespace dsfs::detail
