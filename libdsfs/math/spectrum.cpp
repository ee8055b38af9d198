#include "libdsfs/math/spectrum.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "libdsfs/system/compiler.hpp"

namespace dsfs::detail {
namespace {
constexpr double lowest_centre_hz = 200;
}

double erb_number(double hz) { return 21.4 * std::log10(1 + 0.00437 * hz); }

double erb_number_to_hz(double number) { return (std::pow(10.0, number / 21.4) - 1) / 0.00437; }

double erb_width_hz(double centre_hz) { return 24.7 * (1 + 0.00437 * centre_hz); }

double default_band_hz(int band) { return erb_number_to_hz(erb_number(lowest_centre_hz) + band); }

BandPlace::BandPlace(double hz) {
  const double place =
      std::clamp(erb_number(hz) - erb_number(lowest_centre_hz), 0.0, default_band_count - 1.0);
  below = std::min(static_cast<int>(place), default_band_count - 2);
  above_share = static_cast<float>(place - below);
}

double value_at(const OctaveValues& values, double hz) {
  const double place = std::clamp(std::log2(std::max(hz, 1.0) / octave_centres_hz[0]), 0.0, 5.0);
  const int below = std::min(static_cast<int>(place), 4);
  return std::lerp(values[below], values[below + 1], place - below);
}

CoarseSpectrum in_coarse_bands(const Spectrum& spectrum) {
  static const std::vector<BandPlace> places(coarse_bands_hz.begin(), coarse_bands_hz.end());
  CoarseSpectrum coarse;
  for (std::size_t k = 0; k < coarse.size(); ++k) coarse[k] = places[k].in(spectrum);
  return coarse;
}

Spectrum in_bands(const CoarseSpectrum& coarse) {
  static const auto places = [] {
    std::array<std::pair<std::size_t, float>, default_band_count> found{};
    for (int b = 0; b < default_band_count; ++b) {
      const double hz = std::clamp(default_band_hz(b), coarse_bands_hz.front(), coarse_bands_hz.back());
      std::size_t below = 0;
      while (hz > coarse_bands_hz.at(below + 1)) ++below;
      found.at(b) = {below,
                     static_cast<float>(std::log(hz / coarse_bands_hz.at(below)) /
                                        std::log(coarse_bands_hz.at(below + 1) / coarse_bands_hz.at(below)))};
    }
    return found;
  }();
  Spectrum spectrum;
  for (int b = 0; b < default_band_count; ++b) {
    const auto [below, rest] = places[b];
    spectrum[b] = coarse[below] + rest * (coarse[below + 1] - coarse[below]);
  }
  return spectrum;
}

std::array<double, default_band_count> band_powers(const Arrival& arrival) {
  std::array<double, default_band_count> powers{};
  for (int b = 0; b < default_band_count; ++b)
    powers[b] = arrival.power * (arrival.spectrum ? (*arrival.spectrum)[b] : 1);
  return powers;
}

DSFS_WIDE void colour(Arrival& arrival, const Spectrum& factors) {
  static constexpr Spectrum flat = [] {
    Spectrum ones{};
    ones.fill(1);
    return ones;
  }();
  const Spectrum& before = arrival.spectrum ? *arrival.spectrum : flat;
  Spectrum shape;
  for (int b = 0; b < default_band_count; ++b) shape[b] = before[b] * factors[b];
  std::array<float, 8> sums;  // Side by side, so that the sum vectorises.
  for (int i = 0; i < 8; ++i) sums[i] = (shape[i] + shape[i + 8]) + (shape[i + 16] + shape[i + 24]);
  const float sum = ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]));
  const float mean = std::max(sum / default_band_count, 1e-30F);
  Spectrum& after = arrival.spectrum ? *arrival.spectrum : arrival.spectrum.emplace();
  for (int b = 0; b < default_band_count; ++b) after[b] = shape[b] * (1 / mean);
  arrival.power *= mean;
}

Arrival diffuse_arrival(const std::array<double, default_band_count>& powers) {
  Arrival arrival{.power = powers[0], .diffuse = true};

  if (std::count(powers.begin(), powers.end(), powers[0]) == default_band_count) return arrival;
  arrival.power = std::accumulate(powers.begin(), powers.end(), 0.0) / default_band_count;
  arrival.spectrum.emplace();
  for (int b = 0; b < default_band_count; ++b)
    (*arrival.spectrum)[b] = static_cast<float>(powers[b] / arrival.power);
  return arrival;
}

}  // namespace dsfs::detail
