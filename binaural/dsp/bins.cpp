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
    const auto size = hn::MulAdd(real, real, hn::MulAdd(imaginary, imaginary, hn::Set(d, 1e-30F)));
    const auto scale = parts.size() == 1 ? hn::Set(d, 1) : hn::Sqrt(hn::Div(power, size));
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

constexpr hn::CappedTag<float, 8> narrow;
constexpr int narrow_lanes = static_cast<int>(hn::MaxLanes(narrow));

HWY_INLINE void add_powers(const Projection& band, const float* left, const float* right, float* row) {
  const auto count = std::ssize(band.weights);
  auto left_sum = hn::Zero(narrow);
  auto right_sum = hn::Zero(narrow);
  int k = 0;
  for (; k + narrow_lanes <= count; k += narrow_lanes) {
    const auto weight = hn::LoadU(narrow, &band.weights[k]);
    left_sum = hn::MulAdd(weight, hn::LoadU(narrow, left + k), left_sum);
    right_sum = hn::MulAdd(weight, hn::LoadU(narrow, right + k), right_sum);
  }
  std::array sums{hn::GetLane(hn::SumOfLanes(narrow, left_sum)),
                  hn::GetLane(hn::SumOfLanes(narrow, right_sum))};
  for (; k < count; ++k) sums = {sums[0] + band.weights[k] * left[k], sums[1] + band.weights[k] * right[k]};
  row[band.powers_at] += sums[0];
  row[band.powers_at + band.step] += sums[1];
}

/// `Count` vectors of the waves' columns, weighted by the real and by the imaginary parts. Neighbouring bins
/// take sums of their own, so that eight chains overlap.
template <int Count>
HWY_INLINE void weigh_columns(const Projection& band, int column, const float* real, const float* imaginary,
                              float* by_real, float* by_imaginary) {
  constexpr int chains = 4 / Count;
  const auto count = std::ssize(band.weights);
  const std::ptrdiff_t columns = band.columns();
  hn::Vec<decltype(narrow)> sums[8];
#pragma GCC unroll 8
  for (auto& sum : sums) sum = hn::Zero(narrow);
  const float* wave = band.waves.data() + column;
  const auto add_bin = [&](std::ptrdiff_t k, int chain) HWY_ATTR {
#pragma GCC unroll 2
    for (int i = 0; i < Count; ++i) {
      const auto values = hn::LoadU(narrow, wave + i * narrow_lanes);
      sums[chain * Count + i] = hn::MulAdd(hn::Set(narrow, real[k]), values, sums[chain * Count + i]);
      sums[4 + chain * Count + i] =
          hn::MulAdd(hn::Set(narrow, imaginary[k]), values, sums[4 + chain * Count + i]);
    }
    wave += columns;
  };
  std::ptrdiff_t k = 0;
  for (; k + chains <= count; k += chains) {
#pragma GCC unroll 4
    for (int chain = 0; chain < chains; ++chain) add_bin(k + chain, chain);
  }
  for (; k < count; ++k) add_bin(k, 0);
#pragma GCC unroll 4
  for (int i = Count; i < 4; ++i) {
    sums[i % Count] = hn::Add(sums[i % Count], sums[i]);
    sums[4 + i % Count] = hn::Add(sums[4 + i % Count], sums[4 + i]);
  }
#pragma GCC unroll 2
  for (int i = 0; i < Count; ++i) {
    hn::StoreU(sums[i], narrow, by_real + column + i * narrow_lanes);
    hn::StoreU(sums[4 + i], narrow, by_imaginary + column + i * narrow_lanes);
  }
}

// c(+-tau) = (cos . Re S -+ sin . Im S) + i (cos . Im S +- sin . Re S)
void project_bands_for_target(std::span<const Projection> bands, const std::array<const float*, 4>& spectra,
                              float* row) {
  std::array<float, 2 * most_half_lags> by_real{};
  std::array<float, 2 * most_half_lags> by_imaginary{};
  for (const Projection& band : bands) {
    add_powers(band, spectra[0] + band.first_bin, spectra[1] + band.first_bin, row);
    const float* const real = spectra[2] + band.first_bin;
    const float* const imaginary = spectra[3] + band.first_bin;
    int column = 0;
    for (; column + 2 * narrow_lanes <= band.columns(); column += 2 * narrow_lanes)
      weigh_columns<2>(band, column, real, imaginary, by_real.data(), by_imaginary.data());
    if (column < band.columns())
      weigh_columns<1>(band, column, real, imaginary, by_real.data(), by_imaginary.data());

    const int half = band.half_lags;
    const int per_lag = band.envelope ? 2 * band.step : band.step;
    for (int j = 0; j < half; ++j) {
      float* const later = row + band.samples_at + (half + j) * per_lag;
      float* const earlier = row + band.samples_at + (half - 1 - j) * per_lag;
      *later += by_real[j] - by_imaginary[half + j];
      *earlier += by_real[j] + by_imaginary[half + j];
      if (!band.envelope) continue;
      later[band.step] += by_imaginary[j] + by_real[half + j];
      earlier[band.step] += by_imaginary[j] - by_real[half + j];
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

void delay_bins(std::span<Complex> bins, double turns_per_bin) {
  blend_bins(std::array{WeightedBins{bins.data(), 1}}, turns_per_bin, bins);
}

void project_bands(std::span<const Projection> bands, const std::array<const float*, 4>& spectra,
                   float* row) {
  HWY_DYNAMIC_DISPATCH(project_bands_for_target)(bands, spectra, row);
}

}  // namespace dsfs::detail
#endif
