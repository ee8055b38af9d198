#include "binaural/dsp/bins.hpp"

#include <complex>
#include <numeric>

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

HWY_INLINE float weighted_sum(std::span<const float> weights, const float* values) {
  const auto count = std::ssize(weights);
  if (count < narrow_lanes) return std::inner_product(weights.begin(), weights.end(), values, 0.0F);
  // The first vector takes only what whole ones leave over.
  const auto rest = static_cast<int>(count % narrow_lanes);
  auto sum = hn::IfThenElseZero(hn::FirstN(narrow, rest),
                                hn::Mul(hn::LoadU(narrow, weights.data()), hn::LoadU(narrow, values)));
  for (std::ptrdiff_t k = rest; k < count; k += narrow_lanes)
    sum = hn::MulAdd(hn::LoadU(narrow, &weights[k]), hn::LoadU(narrow, values + k), sum);
  return hn::GetLane(hn::SumOfLanes(narrow, sum));
}

using Columns = std::array<float, 2 * most_half_lags>;

/// `Count` vectors of the waves' columns, weighted by each of `parts`. Those share the waves' loads.
template <int Count, std::size_t Parts>
HWY_INLINE void weigh_columns(const Projection& band, int column,
                              const std::array<const float*, Parts>& parts,
                              std::array<Columns, Parts>& weighed) {
  const std::ptrdiff_t columns = band.columns();
  const std::ptrdiff_t stride = band.wave_stride;
  hn::Vec<decltype(narrow)> sums[Parts * Count];
#pragma GCC unroll 12
  for (auto& sum : sums) sum = hn::Zero(narrow);
  for (std::ptrdiff_t at = column, k = 0; at < std::ssize(band.waves); at += columns, k += stride) {
    const auto first = hn::LoadU(narrow, band.waves.data() + at);
    const auto last = hn::LoadU(narrow, band.waves.data() + at + (Count - 1) * narrow_lanes);
#pragma GCC unroll 6
    for (std::size_t part = 0; part < Parts; ++part) {
      const auto value = hn::Set(narrow, parts[part][k]);
      sums[part * Count] = hn::MulAdd(value, first, sums[part * Count]);
      if constexpr (Count == 2) sums[part * Count + 1] = hn::MulAdd(value, last, sums[part * Count + 1]);
    }
  }
#pragma GCC unroll 12
  for (std::size_t i = 0; i < Parts * Count; ++i)
    hn::StoreU(sums[i], narrow, &weighed[i / Count][column + i % Count * narrow_lanes]);
}

// c(+-tau) = (cos . Re S -+ sin . Im S) + i (cos . Im S +- sin . Re S)
HWY_INLINE void add_samples(const Projection& band, const Columns& by_real, const Columns& by_imaginary,
                            float* HWY_RESTRICT row) {
  const std::ptrdiff_t half = band.half_lags;
  const std::ptrdiff_t step = band.step;
  const std::ptrdiff_t per_lag = band.envelope ? 2 * step : step;
  float* const middle = row + band.samples_at + half * per_lag;
  for (std::ptrdiff_t j = 0; j < half; ++j) {
    middle[j * per_lag] += by_real[j] - by_imaginary[half + j];
    middle[-(j + 1) * per_lag] += by_real[j] + by_imaginary[half + j];
  }
  for (std::ptrdiff_t j = 0; j < half && band.envelope; ++j) {
    middle[j * per_lag + step] += by_imaginary[j] + by_real[half + j];
    middle[-(j + 1) * per_lag + step] += by_imaginary[j] - by_real[half + j];
  }
}

template <std::size_t Sets>
HWY_INLINE void project_sets(const Projection& band, const std::array<const float*, 4>& spectra, float* rows,
                             int first, Repeats repeats) {
  std::array<const float*, 2 * Sets> parts;
  std::array<Columns, 2 * Sets> weighed;
  const auto start = [&](std::size_t set) {
    return band.first_bin + (first + static_cast<int>(set)) * repeats.spectra_step;
  };
  for (std::size_t i = 0; i < parts.size(); ++i)
    parts[i] = spectra[2 + i % 2] + start(i / 2) + band.waves_from;
  int column = 0;
  for (; column + 2 * narrow_lanes <= band.columns(); column += 2 * narrow_lanes)
    weigh_columns<2>(band, column, parts, weighed);
  if (column < band.columns()) weigh_columns<1>(band, column, parts, weighed);
  for (std::size_t set = 0; set < Sets; ++set) {
    float* const row = rows + (first + static_cast<int>(set)) * repeats.row_step;
    row[band.powers_at] += weighted_sum(band.weights, spectra[0] + start(set));
    row[band.powers_at + band.step] += weighted_sum(band.weights, spectra[1] + start(set));
    add_samples(band, weighed[2 * set], weighed[2 * set + 1], row);
  }
}

void project_bands_for_target(std::span<const Projection> bands, const std::array<const float*, 4>& spectra,
                              float* row, Repeats repeats) {
  for (const Projection& band : bands) {
    int set = 0;
    for (; set + 3 <= repeats.count; set += 3) project_sets<3>(band, spectra, row, set, repeats);
    for (; set < repeats.count; ++set) project_sets<1>(band, spectra, row, set, repeats);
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

void project_bands(std::span<const Projection> bands, const std::array<const float*, 4>& spectra, float* row,
                   Repeats repeats) {
  HWY_DYNAMIC_DISPATCH(project_bands_for_target)(bands, spectra, row, repeats);
}

}  // namespace dsfs::detail
#endif
