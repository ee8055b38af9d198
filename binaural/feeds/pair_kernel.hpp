#pragma once

#include <span>
#include <vector>

#include "binaural/fast/row_format.hpp"
#include "binaural/feeds/band_grid.hpp"

namespace dsfs::detail {

/// A member that interferes with another one. Their coherence is `weight` times `bins`.
struct Partner {
  int member;
  float weight;
  const float* bins;  ///< The grid's real parts and then its imaginary ones; null for a flat coherence.
};

/// The loudspeakers that interfere on one band grid at one seat. They are called its members.
struct Interference {
  int bins = 0;              ///< The grid's size.
  std::vector<int> members;  ///< Their places in the layout, from the last to the first.
  /// One member's after the other's. A pair is listed once, with twice its weight, under its later member.
  std::vector<Partner> partners;
  std::vector<int> partner_ends;  ///< For each member, where its partners end.
  /// Some coherence depends on the frequency. Each member is then its own partner too, which gives it its
  /// own spectrum. Otherwise, that spectrum is flat.
  bool has_bins = false;
  std::vector<float> paths;  ///< Amplitude and delay, as [block][member][real, imaginary][bin].
};

/// As ArrivingFeeds, on the best SIMD target. `heads` points to each member's packed responses, as
/// [block][ear][bin], and then to those that the next call will read. `spectra` gets the left, the right and
/// the two cross parts, one after the other.
void sum_pairs(const Interference& sources, const Word* const* heads, float* spectra);

/// Sets a member's path to sqrt(powers[i]) exp(-2 pi i (first + i step)), in turns.
void set_path(Interference& sources, std::size_t member, const float* powers, double first, double step);

}  // namespace dsfs::detail
