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
inline constexpr int most_band_lanes = 48;  ///< The widest range, 50 Hz to 20 kHz, has 40 bands.
/// A cell has two values for each band of a group. As floats, all first values come before all second ones.
inline constexpr int cell_floats = 2 * group_lanes;

/// A band's two values in a packed cell. Two powers have 8 significant bits each: read as a float, the word
/// is the first, and shifted up by 16 bits, the second. Two samples of a correlation are 16-bit integers, the
/// first in the upper half; SIMD sums those twice as fast as floats.
using Word = std::int32_t;

/// The packed size of the largest correlation. The rest of the 16 bits takes up rounding.
inline constexpr float full_scale = 30000;

/// Eight neighbouring bands. Their correlations are sampled at the lags +-(j + 1/2) step, j < half_lags, the
/// most negative first, and a cell holds two neighbouring samples.
struct BandGroup {
  /// From 2 kHz up, a cell holds one sample of the complex envelope instead. The carrier peaks so often there
  /// that the envelope's peak stands for the correlation's.
  bool envelope = false;
  int half_lags = 0;
  int first_cell = 0;
  int cells = 0;
  std::array<float, group_lanes> step_cosine{};  ///< Of the carrier's phase from one lag to the next.
  std::array<float, group_lanes> step_cosecant_squared{};
  std::array<float, group_lanes> reference_ild_db{};
  std::array<float, group_lanes> share{};  ///< In the mean over the bands; 0 in lanes that only fill up.
};

/// A band's correlation needs only the bins that are multiples of this, if the head rings for no longer than
/// it.
int stride_of(const Band& band);

/// A row holds all that the cues need of some ear spectra, and is linear in them: rows add as powers do. Its
/// first cells hold each group's left and right powers, and the others the correlations.
class RowFormat {
 public:
  RowFormat(const std::vector<Band>& bands, const std::vector<double>& reference_ild_db);

  [[nodiscard]] const std::vector<BandGroup>& groups() const { return groups_; }
  /// With the lanes that only fill up.
  [[nodiscard]] int band_lanes() const { return static_cast<int>(groups_.size()) * group_lanes; }
  [[nodiscard]] int row_floats() const { return cells_ * cell_floats; }
  [[nodiscard]] int row_words() const { return cells_ * group_lanes; }

  [[nodiscard]] const std::vector<Projection>& projections() const { return projections_; }
  /// Adds the spectra's row_floats() values.
  void project(const EarSpectra& spectra, float* values) const;

 private:
  void add_group(std::span<const Band> bands);

  std::vector<BandGroup> groups_;
  std::vector<Projection> projections_;
  int cells_;
};

}  // namespace dsfs::detail
