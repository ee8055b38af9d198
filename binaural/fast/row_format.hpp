#pragma once

#include <vector>

#include "binaural/cues/spectra.hpp"

namespace dsfs::detail {

/// Bands lie side by side in SIMD lanes, this many at a time.
inline constexpr int group_lanes = 8;
inline constexpr int most_terms = 10;
inline constexpr int most_half_lags = 32;
inline constexpr int most_groups = 8;
/// The kernel sums band powers in blocks of this many vectors.
inline constexpr int power_block = 8;

/// Eight neighbouring bands. Their correlations are sampled at the lags +-(j + 1/2) step, j < half_lags, and
/// stored as the weights of `terms` even and `terms` odd shapes: the principal components of the band.
struct BandGroup {
  /// From 2 kHz up, the complex envelope is stored instead (real weights, then imaginary ones). The carrier
  /// peaks so often there that the envelope's peak stands for the correlation's.
  bool envelope = false;
  int terms = 0;
  int half_lags = 0;
  int offset = 0;                                ///< Floats from the row's start.
  std::vector<float> shapes;                     ///< [lag][even terms, then odd terms][lane]
  std::array<float, group_lanes> step_cosine{};  ///< Of the carrier's phase from one lag to the next.
  std::array<float, group_lanes> reference_ild_db{};
  std::array<float, group_lanes> share{};  ///< In the mean over the bands; 0 in lanes that only fill up.
};

/// A row holds all that the cues need of some ear spectra, and is linear in them: rows add as powers do.
/// It starts with each group's left and right band powers.
class RowFormat {
 public:
  RowFormat(const std::vector<Band>& bands, const std::vector<double>& reference_ild_db);

  [[nodiscard]] const std::vector<BandGroup>& groups() const { return groups_; }
  [[nodiscard]] int power_floats() const { return power_floats_; }
  [[nodiscard]] int row_floats() const { return row_floats_; }

  void project(const EarSpectra& spectra, float* row) const;

 private:
  /// What turns one band's bins into its weights: [even terms, then odd terms][bin].
  struct Projection {
    Band band;
    std::vector<float> matrix;
  };
  void add_group(std::span<const Band> bands);

  std::vector<BandGroup> groups_;
  std::vector<Projection> projections_;
  int power_floats_ = 0;
  int row_floats_ = 0;
};

}  // namespace dsfs::detail
