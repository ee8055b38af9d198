#pragma once

#include "binaural/cues/spectra.hpp"
#include "binaural/render/signals.hpp"

namespace dsfs::detail {

/// In seconds: the longest T60 and a little more, within what a filter can hold.
double tail_length_s(const OctaveValues& t60_s);

/// Two noises that start at `onset_s` and decay with the room's T60 in each octave. Within every gammatone
/// band they are uncorrelated, and each has the power `powers`.
std::vector<std::vector<float>> decaying_tails(const OctaveValues& t60_s, const BinPowers& powers,
                                               double onset_s, int rate_hz, Random& random);

}  // namespace dsfs::detail
