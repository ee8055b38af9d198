#include "binaural/dsp/bins.hpp"

#include <complex>

#include "libdsfs/math/vector.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "binaural/dsp/bins.cpp"
#include <hwy/foreach_target.h>  // Compiles this file once for each target.

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dsfs::detail::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<float, widest_lanes> wide;

/// From the bin `first` on, as far as whole vectors reach. Returns the next bin.
template <class D>
std::size_t blend_from(D d, std::size_t first, std::span<const WeightedBins> parts, double turns_per_bin,
                       std::span<Complex> out) {
  constexpr std::size_t lanes = hn::MaxLanes(D());
  const std::complex<double> step = std::polar(1.0, -2 * pi * turns_per_bin);
  std::complex<double> stride = 1;
  std::array<Complex, lanes> phasors;
  for (Complex& phasor : phasors) {
    phasor = Complex(stride);
    stride *= step;
  }
  auto fine_real = hn::Zero(d);
  auto fine_imaginary = hn::Zero(d);
  hn::LoadInterleaved2(d, reinterpret_cast<const float*>(phasors.data()), fine_real, fine_imaginary);

  std::complex<double> coarse = std::polar(1.0, -2 * pi * turns_per_bin * static_cast<double>(first));
  for (; first + lanes <= out.size(); first += lanes, coarse *= stride) {
    auto real = hn::Zero(d);
    auto imaginary = hn::Zero(d);
    auto power = hn::Zero(d);
    for (const WeightedBins& part : parts) {
      auto a = hn::Zero(d);
      auto b = hn::Zero(d);
      hn::LoadInterleaved2(d, reinterpret_cast<const float*>(part.bins + first), a, b);
      const auto weight = hn::Set(d, part.weight);
      real = hn::MulAdd(weight, a, real);
      imaginary = hn::MulAdd(weight, b, imaginary);
      power = hn::MulAdd(weight, hn::MulAdd(a, a, hn::Mul(b, b)), power);
    }
    const auto scale = hn::Sqrt(
        hn::Div(power, hn::MulAdd(real, real, hn::MulAdd(imaginary, imaginary, hn::Set(d, 1e-30F)))));
    const auto c = hn::Mul(scale, hn::Set(d, static_cast<float>(coarse.real())));
    const auto s = hn::Mul(scale, hn::Set(d, static_cast<float>(coarse.imag())));
    const auto cosine = hn::NegMulAdd(s, fine_imaginary, hn::Mul(c, fine_real));
    const auto sine = hn::MulAdd(s, fine_real, hn::Mul(c, fine_imaginary));
    hn::StoreInterleaved2(hn::NegMulAdd(imaginary, sine, hn::Mul(real, cosine)),
                          hn::MulAdd(real, sine, hn::Mul(imaginary, cosine)), d,
                          reinterpret_cast<float*>(&out[first]));
  }
  return first;
}

}  // namespace

void blend_bins_for_target(std::span<const WeightedBins> parts, double turns_per_bin,
                           std::span<Complex> out) {
  blend_from(hn::CappedTag<float, 1>(), blend_from(wide, 0, parts, turns_per_bin, out), parts, turns_per_bin,
             out);
}

/// The dot products of one row with `a`, and of another with `b`.
HWY_INLINE std::array<float, 2> dot_both(const float* for_a, const float* a, const float* for_b,
                                         const float* b, int count) {
  constexpr hn::CappedTag<float, widest_lanes / 2> half;
  constexpr int lanes = static_cast<int>(hn::MaxLanes(half));
  // Two chains each, which overlap.
  auto a_even = hn::Zero(half);
  auto a_odd = hn::Zero(half);
  auto b_even = hn::Zero(half);
  auto b_odd = hn::Zero(half);
  for (int k = 0; k < count; k += 2 * lanes) {
    a_even = hn::MulAdd(hn::LoadU(half, for_a + k), hn::LoadU(half, a + k), a_even);
    b_even = hn::MulAdd(hn::LoadU(half, for_b + k), hn::LoadU(half, b + k), b_even);
    a_odd = hn::MulAdd(hn::LoadU(half, for_a + k + lanes), hn::LoadU(half, a + k + lanes), a_odd);
    b_odd = hn::MulAdd(hn::LoadU(half, for_b + k + lanes), hn::LoadU(half, b + k + lanes), b_odd);
  }
  return {hn::GetLane(hn::SumOfLanes(half, hn::Add(a_even, a_odd))),
          hn::GetLane(hn::SumOfLanes(half, hn::Add(b_even, b_odd)))};
}

// c(+-tau) = (cos . Re S -+ sin . Im S) + i (cos . Im S +- sin . Re S)
void project_bands_for_target(std::span<const Projection> bands, const std::array<const float*, 4>& spectra,
                              std::span<float> row) {
  float* const first = row.data();
  float* const second = first + row.size() / 2;
  for (const Projection& band : bands) {
    const float* const weights = band.matrix.data();
    const auto powers =
        dot_both(weights, spectra[0] + band.first_bin, weights, spectra[1] + band.first_bin, band.bins);
    first[band.power_at] += powers[0];
    second[band.power_at] += powers[1];
    const float* const real = spectra[2] + band.first_bin;
    const float* const imaginary = spectra[3] + band.first_bin;
    for (int term = 0; term < band.terms; ++term) {
      const float* const even = weights + (1 + term) * band.bins;
      const float* const odd = even + band.terms * band.bins;
      const auto of_real = dot_both(even, real, odd, imaginary, band.bins);
      first[band.real_at + term * band.term_step] += of_real[0];
      second[band.real_at + term * band.term_step] -= of_real[1];
      if (band.imaginary_at < 0) continue;
      const auto of_imaginary = dot_both(even, imaginary, odd, real, band.bins);
      first[band.imaginary_at + term * band.term_step] += of_imaginary[0];
      second[band.imaginary_at + term * band.term_step] += of_imaginary[1];
    }
  }
}

}  // namespace dsfs::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dsfs::detail {

HWY_EXPORT(blend_bins_for_target);
HWY_EXPORT(project_bands_for_target);

void blend_bins(std::span<const WeightedBins> parts, double turns_per_bin, std::span<Complex> out) {
  HWY_DYNAMIC_DISPATCH(blend_bins_for_target)(parts, turns_per_bin, out);
}

void project_bands(std::span<const Projection> bands, const std::array<const float*, 4>& spectra,
                   std::span<float> row) {
  HWY_DYNAMIC_DISPATCH(project_bands_for_target)(bands, spectra, row);
}

}  // namespace dsfs::detail
#endif
