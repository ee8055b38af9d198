#include "libdsfs/math/special.hpp"

#include <gsl/gsl_sf_bessel.h>
#include <gsl/gsl_sf_legendre.h>

#include <algorithm>

namespace dsfs::detail {

std::vector<double> legendre_polynomials(int degree, double cosine) {
  std::vector<double> values(degree + 1);
  gsl_sf_legendre_Pl_array(degree, std::clamp(cosine, -1.0, 1.0), values.data());
  return values;
}

std::vector<std::complex<double>> spherical_hankels(int degree, double x) {
  std::vector<double> first_kind(degree + 1);
  std::vector<double> second_kind(degree + 1);
  gsl_sf_bessel_jl_steed_array(degree, x, first_kind.data());
  gsl_sf_bessel_yl_array(degree, x, second_kind.data());
  std::vector<std::complex<double>> values(degree + 1);
  for (int n = 0; n <= degree; ++n) values[n] = {first_kind[n], -second_kind[n]};
  return values;
}

}  // namespace dsfs::detail
