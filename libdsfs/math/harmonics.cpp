#include "libdsfs/math/harmonics.hpp"

#include <gsl/gsl_sf_legendre.h>

#include <algorithm>
#include <vector>

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

Eigen::VectorXd spherical_harmonics(Vec3 direction, int highest_degree) {
  std::vector<double> legendre(gsl_sf_legendre_array_n(highest_degree));
  gsl_sf_legendre_array(GSL_SF_LEGENDRE_SPHARM, highest_degree, std::clamp(direction.z, -1.0, 1.0),
                        legendre.data());
  const double azimuth = std::atan2(direction.y, direction.x);
  Eigen::VectorXd harmonics((highest_degree + 1) * (highest_degree + 1));
  for (int m = 0; m <= highest_degree; ++m) {
    const double sine = std::numbers::sqrt2 * std::sin(m * azimuth);
    const double cosine = m == 0 ? 1 : std::numbers::sqrt2 * std::cos(m * azimuth);
    for (int n = m; n <= highest_degree; ++n) {
      const double value = legendre[gsl_sf_legendre_array_index(n, m)];
      harmonics[n * n + n - m] = value * sine;
      harmonics[n * n + n + m] = value * cosine;
    }
  }
  return harmonics;
}

Eigen::VectorXd circular_harmonics(double azimuth_deg, int highest_degree) {
  Eigen::VectorXd harmonics = Eigen::VectorXd::Ones(2 * highest_degree + 1);
  for (int m = 1; m <= highest_degree; ++m) {
    const Vec3 wave = std::numbers::sqrt2 * unit_vector(m * azimuth_deg);
    harmonics.segment<2>(2 * m - 1) << wave.x, wave.y;
  }
  return harmonics;
}

}  // namespace dsfs::detail
