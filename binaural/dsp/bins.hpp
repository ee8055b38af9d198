#pragma once

#include <array>
#include <span>
#include <vector>

#include "binaural/dsp/fft.hpp"

// The loops over frequency bins that dominate the building of a table, on the best SIMD target.
namespace dsfs::detail {

/// The widest vector, in floats.
inline constexpr int widest_lanes = 16;

inline constexpr int most_half_lags = 32;

/// What turns one band's bins into its two powers and the samples of its correlation.
struct Projection {
  int first_bin = 0;
  std::vector<float> weights;
  std::vector<float> waves;  ///< [bin][the weighted cosine at each positive lag, the sine at each, zeros]
  int waves_from = 0;        ///< Their first bin, counted from `first_bin`.
  int wave_stride = 1;       ///< They take only every so many bins.
  int half_lags = 0;
  bool envelope = false;  ///< Each sample then has a real and an imaginary part.
  // Places in the row, where a band's values lie `step` apart.
  int powers_at = 0;
  int samples_at = 0;
  int step = 1;

  /// Of `waves`: whole vectors of 8.
  [[nodiscard]] int columns() const { return (2 * half_lags + 7) / 8 * 8; }
};

/// Further spectra and their rows, each this many floats after the last.
struct Repeats {
  int count = 1;
  std::ptrdiff_t spectra_step = 0;
  std::ptrdiff_t row_step = 0;
};

/// Adds to the row the bands of four spectra: left, right, and the cross-spectrum's real and imaginary part.
void project_bands(std::span<const Projection> bands, const std::array<const float*, 4>& spectra, float* row,
                   Repeats repeats = {});

/// Multiplies bin k by exp(-2 pi i k turns_per_bin): a delay of turns_per_bin times the transform's period.
void delay_bins(std::span<Complex> bins, double turns_per_bin);

struct WeightedBins {
  const Complex* bins;
  float weight;
};

/// Each bin gets the phase of the weighted sum and the weighted mean power, and is then delayed as by
/// delay_bins().
void blend_bins(std::span<const WeightedBins> parts, double turns_per_bin, std::span<Complex> out);

}  // namespace dsfs::detail
