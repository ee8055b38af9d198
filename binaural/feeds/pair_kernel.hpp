#pragma once

#include <span>
#include <vector>

#include "binaural/fast/row_format.hpp"

namespace dsfs::detail {

/// Arrays over a zone's bins are cut into blocks of this many, so that what is needed together lies together.
inline constexpr int block_bins = 8;

/// A member that interferes with another one.
struct Partner {
  int member;
  float weight;
  const float* bins;  ///< The zone's real parts and then its imaginary ones; null for a flat coherence.
};

/// The loudspeakers that interfere in one zone at one seat.
struct ZoneSums {
  int count = 0;             ///< Of the bins.
  std::vector<int> members;  ///< Their places in the layout, from the last to the first.
  /// One member's after the other's. They stand before it among the members, at twice their weight.
  std::vector<Partner> partners;
  std::vector<int> partner_ends;
  /// Each member is then its own partner too. Otherwise, its own spectrum is flat.
  bool has_bins = false;
  std::vector<float> paths;  ///< Amplitude and delay, as [block][member][real, imaginary][bin].
};

/// As ArrivingFeeds, on the best SIMD target. `heads` points to each member's packed responses, as
/// [block][ear][bin], and then to those that come next. `spectra` gets the left, the right and the two cross
/// parts, one after the other.
void sum_pairs(const ZoneSums& zone, const Word* const* heads, float* spectra);

/// Sets a member's path to sqrt(powers[i]) exp(-2 pi i (first + i step)), in turns.
void set_path(ZoneSums& zone, std::size_t member, const float* powers, double first, double step);

}  // namespace dsfs::detail
