#include "libdsfs/theory/shell.hpp"

#include <fmt/format.h>
#include <gsl/gsl_sf_hyperg.h>

#include <algorithm>
#include <cmath>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs {

using namespace detail;

namespace {

/// From z = 0.995 on, or for a negative parameter, GSL takes a reflection formula. That is wrong without
/// notice for some whole values of c - a - b.
constexpr double largest_z = 0.99;

/// Gauss's 2F1 for 0 < b < c. Euler's transformation makes a negative `a` positive.
double hypergeometric(double a, double b, double c, double z) {
  return a < 0 ? std::pow(1 - z, c - a - b) * gsl_sf_hyperg_2F1(c - a, c - b, c, z)
               : gsl_sf_hyperg_2F1(a, b, c, z);
}

Field planes_field(double beta, double x) {
  const double behind = std::pow(1 + x, -2 * beta) / 2;
  const double ahead = std::pow(1 - x, -2 * beta) / 2;
  return field_on_axis(behind + ahead, behind - ahead);
}

}  // namespace

void detail::require_inside_shell(double x) {
  if (std::abs(x) <= farthest_in_shell) return;
  throw InputError(fmt::format("x = {} is not inside the shell; it must be from -{} to {}", x,
                               farthest_in_shell, farthest_in_shell));
}

Field detail::field_on_axis(double energy, double intensity) {
  return {power_to_db(energy), std::max(0.0, 1 - std::abs(intensity / energy)), {intensity / energy, 0, 0}};
}

// The paper's eqs. (38) and (39). With alpha = D/2 - 1, the mean of C_2k^(nu) over the shell is (nu)_k (nu -
// alpha)_k / (k! (alpha + 1)_k), and that of odd degrees is 0. The energy has nu = beta; the intensity is the
// gradient of the series of nu = beta - 1/2.
ShellSeries::ShellSeries(int dimensions, double beta, int terms) {
  const double alpha = constant_level_beta(dimensions);
  const double nu = beta - 0.5;
  energy = {1};
  intensity = {(alpha - nu) / (alpha + 1)};
  for (int k = 1; k < terms; ++k) {
    energy.push_back(energy.back() * (beta + k - 1) * (beta - alpha + k - 1) / (k * (alpha + k)));
    intensity.push_back(intensity.back() * (nu + k) * (nu - alpha + k) / (k * (alpha + k + 1)));
  }
}

Field ShellSeries::at(double x) const {
  const auto in_x_squared = [&](const std::vector<double>& coefficients) {
    double sum = 0;
    for (auto term = coefficients.rbegin(); term != coefficients.rend(); ++term) sum = sum * x * x + *term;
    return sum;
  };
  return field_on_axis(in_x_squared(energy), x * in_x_squared(intensity));
}

// The paper's eqs. (33) and (34). With b = (D - 1) / 2 and z = 4 x / (1 + x)^2:
// w = F(beta, b; 2b; z) / (1 + x)^(2 beta)
// I = (F(beta + 1/2, b; 2b; z) - F(beta + 1/2, b + 1; 2b + 1; z) / (1 + x)) / (1 + x)^(2 beta)
Field shell_field(int dimensions, double beta, double x) {
  require_within(dimensions, "dimensions", {1, 3});
  require_within(beta, "beta", {-limits::beta, limits::beta});
  require_inside_shell(x);
  if (dimensions == 1) return planes_field(beta, x);

  const double far = 1 + std::abs(x);
  const double b = (dimensions - 1) / 2.0;
  const double z = 4 * std::abs(x) / square(far);
  if (z > largest_z) return ShellSeries(dimensions, beta, static_cast<int>(30 / (1 - std::abs(x)))).at(x);
  const double scale = std::pow(far, -2 * beta);
  const double intensity =
      hypergeometric(beta + 0.5, b, 2 * b, z) - hypergeometric(beta + 0.5, b + 1, 2 * b + 1, z) / far;
  return field_on_axis(scale * hypergeometric(beta, b, 2 * b, z), (x < 0 ? -scale : scale) * intensity);
}

}  // namespace dsfs
