#pragma once

#include <array>
#include <memory>

#include "binaural/fast/row_format.hpp"

// Makes packed rows, on the best SIMD target.

namespace dsfs::detail {

/// Multiplies each band's values by its factor, which must bring the correlations within full_scale.
void pack_row(const RowFormat& format, const float* values, const float* factors, Word* row);

struct RowShare {
  const Word* row;
  float share;  ///< All four sum to 1.
  float gain;
};

/// The row of a direction between four others, which are a few degrees apart. Each envelope is first turned
/// to the mean of their phases, or the blend would lose coherence.
void blend_rows(const RowFormat& format, std::array<RowShare, 4> parts, Word* row);

/// Zeros that take no memory until they are written.
std::shared_ptr<Word> untouched_words(std::size_t count);

}  // namespace dsfs::detail
