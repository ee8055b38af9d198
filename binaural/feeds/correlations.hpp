#pragma once

#include <array>
#include <vector>

#include "binaural/feeds/history.hpp"
#include "binaural/files/routing.hpp"
#include "binaural/head/model.hpp"

namespace dsfs::detail {

/// The normalised cross-correlations sum x_l[n] x_m[n + lag] of every pair l <= m of feeds, over a whole
/// file.
struct FeedCorrelations {
  int rate_hz = 0;
  int reach = 0;  ///< The largest lag, in samples.
  std::vector<double> rms;
  std::vector<std::array<float, bin_count>>
      spectra;                            ///< Each feed's own, on the heads' grid and for unit power.
  std::vector<std::vector<float>> pairs;  ///< [(0,0), (0,1), ..., (1,1), ...][reach + lag]
  FeedHistory history;
};

/// The place of the pair l <= m among those of `count` feeds.
inline std::size_t pair_index(std::size_t l, std::size_t m, std::size_t count) {
  return l * (2 * count - l + 1) / 2 + m - l;
}

/// Reads the file through. The feeds are the loudspeakers', after the routing's matrix if it has one.
FeedCorrelations correlate_feeds(AudioReader& file, const Routing& routing, double reach_s);

}  // namespace dsfs::detail
