#include "binaural/fast/kernel.hpp"

#include <algorithm>
#include <cmath>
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
using Tag = hn::CappedTag<float, widest_lanes>;
using Vector = hn::Vec<Tag>;
constexpr Tag tag;
constexpr int lanes = static_cast<int>(hn::MaxLanes(tag));
constexpr int poses_per_vector = std::max(1, lanes / group_lanes);

/// A tap at one yaw.
struct Row {
  int offset;
  float weight;
};

template <int Count>
HWY_INLINE void sum_columns(const Word* table, std::span<const Row> rows, int words,
                            float* HWY_RESTRICT sum) {
  constexpr hn::RebindToUnsigned<Tag> word_tag;
  Vector first[Count];
  Vector second[Count];
#pragma GCC unroll 8
  for (int i = 0; i < Count; ++i) first[i] = second[i] = hn::Zero(tag);
  for (const Row& row : rows) {
    const Vector weight = hn::Set(tag, row.weight);
#pragma GCC unroll 8
    for (int i = 0; i < Count; ++i) {
      const auto packed = hn::LoadU(word_tag, table + row.offset + i * lanes);
      first[i] = hn::MulAdd(weight, hn::BitCast(tag, packed), first[i]);
      second[i] = hn::MulAdd(weight, hn::BitCast(tag, hn::ShiftLeft<16>(packed)), second[i]);
    }
  }
#pragma GCC unroll 8
  for (int i = 0; i < Count; ++i) {
    hn::StoreU(first[i], tag, sum + i * lanes);
    hn::StoreU(second[i], tag, sum + words + i * lanes);
  }
}

/// In passes of as many columns as the registers hold.
HWY_NOINLINE void sum_rows(const Word* table, std::span<const Row> rows, int words, float* sum) {
  constexpr int most = lanes == widest_lanes ? 8 : 6;
  int column = 0;
  for (; column + most * lanes <= words; column += most * lanes)
    sum_columns<most>(table + column, rows, words, sum + column);
  for (; column + 4 * lanes <= words; column += 4 * lanes)
    sum_columns<4>(table + column, rows, words, sum + column);
  for (; column + 2 * lanes <= words; column += 2 * lanes)
    sum_columns<2>(table + column, rows, words, sum + column);
  if (column < words) sum_columns<1>(table + column, rows, words, sum + column);
}

/// The same group of bands from neighbouring poses' sums, which lie `stride` apart.
template <class D>
HWY_INLINE hn::Vec<D> load_poses(D d, const float* values, int stride) {
  constexpr int poses = static_cast<int>(hn::MaxLanes(D())) / group_lanes;
  if constexpr (poses <= 1) {
    return hn::LoadU(d, values);
  } else {
    const hn::Half<D> half;
    return Combine(d, load_poses(half, values + poses / 2 * stride, stride),
                   load_poses(half, values, stride));
  }
}

/// From the shapes' weights to the correlation at every lag, the most negative first.
template <int Terms>
HWY_INLINE void correlate(const BandGroup& group, const float* sums, int stride, int lane,
                          Vector* HWY_RESTRICT samples) {
  Vector weights[2 * Terms];
#pragma GCC unroll 20
  for (int i = 0; i < 2 * Terms; ++i) weights[i] = load_poses(tag, sums + i * group_lanes, stride);
  const float* shape = group.shapes.data() + lane;
  const int half = group.half_lags;
  for (int j = 0; j < half; ++j, shape += 2 * Terms * group_lanes) {
    Vector even = hn::Mul(weights[0], hn::LoadDup128(tag, shape));
    Vector odd = hn::Mul(weights[Terms], hn::LoadDup128(tag, shape + Terms * group_lanes));
#pragma GCC unroll 10
    for (int i = 1; i < Terms; ++i) {
      even = hn::MulAdd(weights[i], hn::LoadDup128(tag, shape + i * group_lanes), even);
      odd = hn::MulAdd(weights[Terms + i], hn::LoadDup128(tag, shape + (Terms + i) * group_lanes), odd);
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
void find_squared_peak(const BandGroup& group, const float* weights, int stride, int lane, Vector& peak) {
  Vector real[2 * most_half_lags];
  Vector imaginary[2 * most_half_lags];
  const int count = 2 * group.half_lags;
  if (count < 4) return;
  correlate<Terms>(group, weights, stride, lane, real);
  if (group.envelope) {
    correlate<Terms>(group, weights + 2 * Terms * group_lanes, stride, lane, imaginary);
    peak = squared_envelope_peak(real, imaginary, count);
  } else {
    peak = squared_carrier_peak(real, count, hn::LoadDup128(tag, &group.step_cosine[lane]));
  }
}

/// With the number of terms fixed at compile time, the weights stay in registers.
template <int... Index>
constexpr auto peak_finders(std::integer_sequence<int, Index...> /*indices*/) {
  return std::array{&find_squared_peak<Index + 1>...};
}

using VectorOfCues = std::array<PoseCues, poses_per_vector>;

HWY_INLINE void add_lanes(Vector values, float PoseCues::*cue, VectorOfCues& cues) {
  HWY_ALIGN float stored[lanes];
  hn::Store(values, tag, stored);
#pragma GCC unroll 16
  for (int i = 0; i < lanes; ++i) cues[i / group_lanes].*cue += stored[i];
}

HWY_INLINE VectorOfCues cues_of(const RowFormat& format, const float* sums) {
  static constexpr auto finders = peak_finders(std::make_integer_sequence<int, most_terms>());
  const int stride = format.row_floats();
  const Vector floor = hn::Set(tag, least_band_power);
  Vector ic = hn::Zero(tag);
  Vector ild = hn::Zero(tag);
  Vector ild_square = hn::Zero(tag);
  for (const BandGroup& group : format.groups()) {
    for (int lane = 0; lane < group_lanes; lane += lanes) {
      const float* values = sums + group.offset + lane;
      Vector peak = hn::Zero(tag);
      finders[group.terms - 1](group, values + 2 * group_lanes, stride, lane, peak);
      const Vector share = hn::LoadDup128(tag, &group.share[lane]);
      const Vector left = hn::Max(load_poses(tag, values, stride), floor);
      const Vector right = hn::Max(load_poses(tag, values + group_lanes, stride), floor);
      const Vector coherence = hn::Sqrt(hn::Div(peak, hn::Mul(left, right)));
      const Vector level =
          hn::MulSub(hn::Log(tag, hn::Div(left, right)), hn::Set(tag, 10 / std::numbers::ln10_v<float>),
                     hn::LoadDup128(tag, &group.reference_ild_db[lane]));
      ic = hn::MulAdd(share, hn::Min(coherence, hn::Set(tag, 1)), ic);
      ild = hn::MulAdd(share, level, ild);
      ild_square = hn::MulAdd(share, hn::Mul(level, level), ild_square);
    }
  }
  VectorOfCues cues;
  add_lanes(ic, &PoseCues::ic, cues);
  add_lanes(ild, &PoseCues::ild_db, cues);
  add_lanes(ild_square, &PoseCues::ild_mean_square, cues);
  return cues;
}

}  // namespace

// Yaw by yaw, since at one yaw neighbouring seats read the same rows.
void evaluate_batch_for_target(const RowFormat& format, const Word* table, Batch& batch) {
  const int words = format.row_words();
  const auto seats = static_cast<int>(batch.seat_ends.size());
  const auto sums = hwy::AllocateAligned<float>(poses_per_vector * format.row_floats());
  std::vector<Row> rows(batch.taps.size());
  std::array<PoseCues*, poses_per_vector> waiting{};
  int count = 0;
  for (int yaw = 0; yaw < yaw_count; ++yaw) {
    for (std::size_t i = 0; i < rows.size(); ++i)
      rows[i] = {batch.taps[i].row_at(yaw) * words, batch.taps[i].weight};
    for (int seat = 0, first = 0; seat < seats; first = batch.seat_ends[seat++]) {
      sum_rows(table, {rows.data() + first, rows.data() + batch.seat_ends[seat]}, words,
               &sums[count * format.row_floats()]);
      waiting[count++] = &batch.cues[seat][yaw];
      if (count < poses_per_vector) continue;
      static_assert(yaw_count % poses_per_vector == 0, "no pose is left waiting");
      const VectorOfCues cues = cues_of(format, sums.get());
      for (int i = 0; i < poses_per_vector; ++i) *waiting[i] = cues[i];
      count = 0;
    }
  }
}

}  // namespace dsfs::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dsfs::detail {

HWY_EXPORT(evaluate_batch_for_target);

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
