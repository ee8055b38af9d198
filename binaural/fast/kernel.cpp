#include "binaural/fast/kernel.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

// Arrays of vectors need vectors of a known size.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "binaural/fast/kernel.cpp"
#include <hwy/foreach_target.h>  // Compiles this file once for each target.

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
};

struct Rows {
  const float* table;
  const Row* begin;
  const Row* end;
};

template <int Count>
HWY_INLINE void sum_rows(Rows rows, int column, Vector (&sum)[Count]) {
#pragma GCC unroll 20
  for (int i = 0; i < Count; ++i) sum[i] = hn::Zero(tag);
  for (const Row* row = rows.begin; row != rows.end; ++row) {
    const float* values = rows.table + column + row->offset;
    const Vector weight = hn::Set(tag, row->weight);
#pragma GCC unroll 20
    for (int i = 0; i < Count; ++i)
      sum[i] = hn::MulAdd(weight, hn::LoadU(tag, values + i * group_lanes), sum[i]);
  }
}

/// Sums the rows' weights, and from them the correlation at every lag, the most negative first.
template <int Terms>
HWY_INLINE void correlate(const BandGroup& group, Rows rows, int column, int lane,
                          Vector* HWY_RESTRICT samples) {
  Vector weights[2 * Terms];
  sum_rows(rows, column + lane, weights);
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

/// A batch's taps at one yaw.
class YawRows {
 public:
  YawRows(const Batch& batch, const float* table, int row_floats)
      : batch_(batch), table_(table), row_floats_(row_floats), rows_(batch.taps.size()) {}

  void turn_to(int yaw) {
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const Tap& tap = batch_.taps[i];
      rows_[i] = {tap.row_at(yaw) * row_floats_, tap.weight};
    }
  }

  [[nodiscard]] int seats() const { return static_cast<int>(batch_.seat_ends.size()); }
  [[nodiscard]] Rows of_seat(int seat) const {
    return {table_, rows_.data() + (seat == 0 ? 0 : batch_.seat_ends[seat - 1]),
            rows_.data() + batch_.seat_ends[seat]};
  }

 private:
  const Batch& batch_;
  const float* table_;
  int row_floats_;
  std::vector<Row> rows_;
};

using SquaredPeaks = float[batch_seats][group_lanes];

template <int Terms>
void find_peaks(const BandGroup& group, const YawRows& rows, SquaredPeaks& peaks) {
  Vector real[2 * most_half_lags];
  Vector imaginary[2 * most_half_lags];
  const int count = 2 * group.half_lags;
  HWY_DASSERT(count >= 4);
  for (int seat = 0; seat < rows.seats() && count >= 4; ++seat) {
    for (int lane = 0; lane < group_lanes; lane += lanes) {
      correlate<Terms>(group, rows.of_seat(seat), group.offset, lane, real);
      if (group.envelope) {
        correlate<Terms>(group, rows.of_seat(seat), group.offset + 2 * Terms * group_lanes, lane, imaginary);
        hn::StoreU(squared_envelope_peak(real, imaginary, count), tag, &peaks[seat][lane]);
      } else {
        hn::StoreU(squared_carrier_peak(real, count, hn::LoadU(tag, &group.step_cosine[lane])), tag,
                   &peaks[seat][lane]);
      }
    }
  }
}

/// With the number of terms fixed at compile time, the sums stay in registers.
template <int... Index>
constexpr auto peak_finders(std::integer_sequence<int, Index...> /*indices*/) {
  return std::array{&find_peaks<Index + 1>...};
}

HWY_INLINE float total(Vector v) { return hn::GetLane(hn::SumOfLanes(tag, v)); }

HWY_INLINE PoseCues combine_bands(const RowFormat& format, Rows rows, const SquaredPeaks* peaks, int seat) {
  const auto& groups = format.groups();
  const auto group_count = static_cast<int>(groups.size());
  const Vector floor = hn::Set(tag, least_band_power);
  Vector ic = hn::Zero(tag);
  Vector ild = hn::Zero(tag);
  Vector ild_square = hn::Zero(tag);
  for (int lane = 0; lane < group_lanes; lane += lanes) {
    for (int first = 0; first < group_count; first += power_block / 2) {
      Vector powers[power_block];
      sum_rows(rows, 2 * first * group_lanes + lane, powers);
#pragma GCC unroll 4
      for (int i = 0; i < power_block / 2; ++i) {
        if (first + i == group_count) break;
        const BandGroup& group = groups[first + i];
        const Vector share = hn::LoadU(tag, &group.share[lane]);
        const Vector left = hn::Max(powers[2 * i], floor);
        const Vector right = hn::Max(powers[2 * i + 1], floor);
        const Vector coherence =
            hn::Sqrt(hn::Div(hn::LoadU(tag, &peaks[first + i][seat][lane]), hn::Mul(left, right)));
        const Vector level =
            hn::MulSub(hn::Log(tag, hn::Div(left, right)), hn::Set(tag, 10 / std::numbers::ln10_v<float>),
                       hn::LoadU(tag, &group.reference_ild_db[lane]));
        ic = hn::MulAdd(share, hn::Min(coherence, hn::Set(tag, 1)), ic);
        ild = hn::MulAdd(share, level, ild);
        ild_square = hn::MulAdd(share, hn::Mul(level, level), ild_square);
      }
    }
  }
  return {total(ic), total(ild), total(ild_square)};
}

}  // namespace

void evaluate_batch_for_target(const RowFormat& format, const float* table, Batch& batch) {
  static constexpr auto finders = peak_finders(std::make_integer_sequence<int, most_terms>());
  YawRows rows(batch, table, format.row_floats());
  SquaredPeaks peaks[most_groups];
  for (int yaw = 0; yaw < yaw_count; ++yaw) {
    rows.turn_to(yaw);
    for (std::size_t g = 0; g < format.groups().size(); ++g) {
      finders[format.groups()[g].terms - 1](format.groups()[g], rows, peaks[g]);
    }
    for (int seat = 0; seat < rows.seats(); ++seat)
      batch.cues[seat][yaw] = combine_bands(format, rows.of_seat(seat), peaks, seat);
  }
}

}  // namespace dsfs::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dsfs::detail {

HWY_EXPORT(evaluate_batch_for_target);

void evaluate_batch(const RowFormat& format, const float* rows, Batch& batch) {
  HWY_DYNAMIC_DISPATCH(evaluate_batch_for_target)(format, rows, batch);
}

// Twelve rows pass for the yaws of a seat with one tap.
std::vector<PoseCues> evaluate_rows(const RowFormat& format, std::vector<float> rows) {
  std::vector<PoseCues> cues(rows.size() / format.row_floats());
  rows.resize((cues.size() + yaw_count) * format.row_floats());
  for (int first = 0; first < std::ssize(cues); first += yaw_count) {
    Batch batch{.taps = {{first, yaw_count - 1, 1}}};
    batch.end_seat();
    evaluate_batch(format, rows.data(), batch);
    std::copy_n(batch.cues[0].rbegin(), std::min<std::size_t>(yaw_count, cues.size() - first),
                cues.begin() + first);
  }
  return cues;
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
