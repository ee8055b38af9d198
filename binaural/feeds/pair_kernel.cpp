#include "binaural/feeds/pair_kernel.hpp"

#include <complex>

#include "binaural/dsp/bins.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "binaural/feeds/pair_kernel.cpp"
#include <hwy/aligned_allocator.h>
#include <hwy/foreach_target.h>  // Compiles this file once for each target.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dsfs::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, widest_lanes / 2>;
using Vector = hn::Vec<Tag>;
constexpr Tag tag;
constexpr int lanes = static_cast<int>(hn::MaxLanes(tag));

/// Both ears' complex values in one vector of bins.
struct Ears {
  Vector left_real;
  Vector left_imaginary;
  Vector right_real;
  Vector right_imaginary;
};

HWY_INLINE Ears zeros() { return {hn::Zero(tag), hn::Zero(tag), hn::Zero(tag), hn::Zero(tag)}; }

HWY_INLINE void add_scaled(Ears& sum, Vector weight, const Ears& g) {
  sum = {hn::MulAdd(weight, g.left_real, sum.left_real),
         hn::MulAdd(weight, g.left_imaginary, sum.left_imaginary),
         hn::MulAdd(weight, g.right_real, sum.right_real),
         hn::MulAdd(weight, g.right_imaginary, sum.right_imaginary)};
}

HWY_INLINE void add_product(Ears& sum, Vector real, Vector imaginary, const Ears& g) {
  add_scaled(sum, real, g);
  sum = {hn::NegMulAdd(imaginary, g.left_imaginary, sum.left_real),
         hn::MulAdd(imaginary, g.left_real, sum.left_imaginary),
         hn::NegMulAdd(imaginary, g.right_imaginary, sum.right_real),
         hn::MulAdd(imaginary, g.right_real, sum.right_imaginary)};
}

/// Adds Re conj(g) s of each ear, and conj(g_L) s_R + g_R conj(s_L), to the four spectra.
HWY_INLINE void add_spectra(const Ears& g, const Ears& s, Vector* spectra) {
  spectra[0] =
      hn::Add(spectra[0], hn::MulAdd(g.left_real, s.left_real, hn::Mul(g.left_imaginary, s.left_imaginary)));
  spectra[1] = hn::Add(spectra[1],
                       hn::MulAdd(g.right_real, s.right_real, hn::Mul(g.right_imaginary, s.right_imaginary)));
  const Vector real = hn::MulAdd(g.left_real, s.right_real, hn::Mul(g.left_imaginary, s.right_imaginary));
  spectra[2] = hn::Add(spectra[2], hn::MulAdd(g.right_real, s.left_real,
                                              hn::MulAdd(g.right_imaginary, s.left_imaginary, real)));
  const Vector imaginary =
      hn::MulSub(g.left_real, s.right_imaginary, hn::Mul(g.left_imaginary, s.right_real));
  spectra[3] = hn::Add(spectra[3], hn::MulAdd(g.right_imaginary, s.left_real,
                                              hn::NegMulAdd(g.right_real, s.left_imaginary, imaginary)));
}

// Two vectors of bins at a time, so that the sums' chains overlap.
void sum_pairs_for_target(const ZoneSums& zone, const float* paths, std::span<const float* const> heads,
                          float* spectra) {
  const std::ptrdiff_t apart = zone.apart;
  // Floats, since an implicit constructor of vectors lacks the target's attributes on ARM.
  HWY_ALIGN_MAX float on_stack[8 * lanes * 64];
  hwy::AlignedFreeUniquePtr<float[]> on_heap;
  if (heads.size() > 64) on_heap = hwy::AllocateAligned<float>(8 * lanes * heads.size());
  Ears* const arriving = reinterpret_cast<Ears*>(on_heap ? on_heap.get() : on_stack);
  for (int bin = 0; bin < zone.count; bin += 2 * lanes) {
    for (std::size_t i = 0; i < 2 * heads.size(); ++i) {
      const std::size_t at = zone.start + bin + i % 2 * lanes;
      const float* head = heads[i / 2] + at;
      const float* path = paths + i / 2 * 2 * apart + at;
      // The processor's own prefetcher cannot follow so many rows at once.
      for (int part = 0; part < 2; ++part) __builtin_prefetch(head + (i % 2 * 2 + part) * apart + 3 * lanes);
      Ears product = zeros();
      add_product(product, hn::LoadU(tag, path), hn::LoadU(tag, path + apart),
                  {hn::LoadU(tag, head), hn::LoadU(tag, head + apart), hn::LoadU(tag, head + 2 * apart),
                   hn::LoadU(tag, head + 3 * apart)});
      arriving[i] = product;
    }
    Vector sums[8];
    for (Vector& sum : sums) sum = hn::Zero(tag);
    const Partner* partner = zone.partners.data();
    for (std::size_t l = 0; l < heads.size(); ++l) {
      Ears first = zeros();
      Ears second = zeros();
      for (const Partner* end = zone.partners.data() + zone.partner_ends[l]; partner != end; ++partner) {
        const Vector weight = hn::Set(tag, partner->weight);
        const Ears* other = arriving + 2 * partner->m;
        if (partner->bins == nullptr) {
          add_scaled(first, weight, other[0]);
          add_scaled(second, weight, other[1]);
          continue;
        }
        const auto coupling = [&](int offset) HWY_ATTR {
          return hn::Mul(weight, hn::LoadU(tag, partner->bins + bin + offset));
        };
        add_product(first, coupling(0), coupling(zone.count), other[0]);
        add_product(second, coupling(lanes), coupling(zone.count + lanes), other[1]);
      }
      add_spectra(arriving[2 * l], first, sums);
      add_spectra(arriving[2 * l + 1], second, sums + 4);
    }
    for (int i = 0; i < 8; ++i)
      hn::StoreU(i % 4 < 2 ? hn::Add(sums[i], sums[i]) : sums[i], tag,
                 spectra + i % 4 * apart + zone.start + bin + i / 4 * lanes);
  }
}

void delayed_amplitudes_for_target(std::span<const float> amplitudes, double first, double step, float* real,
                                   float* imaginary) {
  const std::complex<double> turn = std::polar(1.0, -2 * pi * step);
  std::complex<double> phasor = std::polar(1.0, -2 * pi * first);
  std::complex<double> stride = 1;
  for (int i = 0; i < lanes; ++i, phasor *= turn, stride *= turn) {
    real[i] = static_cast<float>(phasor.real());
    imaginary[i] = static_cast<float>(phasor.imag());
  }
  Vector cosine = hn::LoadU(tag, real);
  Vector sine = hn::LoadU(tag, imaginary);
  const Vector stride_cosine = hn::Set(tag, static_cast<float>(stride.real()));
  const Vector stride_sine = hn::Set(tag, static_cast<float>(stride.imag()));
  for (std::size_t i = 0; i < amplitudes.size(); i += lanes) {
    const Vector amplitude = hn::LoadU(tag, &amplitudes[i]);
    hn::StoreU(hn::Mul(amplitude, cosine), tag, real + i);
    hn::StoreU(hn::Mul(amplitude, sine), tag, imaginary + i);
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
HWY_EXPORT(delayed_amplitudes_for_target);

void sum_pairs(const ZoneSums& zone, const float* paths, std::span<const float* const> heads,
               float* spectra) {
  HWY_DYNAMIC_DISPATCH(sum_pairs_for_target)(zone, paths, heads, spectra);
}

void delayed_amplitudes(std::span<const float> amplitudes, double first, double step, float* real,
                        float* imaginary) {
  HWY_DYNAMIC_DISPATCH(delayed_amplitudes_for_target)(amplitudes, first, step, real, imaginary);
}

}  // namespace dsfs::detail
#endif
