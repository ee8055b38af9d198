#pragma once

#include <vector>

namespace dsfs::detail {

/// IC is the correlation's peak within this lag.
inline constexpr double largest_lag_s = 1e-3;

/// A fourth-order gammatone.
struct Band {
  double centre_hz = 0;
  double width_hz = 0;  ///< b in its impulse response t^3 exp(-2 pi b t).
  int first_bin = 0;
  std::vector<float> weights;  ///< Its power response on the frequency grid, down to -56 dB.
};

// Glasberg and Moore's scale, and the b that gives a gammatone their bandwidth.
double erb_number(double hz);
double gammatone_width_hz(double centre_hz);

/// One step apart on the ERB-number scale, from `low_hz` to below `high_hz`. Throws InputError.
std::vector<Band> make_bands(double low_hz, double high_hz);

}  // namespace dsfs::detail
