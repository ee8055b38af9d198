#include "binaural/dsp/bins.hpp"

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

void dot_for_target(std::span<const float> row, const float* a, const float* b,
                    std::array<float, 2>& products) {
  auto with_a = hn::Zero(wide);
  auto with_b = hn::Zero(wide);
  for (std::size_t k = 0; k < row.size(); k += hn::Lanes(wide)) {
    const auto values = hn::LoadU(wide, &row[k]);
    with_a = hn::MulAdd(values, hn::LoadU(wide, a + k), with_a);
    with_b = hn::MulAdd(values, hn::LoadU(wide, b + k), with_b);
  }
  products = {hn::GetLane(hn::SumOfLanes(wide, with_a)), hn::GetLane(hn::SumOfLanes(wide, with_b))};
}

}  // namespace dsfs::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dsfs::detail {

HWY_EXPORT(blend_bins_for_target);
HWY_EXPORT(dot_for_target);

void blend_bins(std::span<const WeightedBins> parts, double turns_per_bin, std::span<Complex> out) {
  HWY_DYNAMIC_DISPATCH(blend_bins_for_target)(parts, turns_per_bin, out);
}

std::array<float, 2> dot_with_both(std::span<const float> row, const float* a, const float* b) {
  std::array<float, 2> products{};
  HWY_DYNAMIC_DISPATCH(dot_for_target)(row, a, b, products);
  return products;
}

}  // namespace dsfs::detail
#endif
