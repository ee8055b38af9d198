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

/// The arrival's power in each band.
std::array<double, default_band_count> band_powers(const Arrival& arrival);

/// Multiplies each band's power by its factor.
void colour(Arrival& arrival, const Spectrum& factors);

/// An isotropic arrival with these powers.
Arrival diffuse_arrival(const std::array<double, default_band_count>& powers);

}  // namespace dsfs::detail
