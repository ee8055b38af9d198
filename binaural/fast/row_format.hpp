#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "binaural/cues/spectra.hpp"
#include "binaural/dsp/bins.hpp"

namespace dsfs::detail {

/// Bands lie side by side in SIMD lanes, this many at a time.
inline constexpr int group_lanes = 8;
inline constexpr int most_terms = 10;
inline constexpr int most_half_lags = 32;

/// Two values of a row, with 8 significant bits each: summing rows is bound by the caches, not by arithmetic.
/// Read as a float, a word is the first; shifted up by 16 bits, it is the second.
using Word = std::uint32_t;

/// Eight neighbouring bands. Their correlations are sampled at the lags +-(j + 1/2) step, j < half_lags, and
/// stored as the weights of `terms` even and `terms` odd shapes: the principal components of the band.
struct BandGroup {
  /// From 2 kHz up, the complex envelope is stored instead (real weights, then imaginary ones). The carrier
  /// peaks so often there that the envelope's peak stands for the correlation's.
  bool envelope = false;
  int terms = 0;
  int half_lags = 0;
  int first_cell = 0;                            ///< Of its weights.
  std::vector<float> shapes;                     ///< [lag][even terms, then odd terms][lane]
  std::array<float, group_lanes> step_cosine{};  ///< Of the carrier's phase from one lag to the next.
  std::array<float, group_lanes> reference_ild_db{};
  std::array<float, group_lanes> share{};  ///< In the mean over the bands; 0 in lanes that only fill up.
};

/// A row holds all that the cues need of some ear spectra, and is linear in them: rows add as powers do.
/// It consists of cells: a word for each band of a group. The first cells hold each group's left and right
/// powers, and the others the weights of an even and an odd shape.

class RowFormat {
 public:
  RowFormat(const std::vector<Band>& bands, const std::vector<double>& reference_ild_db);

  [[nodiscard]] const std::vector<BandGroup>& groups() const { return groups_; }

  [[nodiscard]] int row_floats() const { return row_floats_; }

  /// A multiple of widest_lanes, which is also one cache line.
  [[nodiscard]] int row_words() const { return row_floats_ / 2; }

  /// The group that each cell belongs to.
  [[nodiscard]] const std::vector<int>& cell_groups() const { return cell_groups_; }

  [[nodiscard]] const std::vector<Projection>& projections() const { return projections_; }
  /// Adds the spectra's row_floats() values.
  void project(const EarSpectra& spectra, float* values) const;
  /// Word i holds the values i and i + row_words().
  void pack(const float* values, Word* row) const;

 private:
  void add_group(std::span<const Band> bands);

  std::vector<BandGroup> groups_;
  std::vector<Projection> projections_;

  std::vector<int> cell_groups_;
  int row_floats_ = 0;
};

}  // namespace dsfs::detail
