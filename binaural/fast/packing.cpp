#include "binaural/fast/packing.hpp"

#include <algorithm>
#include <array>
#include <numbers>

#include "libdsfs/system/system.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "binaural/fast/packing.cpp"
#include <hwy/foreach_target.h>  // Compiles this file once for each target.
// What has code for each target must come after that.
#include <hwy/contrib/math/math-inl.h>

#include "binaural/fast/cells_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace dsfs::detail::HWY_NAMESPACE {
namespace {

/// The phase by which the envelope in `other` leads that in `one`.
Vector phase_lead(const Word* one, const Word* other, int cells) {
  Vector real = hn::Zero(tag);
  Vector imaginary = hn::Zero(tag);
  for (int at = 0; at < cells * group_lanes; at += group_lanes) {
    const Words a = hn::LoadU(word_tag, one + at);
    const Words b = hn::LoadU(word_tag, other + at);
    real = hn::Add(real,
                   hn::MulAdd(first_sample(a), first_sample(b), hn::Mul(second_sample(a), second_sample(b))));
    imaginary = hn::Add(
        imaginary, hn::MulSub(first_sample(a), second_sample(b), hn::Mul(second_sample(a), first_sample(b))));
  }
  // atan2(y, x) = 2 atan(y / (|z| + x))
  const Vector size = hn::Sqrt(hn::MulAdd(real, real, hn::Mul(imaginary, imaginary)));
  const Vector half = hn::Atan(tag, hn::Div(imaginary, hn::Max(hn::Add(size, real), hn::Set(tag, 1e-3F))));
  return hn::Add(half, half);
}

void blend_correlations(const BandGroup& group, const std::array<RowShare, 4>& parts, int start, Word* row) {
  Vector leads[4];
  Vector mean = hn::Zero(tag);
  for (int k = 0; k < 4; ++k) {
    leads[k] = group.envelope && k > 0 ? phase_lead(parts[0].row + start, parts[k].row + start, group.cells)
                                       : hn::Zero(tag);
    mean = hn::MulAdd(hn::Set(tag, parts[k].share), leads[k], mean);
  }
  Vector cosines[4];
  Vector sines[4];
  for (int k = 0; k < 4; ++k) {
    const Vector weight = hn::Set(tag, parts[k].share * parts[k].gain);
    cosines[k] = group.envelope ? hn::Mul(weight, hn::Cos(tag, hn::Sub(mean, leads[k]))) : weight;
    sines[k] = group.envelope ? hn::Mul(weight, hn::Sin(tag, hn::Sub(mean, leads[k]))) : hn::Zero(tag);
  }
  for (int at = start; at < start + group.cells * group_lanes; at += group_lanes) {
    Vector first = hn::Zero(tag);
    Vector second = hn::Zero(tag);
#pragma GCC unroll 4
    for (int k = 0; k < 4; ++k) {
      const Words cell = hn::LoadU(word_tag, parts[k].row + at);
      first =
          hn::Add(first, hn::MulSub(cosines[k], first_sample(cell), hn::Mul(sines[k], second_sample(cell))));
      second =
          hn::Add(second, hn::MulAdd(cosines[k], second_sample(cell), hn::Mul(sines[k], first_sample(cell))));
    }
    hn::StoreU(pack_samples(first, second), word_tag, row + at);
  }
}

}  // namespace

void pack_row_for_target(const RowFormat& format, const float* values, const float* factors, Word* row) {
  for (int band = 0; band < format.band_lanes(); band += lanes) {
    const int lane = band % group_lanes;
    const BandGroup& group = format.groups()[band / group_lanes];
    const auto value = [&](int cell, int half) HWY_ATTR {
      return hn::Mul(hn::LoadU(tag, factors + band),
                     hn::LoadU(tag, values + cell * cell_floats + half * group_lanes + lane));
    };
    hn::StoreU(pack_powers(value(band / group_lanes, 0), value(band / group_lanes, 1)), word_tag, row + band);
    for (int cell = group.first_cell; cell < group.first_cell + group.cells; ++cell)
      hn::StoreU(pack_samples(value(cell, 0), value(cell, 1)), word_tag, row + cell * group_lanes + lane);
  }
}

void blend_rows_for_target(const RowFormat& format, const std::array<RowShare, 4>& parts, Word* row) {
  for (int band = 0; band < format.band_lanes(); band += lanes) {
    Vector left = hn::Zero(tag);
    Vector right = hn::Zero(tag);
    for (const RowShare& part : parts) {
      const Words cell = hn::LoadU(word_tag, part.row + band);
      left = hn::MulAdd(hn::Set(tag, part.share * part.gain), first_power(cell), left);
      right = hn::MulAdd(hn::Set(tag, part.share * part.gain), second_power(cell), right);
    }
    hn::StoreU(pack_powers(left, right), word_tag, row + band);
    const BandGroup& group = format.groups()[band / group_lanes];
    blend_correlations(group, parts, group.first_cell * group_lanes + band % group_lanes, row);
  }
}

}  // namespace dsfs::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dsfs::detail {

HWY_EXPORT(pack_row_for_target);
HWY_EXPORT(blend_rows_for_target);

std::shared_ptr<Word> untouched_words(std::size_t count) {
  const std::size_t bytes = sizeof(Word) * count;
  return {static_cast<Word*>(system::allocate_pages(bytes)),
          [bytes](Word* words) { system::free_pages(words, bytes); }};
}

void pack_row(const RowFormat& format, const float* values, const float* factors, Word* row) {
  HWY_DYNAMIC_DISPATCH(pack_row_for_target)(format, values, factors, row);
}

void blend_rows(const RowFormat& format, std::array<RowShare, 4> parts, Word* row) {
  // Phases count from the nearest row, so that only the farthest one can be half a turn away.
  std::iter_swap(parts.begin(),
                 std::max_element(parts.begin(), parts.end(),
                                  [](const RowShare& a, const RowShare& b) { return a.share < b.share; }));
  HWY_DYNAMIC_DISPATCH(blend_rows_for_target)(format, parts, row);
}

}  // namespace dsfs::detail
#endif
