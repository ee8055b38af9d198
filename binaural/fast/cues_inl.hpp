// From a summed row to a pose's cues. Highway includes this once for each target, so its guard toggles.
#if defined(DSFS_CUES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DSFS_CUES_INL
#undef DSFS_CUES_INL
#else
#define DSFS_CUES_INL
#endif

#include <cmath>
#include <numbers>

#include "binaural/cues/poses.hpp"
#include "binaural/fast/cells_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace dsfs::detail::HWY_NAMESPACE {

/// Consecutive cells, from one lane on.
struct PackedCells {
  const Word* words;

  [[nodiscard]] HWY_INLINE PackedCells from(int cell, int lane) const {
    return {words + cell * group_lanes + lane};
  }
  [[nodiscard]] HWY_INLINE Words at(int cell) const {
    return hn::LoadU(word_tag, words + cell * group_lanes);
  }
  [[nodiscard]] HWY_INLINE Vector first(int cell) const { return first_sample(at(cell)); }
  [[nodiscard]] HWY_INLINE Vector second(int cell) const { return second_sample(at(cell)); }
  [[nodiscard]] HWY_INLINE Vector power(int cell) const { return squared_size(at(cell)); }
};

/// The same in registers.
struct SummedCells {
  const Words* words;

  [[nodiscard]] HWY_INLINE Vector first(int cell) const { return first_sample(words[cell]); }
  [[nodiscard]] HWY_INLINE Vector second(int cell) const { return second_sample(words[cell]); }
  [[nodiscard]] HWY_INLINE Vector power(int cell) const { return squared_size(words[cell]); }
};

struct FloatCells {
  const float* values;

  [[nodiscard]] HWY_INLINE FloatCells from(int cell, int lane) const {
    return {values + cell * cell_floats + lane};
  }
  [[nodiscard]] HWY_INLINE Vector first(int cell) const {
    return hn::LoadU(tag, values + cell * cell_floats);
  }
  [[nodiscard]] HWY_INLINE Vector second(int cell) const {
    return hn::LoadU(tag, values + cell * cell_floats + group_lanes);
  }
  [[nodiscard]] HWY_INLINE Vector power(int cell) const {
    return hn::MulAdd(first(cell), first(cell), hn::Mul(second(cell), second(cell)));
  }
};

// A sinusoid through neighbouring samples a and b, a phase t apart, has A^2 = a^2 + (b - a cos t)^2 / sin^2
// t. It peaks between them if its slope changes sign: (b - a cos t) (a - b cos t) >= 0.
template <class Cells>
HWY_INLINE Vector squared_carrier_peak(Cells cells, int count, const BandGroup& group, int lane) {
  const Vector cosine = hn::LoadU(tag, &group.step_cosine[lane]);
  const Vector cosecant_squared = hn::LoadU(tag, &group.step_cosecant_squared[lane]);
  const auto between = [&](Vector a, Vector b) HWY_ATTR {
    const Vector rise = hn::NegMulAdd(a, cosine, b);

    const Vector inside = hn::IfThenZeroElse(
        hn::Lt(hn::Mul(rise, hn::NegMulAdd(b, cosine, a)), hn::Zero(tag)), cosecant_squared);
    return hn::MulAdd(hn::Mul(rise, rise), inside, hn::Mul(a, a));
  };
  Vector last = cells.second(0);
  Vector peak = between(cells.first(0), last);
#pragma GCC unroll 5
  for (int cell = 1; cell < count; ++cell) {
    const Vector first = cells.first(cell);
    const Vector second = cells.second(cell);
    peak = hn::Max(peak, hn::Max(between(last, first), between(first, second)));
    last = second;
  }
  return hn::Max(peak, hn::Mul(last, last));
}

/// The top of a parabola through the largest sample of the squared envelope and its neighbours.
template <class Cells>
HWY_INLINE Vector squared_envelope_peak(Cells cells, int count) {
  Vector before = cells.power(0);
  Vector here = cells.power(1);
  Vector top = hn::Max(before, cells.power(count - 1));
  Vector top_before = top;
  Vector top_after = top;
#pragma GCC unroll 8
  for (int j = 2; j < count; ++j) {
    const Vector after = cells.power(j);
    const auto higher = hn::Gt(here, top);
    top = hn::Max(top, here);
    top_before = hn::IfThenElse(higher, before, top_before);
    top_after = hn::IfThenElse(higher, after, top_after);
    before = here;
    here = after;
  }
  const Vector slope = hn::Sub(top_after, top_before);
  const Vector bend = hn::Add(hn::Sub(top, top_before), hn::Sub(top, top_after));
  return hn::MulAdd(slope, hn::Div(slope, hn::MulAdd(bend, hn::Set(tag, 8), hn::Set(tag, 1e-30F))), top);
}

/// 10 log10(a / b), within 0.001 dB. With b scaled by 2^n to within a factor of 1.5 of a, and
/// s = (a - b) / (a + b): ln(a / b) = 2 (s + s^3 / 3 + s^5 / 5 + ...).
HWY_INLINE Vector ratio_db(Vector a, Vector b) {
  constexpr int mantissa_bits = 23;
  constexpr float db_per_e = 10 / std::numbers::ln10_v<float>;
  const Words apart = hn::Sub(hn::BitCast(word_tag, a), hn::BitCast(word_tag, b));
  const Words doublings =
      hn::ShiftRight<mantissa_bits>(hn::Add(apart, hn::Set(word_tag, 1 << (mantissa_bits - 1))));
  const Vector near =
      hn::BitCast(tag, hn::Add(hn::BitCast(word_tag, b), hn::ShiftLeft<mantissa_bits>(doublings)));
  const Vector s = hn::Div(hn::Sub(a, near), hn::Add(a, near));
  const Vector rest =
      hn::Mul(s, hn::MulAdd(hn::Mul(s, s), hn::Set(tag, 2 * db_per_e / 3), hn::Set(tag, 2 * db_per_e)));
  return hn::MulAdd(hn::ConvertTo(tag, doublings), hn::Set(tag, db_per_e * std::numbers::ln2_v<float>), rest);
}

HWY_INLINE float sum_of(Vector values) { return hn::GetLane(hn::SumOfLanes(tag, values)); }

/// `cells` starts at the group's first one.
template <class Cells>
HWY_INLINE Vector squared_peak(Cells cells, const BandGroup& group, int lane) {
  return group.envelope ? squared_envelope_peak(cells, group.cells)
                        : squared_carrier_peak(cells, group.cells, group, lane);
}

/// From the cells of the powers, and each band's squared peak.
HWY_INLINE PoseCues cues_of(const RowFormat& format, FloatCells powers, const float* peaks) {
  const Vector floor = hn::Set(tag, least_band_power);
  Vector ic = hn::Zero(tag);
  Vector ild = hn::Zero(tag);
  Vector ild_square = hn::Zero(tag);
  for (const BandGroup& group : format.groups()) {
    for (int lane = 0; lane < group_lanes; lane += lanes, peaks += lanes) {
      const Vector share = hn::LoadU(tag, &group.share[lane]);
      const Vector left = hn::Max(powers.from(0, lane).first(0), floor);
      const Vector right = hn::Max(powers.from(0, lane).second(0), floor);
      const Vector coherence = hn::Sqrt(hn::Div(hn::LoadU(tag, peaks), hn::Mul(left, right)));
      const Vector level = hn::Sub(ratio_db(left, right), hn::LoadU(tag, &group.reference_ild_db[lane]));
      ic = hn::MulAdd(share, hn::Min(coherence, hn::Set(tag, 1)), ic);
      ild = hn::MulAdd(share, level, ild);
      ild_square = hn::MulAdd(hn::Mul(share, level), level, ild_square);
    }
    powers = powers.from(1, 0);
  }
  return {sum_of(ic), sum_of(ild), std::sqrt(sum_of(ild_square))};
}

}  // namespace dsfs::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
