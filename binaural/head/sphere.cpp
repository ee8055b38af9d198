#include <algorithm>

#include "binaural/dsp/bins.hpp"
#include "binaural/dsp/fft.hpp"
#include "binaural/head/responses.hpp"
#include "libdsfs/math/special.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr double radius_m = 0.0875;
constexpr double rate_hz = 48000;
constexpr int taps = 512;
constexpr double lead_s = 0.002;  // Keeps the near ear causal.

// Rayleigh's series for a plane wave on a rigid sphere, with time as exp(i omega t) and h = j - i y:
//   H = -i / (ka)^2 sum (2n + 1) i^n P_n(cos theta) / h_n'(ka)
// These are its factors before P_n.
std::vector<std::complex<double>> series_factors(double ka) {
  if (ka == 0) return {1};
  const auto terms = static_cast<int>(std::ceil(ka + 4 * std::cbrt(ka) + 6));
  const std::vector<std::complex<double>> hankel = spherical_hankels(terms, ka);
  std::vector<std::complex<double>> factors;
  std::complex<double> turn(0, -1);
  for (int n = 0; n < terms; ++n, turn *= std::complex(0.0, 1.0)) {
    const std::complex<double> slope = n / ka * hankel[n] - hankel[n + 1];
    factors.push_back(turn * (2.0 * n + 1) / (square(ka) * slope));
  }
  return factors;
}

}  // namespace

ResponseSet sphere_responses() {
  std::vector<std::vector<std::complex<double>>> factors;
  for (int k = 0; k <= taps / 2; ++k)
    factors.push_back(series_factors(2 * pi * k * rate_hz / taps * radius_m / speed_of_sound_m_s));

  ResponseSet set{.name = "sphere", .rate_hz = rate_hz, .taps = taps, .axially_symmetric = true};
  RealFft fft(taps);

  for (int azimuth = -90; azimuth <= 90; ++azimuth) {
    const Vec3 direction = unit_vector(azimuth);
    set.measurements.push_back({.direction = direction, .row = set.measurements.size()});
    for (const double cosine : {direction.y, -direction.y}) {
      const std::vector<double> legendre =
          legendre_polynomials(static_cast<int>(factors.back().size()), cosine);
      for (int k = 0; k <= taps / 2; ++k) {
        std::complex<double> sum;
        for (std::size_t n = 0; n < factors[k].size(); ++n) sum += factors[k][n] * legendre[n];
        const double fade = std::clamp((k * rate_hz / taps - 21000) / 3000, 0.0, 1.0);
        fft.bins()[k] = Complex(sum * square(std::cos(pi / 2 * fade)));
      }
      delay_bins(fft.bins(), lead_s * rate_hz / taps);
      const auto response = fft.inverse();
      set.samples.insert(set.samples.end(), response.begin(), response.end());
    }
  }
  return set;
}

}  // namespace dsfs::detail
