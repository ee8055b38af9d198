// SIMD access to packed cells. Highway includes this once for each target, so its guard toggles.
#if defined(DSFS_CELLS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DSFS_CELLS_INL
#undef DSFS_CELLS_INL
#else
#define DSFS_CELLS_INL
#endif

#include <hwy/highway.h>

#include "binaural/fast/row_format.hpp"

HWY_BEFORE_NAMESPACE();
namespace dsfs::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, group_lanes>;
using WordTag = hn::RebindToSigned<Tag>;
using Vector = hn::Vec<Tag>;
using Words = hn::Vec<WordTag>;
inline constexpr Tag tag;
inline constexpr WordTag word_tag;
inline constexpr int lanes = static_cast<int>(hn::MaxLanes(tag));

HWY_INLINE Vector first_power(Words cell) { return hn::BitCast(tag, cell); }
HWY_INLINE Vector second_power(Words cell) { return hn::BitCast(tag, hn::ShiftLeft<16>(cell)); }
HWY_INLINE Vector first_sample(Words cell) { return hn::ConvertTo(tag, hn::ShiftRight<16>(cell)); }
HWY_INLINE Vector second_sample(Words cell) { return first_sample(hn::ShiftLeft<16>(cell)); }

HWY_INLINE Words pack_samples(Vector first, Vector second) {
  return hn::Or(hn::ShiftLeft<16>(hn::NearestInt(first)),
                hn::And(hn::NearestInt(second), hn::Set(word_tag, 0xFFFF)));
}

HWY_INLINE Words pack_powers(Vector first, Vector second) {
  // Under a zero, the second value's bits would make a slow subnormal number.
  const auto rounded = [](Vector power) HWY_ATTR {
    return hn::Add(hn::BitCast(word_tag, hn::Max(power, hn::Set(tag, 1e-14F))), hn::Set(word_tag, 0x8000));
  };
  const Words low = hn::ShiftRight<16>(rounded(second));
  // The nearest float that ends in those bits.
  return hn::Or(hn::AndNot(hn::Set(word_tag, 0xFFFF), hn::Sub(rounded(first), low)), low);
}

#if HWY_TARGET == HWY_SCALAR
// One lane cannot be split.
HWY_INLINE Words add_weighted(Words sum, Words weight, Words cell) {
  const auto added = [&](int shift) -> std::uint32_t {
    const auto half = [&](Words word) { return static_cast<std::int16_t>(hn::GetLane(word) >> shift); };
    return static_cast<std::uint16_t>(half(sum) + ((half(weight) * half(cell) + 0x4000) >> 15));
  };
  return hn::Set(word_tag, static_cast<Word>(added(16) << 16 | added(0)));
}

HWY_INLINE Vector squared_size(Words cell) {
  return hn::MulAdd(first_sample(cell), first_sample(cell),
                    hn::Mul(second_sample(cell), second_sample(cell)));
}
#else
inline constexpr hn::Repartition<std::int16_t, Tag> sample_tag;

/// The weight is in both halves of its word, in 2^-15.
HWY_INLINE Words add_weighted(Words sum, Words weight, Words cell) {
  return hn::BitCast(
      word_tag, hn::Add(hn::BitCast(sample_tag, sum),
                        hn::MulFixedPoint15(hn::BitCast(sample_tag, weight), hn::BitCast(sample_tag, cell))));
}

HWY_INLINE Vector squared_size(Words cell) {
  const auto samples = hn::BitCast(sample_tag, cell);
  Words other = hn::Zero(word_tag);
  const Words sum = hn::ReorderWidenMulAccumulate(word_tag, samples, samples, hn::Zero(word_tag), other);
  return hn::ConvertTo(tag, hn::RearrangeToOddPlusEven(sum, other));
}
#endif

}  // namespace dsfs::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
