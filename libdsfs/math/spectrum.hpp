#pragma once

#include <array>

#include "dsfs/scene.hpp"

// Values over the default bands, in which the physics is given.

namespace dsfs::detail {

inline constexpr int default_band_count = std::tuple_size_v<Spectrum>;
inline constexpr OctaveValues octave_centres_hz{250, 500, 1000, 2000, 4000, 8000};

// Glasberg and Moore's (1990) scale and bandwidth.
double erb_number(double hz);
double erb_number_to_hz(double number);
double erb_width_hz(double centre_hz);

double default_band_hz(int band);

/// Where a frequency lies among the default bands, held at the ends.
struct BandPlace {
  explicit BandPlace(double hz);
  [[nodiscard]] float in(const Spectrum& spectrum) const {
    return spectrum[below] + above_share * (spectrum[below + 1] - spectrum[below]);
  }

  int below;
  float above_share;
};

/// Linear over log f, and held beyond the ends.
double value_at(const OctaveValues& values, double hz);

/// The scattered field is solved at the octaves, and between the top ones, where the air's loss rises
/// steeply.
inline constexpr std::array<double, 8> coarse_bands_hz{250, 500, 1000, 2000, 2828.427, 4000, 5656.854, 8000};
using CoarseSpectrum = std::array<float, coarse_bands_hz.size()>;

CoarseSpectrum in_coarse_bands(const Spectrum& spectrum);
/// Linear over log f, and held beyond the ends.
Spectrum in_bands(const CoarseSpectrum& coarse);

template <std::size_t count>
std::array<float, count> times(std::array<float, count> values, const std::array<float, count>& factors) {
  for (std::size_t k = 0; k < count; ++k) values[k] *= factors[k];
  return values;
}

template <std::size_t count>
void add_scaled(std::array<float, count>& sums, float weight, std::array<float, count> values) {
  for (std::size_t k = 0; k < count; ++k) sums[k] += weight * values[k];
}

/// The arrival's power in each band.
std::array<double, default_band_count> band_powers(const Arrival& arrival);

/// Multiplies each band's power by its factor.
void colour(Arrival& arrival, const Spectrum& factors);

/// An isotropic arrival with these powers.
Arrival diffuse_arrival(const std::array<double, default_band_count>& powers);

}  // namespace dsfs::detail
