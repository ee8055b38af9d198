#pragma once

#include "libdsfs/math/spectrum.hpp"

namespace dsfs::detail {

/// m: the air's loss of power for each metre, by ISO 9613-1 at 20 degrees Celsius and 50 %.
double air_loss_per_m(double hz);

/// exp(-m distance), in each band and at each of `coarse_bands_hz`.
Spectrum air_in_bands(double distance_m);
CoarseSpectrum air_in_coarse_bands(double distance_m);

}  // namespace dsfs::detail
