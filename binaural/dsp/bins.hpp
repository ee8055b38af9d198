#pragma once

#include <array>
#include <span>

#include "binaural/dsp/fft.hpp"

// The loops over frequency bins that dominate the building of a table, on the best SIMD target.
namespace dsfs::detail {

/// The widest vector, in floats.
inline constexpr int widest_lanes = 16;

/// The dot products of `row` with `a` and with `b`. Its length is a multiple of widest_lanes.
std::array<float, 2> dot_with_both(std::span<const float> row, const float* a, const float* b);

struct WeightedBins {
  const Complex* bins;
  float weight;
};

/// Each bin gets the phase of the weighted sum and the weighted mean power, and is then delayed as by
/// delay_bins().
void blend_bins(std::span<const WeightedBins> parts, double turns_per_bin, std::span<Complex> out);

}  // namespace dsfs::detail
