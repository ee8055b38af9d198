#pragma once

#include <vector>

#include "dsfs/error.hpp"
#include "libdsfs/math/spectrum.hpp"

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

/// The b that gives a gammatone the auditory filter's bandwidth (Patterson and others, 1992).
double gammatone_width_hz(double centre_hz);

/// One step apart on the ERB-number scale, from `low_hz` to below `high_hz`. Throws InputError.
std::vector<Band> make_bands(double low_hz, double high_hz);

/// The indices of the bands that hold a signal, from their powers. Adds a warning about `file` for the
/// others.
std::vector<std::size_t> sounding_bands(const std::vector<Band>& bands, const std::vector<double>& powers,
                                        const std::string& file, Warnings& warnings);

/// Those that a file of this rate can hold. Warns of the others, and throws an InputError if none is left.
std::vector<Band> bands_within_rate(std::vector<Band> bands, int rate_hz, const std::string& file,
                                    Warnings& warnings);

}  // namespace dsfs::detail
