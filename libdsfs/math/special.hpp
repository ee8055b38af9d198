#pragma once

#include <complex>
#include <vector>

// From GSL, since libc++ lacks the standard's special functions.
namespace dsfs::detail {

/// P_0 to P_degree, for a cosine.
std::vector<double> legendre_polynomials(int degree, double cosine);

/// h_n = j_n - i y_n, for n from 0 to `degree` and x > 0.
std::vector<std::complex<double>> spherical_hankels(int degree, double x);

}  // namespace dsfs::detail
