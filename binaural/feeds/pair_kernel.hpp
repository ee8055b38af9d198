#pragma once

#include <span>
#include <vector>

namespace dsfs::detail {

/// A later feed m that interferes with a feed l.
struct Partner {
  int m;
  float weight;
  const float* bins;  ///< The zone's real parts and then its imaginary ones; null for a flat coherence.
};

/// One zone of one seat. Arrays over the bins lie `apart` floats apart, and the zone begins at `start`.
struct ZoneSums {
  int start;
  int count;
  int apart;
  std::vector<Partner>
      partners;  ///< Those of one l after the other's, each with l itself at half its weight.
  std::vector<int> partner_ends;
};

/// As ArrivingFeeds, on the best SIMD target. `paths` holds each loudspeaker's amplitude and delay as
/// [l][real, imaginary], `heads` its responses, and `spectra` gets the left, the right and the two cross
/// parts.
void sum_pairs(const ZoneSums& zone, const float* paths, std::span<const float* const> heads, float* spectra);

/// The real and the imaginary parts of amplitudes[i] exp(-2 pi i (first + i step)), in turns.
void delayed_amplitudes(std::span<const float> amplitudes, double first, double step, float* real,
                        float* imaginary);

}  // namespace dsfs::detail
