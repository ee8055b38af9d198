#include "binaural/feeds/pair_kernel.hpp"

#include <array>
#include <complex>

#include "libdsfs/math/vector.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "binaural/feeds/pair_kernel.cpp"
#include <hwy/aligned_allocator.h>
#include <hwy/foreach_target.h>  // Compiles this file once for each target.

#include "binaural/fast/cells_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace dsfs::detail::HWY_NAMESPACE {
namespace {

static_assert(block_bins == group_lanes);

/// Both ears' complex values in one vector of bins.
struct Ears {
  Vector left_real;
  Vector left_imaginary;
  Vector right_real;
  Vector right_imaginary;
};

HWY_INLINE Ears load_ears(const float* from) {
  return {hn::Load(tag, from), hn::Load(tag, from + lanes), hn::Load(tag, from + 2 * lanes),
          hn::Load(tag, from + 3 * lanes)};
}

HWY_INLINE void store_ears(const Ears& g, float* to) {
  hn::Store(g.left_real, tag, to);
  hn::Store(g.left_imaginary, tag, to + lanes);
  hn::Store(g.right_real, tag, to + 2 * lanes);
  hn::Store(g.right_imaginary, tag, to + 3 * lanes);
}

HWY_INLINE Ears scaled(Vector weight, const Ears& g) {
  return {hn::Mul(weight, g.left_real), hn::Mul(weight, g.left_imaginary), hn::Mul(weight, g.right_real),
          hn::Mul(weight, g.right_imaginary)};
}

/// sum + weight g
HWY_INLINE Ears plus(const Ears& sum, Vector weight, const Ears& g) {
  return {hn::MulAdd(weight, g.left_real, sum.left_real),
          hn::MulAdd(weight, g.left_imaginary, sum.left_imaginary),
          hn::MulAdd(weight, g.right_real, sum.right_real),
          hn::MulAdd(weight, g.right_imaginary, sum.right_imaginary)};
}

/// sum + i weight g
HWY_INLINE Ears plus_i(const Ears& sum, Vector weight, const Ears& g) {
  return {hn::NegMulAdd(weight, g.left_imaginary, sum.left_real),
          hn::MulAdd(weight, g.left_real, sum.left_imaginary),
          hn::NegMulAdd(weight, g.right_imaginary, sum.right_real),
          hn::MulAdd(weight, g.right_real, sum.right_imaginary)};
}

/// Adds Re conj(g) s of each ear, and the real and the imaginary parts of conj(g_L) s_R and of g_R conj(s_L).
HWY_INLINE void add_spectra(const Ears& g, const Ears& s, Vector (&sums)[6]) {
  sums[0] = hn::MulAdd(g.left_real, s.left_real, hn::MulAdd(g.left_imaginary, s.left_imaginary, sums[0]));
  sums[1] = hn::MulAdd(g.right_real, s.right_real, hn::MulAdd(g.right_imaginary, s.right_imaginary, sums[1]));
  sums[2] = hn::MulAdd(g.left_real, s.right_real, hn::MulAdd(g.left_imaginary, s.right_imaginary, sums[2]));
  sums[3] = hn::MulAdd(g.right_real, s.left_real, hn::MulAdd(g.right_imaginary, s.left_imaginary, sums[3]));
  sums[4] =
      hn::MulAdd(g.left_real, s.right_imaginary, hn::NegMulAdd(g.left_imaginary, s.right_real, sums[4]));
  sums[5] =
      hn::MulAdd(g.right_imaginary, s.left_real, hn::NegMulAdd(g.right_real, s.left_imaginary, sums[5]));
}

/// One vector of bins. `arriving` is room for each member's wave at the ears.
template <bool HasBins>
HWY_INLINE void sum_bins(const Interference& sources, const Word* const* heads, int bin,
                         float* HWY_RESTRICT arriving, float* HWY_RESTRICT spectra) {
  const std::ptrdiff_t count = std::ssize(sources.members);
  const std::ptrdiff_t block = bin / block_bins * 2 * block_bins;
  const std::ptrdiff_t at = block + bin % block_bins;
  const float* path = sources.paths.data() + block * count + bin % block_bins;
  const Partner* const partners = sources.partners.data();
  const int* const ends = sources.partner_ends.data();
  const Partner* partner = partners;
  Vector sums[6];
#pragma GCC unroll 6
  for (Vector& sum : sums) sum = hn::Zero(tag);
  for (std::ptrdiff_t l = 0; l < count; ++l, path += 2 * block_bins) {
    // The processor's own prefetcher cannot follow so many rows at once.
    __builtin_prefetch(heads[count + l] + at);
    const Words left = hn::LoadU(word_tag, heads[l] + at);
    const Words right = hn::LoadU(word_tag, heads[l] + at + block_bins);
    const Ears head{first_power(left), second_power(left), first_power(right), second_power(right)};
    const Ears own = plus_i(scaled(hn::LoadU(tag, path), head), hn::LoadU(tag, path + block_bins), head);
    store_ears(own, arriving + 4 * lanes * l);
    Ears sum = HasBins ? scaled(hn::Zero(tag), own) : own;
    for (const Partner* const end = partners + ends[l]; partner != end; ++partner) {
      const Vector weight = hn::Set(tag, partner->weight);
      const Ears other = load_ears(arriving + 4 * lanes * static_cast<std::ptrdiff_t>(partner->member));
      if (!HasBins || partner->bins == nullptr) {
        sum = plus(sum, weight, other);
        continue;
      }
      sum = plus_i(plus(sum, hn::Mul(weight, hn::LoadU(tag, partner->bins + bin)), other),
                   hn::Mul(weight, hn::LoadU(tag, partner->bins + sources.bins + bin)), other);
    }
    add_spectra(own, sum, sums);
  }
  const Vector half = hn::Set(tag, 0.5F);
  hn::StoreU(sums[0], tag, spectra + bin);
  hn::StoreU(sums[1], tag, spectra + sources.bins + bin);
  hn::StoreU(hn::Mul(half, hn::Add(sums[2], sums[3])), tag, spectra + 2 * sources.bins + bin);
  hn::StoreU(hn::Mul(half, hn::Add(sums[4], sums[5])), tag, spectra + 3 * sources.bins + bin);
}

}  // namespace

void sum_pairs_for_target(const Interference& sources, const Word* const* heads, float* spectra) {
  HWY_ALIGN_MAX float on_stack[4 * lanes * 64];
  hwy::AlignedFreeUniquePtr<float[]> on_heap;
  if (sources.members.size() > 64) on_heap = hwy::AllocateAligned<float>(4 * lanes * sources.members.size());
  float* const arriving = on_heap ? on_heap.get() : on_stack;
  for (int bin = 0; bin < sources.bins && sources.has_bins; bin += lanes)
    sum_bins<true>(sources, heads, bin, arriving, spectra);
  for (int bin = 0; bin < sources.bins && !sources.has_bins; bin += lanes)
    sum_bins<false>(sources, heads, bin, arriving, spectra);
}

void set_path_for_target(Interference& sources, std::size_t member, const float* powers, double first,
                         double step) {
  const auto phasor_at = [](double turns) {
    return std::polar(1.0F, static_cast<float>(-2 * pi * (turns - std::floor(turns))));
  };
  const Complex turn = phasor_at(step);
  Complex phasor = phasor_at(first);
  Complex stride = 1;
  std::array<float, 2 * lanes> start{};
  for (int i = 0; i < lanes; ++i, phasor *= turn, stride *= turn) {
    start[i] = phasor.real();
    start[lanes + i] = phasor.imag();
  }
  Vector cosine = hn::LoadU(tag, start.data());
  Vector sine = hn::LoadU(tag, start.data() + lanes);
  const Vector stride_cosine = hn::Set(tag, stride.real());
  const Vector stride_sine = hn::Set(tag, stride.imag());
  for (int bin = 0; bin < sources.bins; bin += lanes) {
    float* const path =
        &sources
             .paths[(bin / block_bins * sources.members.size() + member) * 2 * block_bins + bin % block_bins];
    const Vector amplitude = hn::Sqrt(hn::LoadU(tag, powers + bin));
    hn::StoreU(hn::Mul(amplitude, cosine), tag, path);
    hn::StoreU(hn::Mul(amplitude, sine), tag, path + block_bins);
    const Vector next = hn::MulSub(cosine, stride_cosine, hn::Mul(sine, stride_sine));
    sine = hn::MulAdd(cosine, stride_sine, hn::Mul(sine, stride_cosine));
    cosine = next;
  }
}

}  // namespace dsfs::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dsfs::detail {

HWY_EXPORT(sum_pairs_for_target);
HWY_EXPORT(set_path_for_target);

void sum_pairs(const Interference& sources, const Word* const* heads, float* spectra) {
  HWY_DYNAMIC_DISPATCH(sum_pairs_for_target)(sources, heads, spectra);
}

void set_path(Interference& sources, std::size_t member, const float* powers, double first, double step) {
  HWY_DYNAMIC_DISPATCH(set_path_for_target)(sources, member, powers, first, step);
}

}  // namespace dsfs::detail
#endif
