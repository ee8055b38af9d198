#pragma once

#include "dsfs/theory.hpp"

namespace dsfs::detail {

/// Where the loudspeakers of a 1 m ring are half a wavelength apart.
double aliasing_frequency_hz(int loudspeakers);

/// Why a full-wave sum may differ from the stationary-phase result at these seats.
Warnings check_full_wave(const Wfs& wfs, int loudspeakers, double frequency_hz,
                         const std::vector<double>& xs);

}  // namespace dsfs::detail
