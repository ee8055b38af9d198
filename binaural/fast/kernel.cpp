#include "binaural/fast/kernel.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "binaural/fast/kernel.cpp"
#include <hwy/foreach_target.h>  // Compiles this file once for each target.

#include <hwy/aligned_allocator.h>
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dsfs::detail::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, group_lanes>;
using Vector = hn::Vec<Tag>;
constexpr Tag tag;
constexpr int lanes = static_cast<int>(hn::MaxLanes(tag));

/// A tap at one yaw.
struct Row {
  int offset;
  float weight;
  int colour;
};

/// Sums `Count` vectors of words, from the word `start` on, in registers.
template <int Count, bool Coloured>
HWY_INLINE void sum_columns(const RowFormat& format, const Word* table, std::span<const Row> rows,
                            const float* colours, int start, float* HWY_RESTRICT sums) {
  constexpr hn::RebindToUnsigned<Tag> word_tag;
  Vector first[Count];
  Vector second[Count];
  const float* factors[Count];
#pragma GCC unroll 8
  for (int i = 0; i < Count; ++i) {
    const int word = start + i * lanes;
    first[i] = second[i] = hn::Zero(tag);
    if constexpr (Coloured)
      factors[i] = colours + format.cell_groups()[word / group_lanes] * group_lanes + word % group_lanes;
  }
  for (const Row& row : rows) {
    const Vector weight = hn::Set(tag, row.weight);
    const Word* words = table + row.offset + start;
#pragma GCC unroll 8
    for (int i = 0; i < Count; ++i) {
      const auto packed = hn::LoadU(word_tag, words + i * lanes);
      Vector factor = weight;
      if constexpr (Coloured) factor = hn::Mul(weight, hn::LoadU(tag, factors[i] + row.colour));
      first[i] = hn::MulAdd(factor, hn::BitCast(tag, packed), first[i]);
      second[i] = hn::MulAdd(factor, hn::BitCast(tag, hn::ShiftLeft<16>(packed)), second[i]);
    }
  }
#pragma GCC unroll 8
  for (int i = 0; i < Count; ++i) {
    hn::StoreU(first[i], tag, sums + start + i * lanes);
    hn::StoreU(second[i], tag, sums + format.row_words() + start + i * lanes);
  }
}

/// The first `words` of the rows, in passes of as many columns as the registers hold.
template <bool Coloured>
HWY_NOINLINE void sum_rows(const RowFormat& format, const Word* table, std::span<const Row> rows,
                           const float* colours, int words, float* sums) {
  int start = 0;
  for (; start + 6 * lanes <= words; start += 6 * lanes)
    sum_columns<6, Coloured>(format, table, rows, colours, start, sums);
  for (; start + 4 * lanes <= words; start += 4 * lanes)
    sum_columns<4, Coloured>(format, table, rows, colours, start, sums);
  for (; start + 2 * lanes <= words; start += 2 * lanes)
    sum_columns<2, Coloured>(format, table, rows, colours, start, sums);
  if (start < words) sum_columns<1, Coloured>(format, table, rows, colours, start, sums);
}

/// From the shapes' weights to the correlation at every lag, the most negative first. The odd shapes' weights
/// lie `words` after the even ones'.
template <int Terms>
HWY_INLINE void correlate(const BandGroup& group, const float* sums, int words, int lane,
                          Vector* HWY_RESTRICT samples) {
  Vector weights[2 * Terms];
#pragma GCC unroll 10
  for (int i = 0; i < Terms; ++i) {
    weights[i] = hn::LoadU(tag, sums + i * group_lanes);
    weights[Terms + i] = hn::LoadU(tag, sums + words + i * group_lanes);
  }
  const float* shape = group.shapes.data() + lane;
  const int half = group.half_lags;
  for (int j = 0; j < half; ++j, shape += 2 * Terms * group_lanes) {
    Vector even = hn::Mul(weights[0], hn::LoadU(tag, shape));
    Vector odd = hn::Mul(weights[Terms], hn::LoadU(tag, shape + Terms * group_lanes));
#pragma GCC unroll 10
    for (int i = 1; i < Terms; ++i) {
      even = hn::MulAdd(weights[i], hn::LoadU(tag, shape + i * group_lanes), even);
      odd = hn::MulAdd(weights[Terms + i], hn::LoadU(tag, shape + (Terms + i) * group_lanes), odd);
    }
    samples[half + j] = hn::Add(even, odd);
    samples[half - 1 - j] = hn::Sub(even, odd);
  }
}

// A sinusoid through neighbouring samples a and b, a phase t apart, has A^2 = a^2 + (b - a cos t)^2 / sin^2
// t. It peaks between them if its slope changes sign: (b - a cos t) (a - b cos t) >= 0.
HWY_INLINE Vector squared_carrier_peak(const Vector* samples, int count, Vector cosine) {
  const Vector one = hn::Set(tag, 1);
  const Vector inverse_sine_squared = hn::Div(one, hn::NegMulAdd(cosine, cosine, one));
  Vector peak = hn::Mul(samples[count - 1], samples[count - 1]);
  for (int j = 0; j + 1 < count; ++j) {
    const Vector a = samples[j];
    const Vector b = samples[j + 1];
    const Vector rise = hn::NegMulAdd(a, cosine, b);
    const Vector fall = hn::NegMulAdd(b, cosine, a);
    const Vector inside =
        hn::IfThenZeroElse(hn::Lt(hn::Mul(rise, fall), hn::Zero(tag)), inverse_sine_squared);
    peak = hn::Max(peak, hn::MulAdd(hn::Mul(rise, rise), inside, hn::Mul(a, a)));
  }
  return peak;
}

/// The top of a parabola through the largest sample of the squared envelope and its neighbours.
HWY_INLINE Vector squared_envelope_peak(const Vector* real, const Vector* imaginary, int count) {
  const auto power = [&](int j) HWY_ATTR {
    return hn::MulAdd(real[j], real[j], hn::Mul(imaginary[j], imaginary[j]));
  };
  Vector before = power(0);
  Vector here = power(1);
  Vector top = hn::Max(before, power(count - 1));
  Vector top_before = top;
  Vector top_after = top;
  for (int j = 2; j < count; ++j) {
    const Vector after = power(j);
    const auto higher = hn::Gt(here, top);
    top = hn::Max(top, here);
    top_before = hn::IfThenElse(higher, before, top_before);
    top_after = hn::IfThenElse(higher, after, top_after);
    before = here;
    here = after;
  }
  const Vector slope = hn::Sub(top_after, top_before);
  const Vector bend = hn::Add(hn::Sub(top, top_before), hn::Sub(top, top_after));
  return hn::Add(top,
                 hn::Div(hn::Mul(slope, slope), hn::MulAdd(bend, hn::Set(tag, 8), hn::Set(tag, 1e-30F))));
}

template <int Terms>
void find_squared_peak(const BandGroup& group, const float* weights, int words, int lane, Vector& peak) {
  Vector real[2 * most_half_lags];
  Vector imaginary[2 * most_half_lags];
  const int count = 2 * group.half_lags;
  if (count < 4) return;
  correlate<Terms>(group, weights, words, lane, real);
  if (group.envelope) {
    correlate<Terms>(group, weights + Terms * group_lanes, words, lane, imaginary);
    peak = squared_envelope_peak(real, imaginary, count);
  } else {
    peak = squared_carrier_peak(real, count, hn::LoadU(tag, &group.step_cosine[lane]));
  }
}

/// With the number of terms fixed at compile time, the weights stay in registers.
template <int... Index>
constexpr auto peak_finders(std::integer_sequence<int, Index...> /*indices*/) {
  return std::array{&find_squared_peak<Index + 1>...};
}

HWY_INLINE float sum_of(Vector values) { return hn::GetLane(hn::SumOfLanes(tag, values)); }

HWY_INLINE PoseCues cues_of(const RowFormat& format, const float* sums, bool with_ic) {
  static constexpr auto finders = peak_finders(std::make_integer_sequence<int, most_terms>());
  const int words = format.row_words();
  const Vector floor = hn::Set(tag, least_band_power);
  Vector ic = hn::Zero(tag);
  Vector ild = hn::Zero(tag);
  Vector ild_square = hn::Zero(tag);
  const float* powers = sums;
  for (const BandGroup& group : format.groups()) {
    for (int lane = 0; lane < group_lanes; lane += lanes, powers += lanes) {
      Vector peak = hn::Zero(tag);
      if (with_ic)
        finders[group.terms - 1](group, sums + group.first_cell * group_lanes + lane, words, lane, peak);
      const Vector share = hn::LoadU(tag, &group.share[lane]);
      const Vector left = hn::Max(hn::LoadU(tag, powers), floor);
      const Vector right = hn::Max(hn::LoadU(tag, powers + words), floor);
      const Vector coherence = hn::Sqrt(hn::Div(peak, hn::Mul(left, right)));
      const Vector level =
          hn::MulSub(hn::Log(tag, hn::Div(left, right)), hn::Set(tag, 10 / std::numbers::ln10_v<float>),
                     hn::LoadU(tag, &group.reference_ild_db[lane]));
      ic = hn::MulAdd(share, hn::Min(coherence, hn::Set(tag, 1)), ic);
      ild = hn::MulAdd(share, level, ild);
      ild_square = hn::MulAdd(share, hn::Mul(level, level), ild_square);
    }
  }
  return {sum_of(ic), sum_of(ild), sum_of(ild_square)};
}

HWY_INLINE void turn_taps(std::span<const Tap> taps, int pose, int words, std::vector<Row>& rows) {
  rows.resize(taps.size());
  for (std::size_t i = 0; i < taps.size(); ++i)
    rows[i] = {taps[i].row_at(pose) * words, taps[i].weight, taps[i].colour};
}

}  // namespace

// Yaw by yaw, since at one yaw neighbouring seats read the same rows.
void evaluate_batch_for_target(const RowFormat& format, const Word* table, Batch& batch) {
  const int words = format.row_words();
  const auto sum = batch.colours.empty() ? sum_rows<false> : sum_rows<true>;
  const auto sums = hwy::AllocateAligned<float>(format.row_floats());
  std::vector<Row> rows;
  batch.cues.resize(batch.run_ends.size() * batch.run_length);
  for (int pose = 0; pose < batch.run_length; ++pose) {
    const bool with_ic = !batch.open_ends || (pose > 0 && pose + 1 < batch.run_length);
    turn_taps(batch.taps, pose, words, rows);
    for (int run = 0, first = 0; run < std::ssize(batch.run_ends); first = batch.run_ends[run++]) {
      sum(format, table, {rows.data() + first, rows.data() + batch.run_ends[run]}, batch.colours.data(),
          with_ic ? words : static_cast<int>(format.groups().size()) * group_lanes, sums.get());
      batch.cues[run * batch.run_length + pose] = cues_of(format, sums.get(), with_ic);
    }
  }
}

void sum_taps_for_target(const RowFormat& format, const Word* table, const Batch& batch,
                         std::span<const Tap> taps, int pose, float* sums) {
  std::vector<Row> rows;
  turn_taps(taps, pose, format.row_words(), rows);
  (batch.colours.empty() ? sum_rows<false> : sum_rows<true>)(format, table, rows, batch.colours.data(),
                                                             format.row_words(), sums);
}

void cues_of_sums_for_target(const RowFormat& format, const float* sums, PoseCues& cues) {
  cues = cues_of(format, sums, true);
}

}  // namespace dsfs::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dsfs::detail {

HWY_EXPORT(evaluate_batch_for_target);
HWY_EXPORT(sum_taps_for_target);
HWY_EXPORT(cues_of_sums_for_target);

void Batch::clear() {
  taps.clear();
  run_ends.clear();
  colours.clear();
}

void sum_taps(const RowFormat& format, const Word* rows, const Batch& batch, std::span<const Tap> taps,
              int pose, float* sums) {
  HWY_DYNAMIC_DISPATCH(sum_taps_for_target)(format, rows, batch, taps, pose, sums);
}

PoseCues cues_of_sums(const RowFormat& format, const float* sums) {
  PoseCues cues;
  HWY_DYNAMIC_DISPATCH(cues_of_sums_for_target)(format, sums, cues);
  return cues;
}

void evaluate_batch(const RowFormat& format, const Word* rows, Batch& batch) {
  HWY_DYNAMIC_DISPATCH(evaluate_batch_for_target)(format, rows, batch);
}

std::vector<std::string> simd_targets() {
  std::vector<std::string> names;
  for (const auto target : hwy::SupportedAndGeneratedTargets()) names.emplace_back(hwy::TargetName(target));
  return names;
}

void use_simd_target(const std::string& name) {
  hwy::SetSupportedTargetsForTest(0);
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    if (name == hwy::TargetName(target)) hwy::SetSupportedTargetsForTest(target);
  }
}

}  // namespace dsfs::detail
#endif
