#pragma once

#include <array>
#include <span>

#include "binaural/dsp/fft.hpp"

// The loops over frequency bins that dominate the building of a table, on the best SIMD target.
namespace dsfs::detail {

/// The widest vector, in floats.
inline constexpr int widest_lanes = 16;

/// What turns one band's bins into its values in a row.
struct Projection {
  int first_bin = 0;
  int bins = 0;               ///< The band's, and zeros up to a multiple of widest_lanes.
  std::vector<float> matrix;  ///< [power, even terms, odd terms][bin]
  int terms = 0;
  int power_at =
      0;  ///< The left power's place in the row's first half; the right one's is the same in the second.
  int real_at = 0;        ///< The same for the first even and the first odd term.
  int imaginary_at = -1;  ///< Only an envelope has these.
  int term_step = 0;
};

/// Adds to the row the bands of four spectra: left, right, and the cross-spectrum's real and imaginary part.
void project_bands(std::span<const Projection> bands, const std::array<const float*, 4>& spectra,
                   std::span<float> row);

struct WeightedBins {
  const Complex* bins;
  float weight;
};

/// Each bin gets the phase of the weighted sum and the weighted mean power, and is then delayed as by
/// delay_bins().
void blend_bins(std::span<const WeightedBins> parts, double turns_per_bin, std::span<Complex> out);

}  // namespace dsfs::detail
