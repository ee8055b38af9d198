#include "binaural/render/tail.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <numeric>
#include <set>

#include "binaural/dsp/bins.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

using Bins = std::vector<std::complex<double>>;
/// Room for what the whitening spreads before the onset.
constexpr double tail_margin_s = 0.1;

/// Each octave decays on its own, and fades into its neighbours over log f.
Bins decaying_noise(const OctaveValues& t60_s, std::size_t frames, int rate_hz, RealFft& fft,
                    Random& random) {
  std::vector<float> noise(frames);
  for (float& sample : noise) sample = static_cast<float>(2 * random.uniform() - 1);
  Bins bins(fft.bins().size());
  for (const double decay_s : std::set(t60_s.begin(), t60_s.end())) {
    std::vector<float> decayed(frames);
    const double step = db_to_amplitude(-60 / (decay_s * rate_hz));
    double amplitude = 1 / std::sqrt(decay_s);
    for (std::size_t n = 0; n < frames && amplitude > 1e-12; ++n, amplitude *= step)
      decayed[n] = static_cast<float>(amplitude) * noise[n];
    OctaveValues applies{};
    std::transform(t60_s.begin(), t60_s.end(), applies.begin(),
                   [&](double one_s) { return one_s == decay_s ? 1 : 0; });
    const auto part = fft.forward(decayed);
    for (std::size_t k = 0; k < bins.size(); ++k)
      bins[k] +=
          value_at(applies, static_cast<double>(k) * rate_hz / fft.size()) * std::complex<double>(part[k]);
  }
  return bins;
}

/// conj(a) b, smoothed over about one auditory bandwidth by three running means.
Bins smoothed_product(const Bins& a, const Bins& b, double step_hz) {
  Bins values(a.size());
  for (std::size_t k = 0; k < a.size(); ++k) values[k] = std::conj(a[k]) * b[k];
  Bins sums(values.size() + 1);
  for (int pass = 0; pass < 3; ++pass) {
    std::partial_sum(values.begin(), values.end(), sums.begin() + 1);
    for (std::size_t k = 0; k < values.size(); ++k) {
      const auto reach =
          1 + static_cast<std::size_t>(erb_width_hz(std::max(static_cast<double>(k) * step_hz, 300.0)) / 2 /
                                       step_hz);
      const std::size_t low = k - std::min(k, reach);
      const std::size_t high = std::min(values.size(), k + reach + 1);
      values[k] = (sums[high] - sums[low]) / static_cast<double>(high - low);
    }
  }
  return values;
}

void whiten(Bins& bins, double step_hz) {
  const Bins power = smoothed_product(bins, bins, step_hz);
  for (std::size_t k = 0; k < bins.size(); ++k) bins[k] /= std::sqrt(std::max(power[k].real(), 1e-30));
}

}  // namespace

double tail_length_s(const OctaveValues& t60_s) {
  return std::min(1.2 * *std::max_element(t60_s.begin(), t60_s.end()), 15.0) + tail_margin_s;
}

// A short noise has chance levels and correlations in each band, which would bias the cues. Gram and
// Schmidt's method, band by band, takes them out.
std::vector<std::vector<float>> decaying_tails(const OctaveValues& t60_s, const BinPowers& powers,
                                               double onset_s, int rate_hz, Random& random) {
  const auto frames = static_cast<std::size_t>(tail_length_s(t60_s) * rate_hz);
  const auto kept = frames + static_cast<std::size_t>(onset_s * rate_hz);
  RealFft fft(static_cast<int>(std::bit_ceil(kept + static_cast<std::size_t>(tail_margin_s * rate_hz))));
  const double step_hz = 1.0 * rate_hz / fft.size();
  Bins first = decaying_noise(t60_s, frames, rate_hz, fft, random);
  Bins second = decaying_noise(t60_s, frames, rate_hz, fft, random);
  for (int pass = 0; pass < 2; ++pass) {
    whiten(first, step_hz);
    const Bins shared = smoothed_product(first, second, step_hz);
    for (std::size_t k = 0; k < second.size(); ++k) second[k] -= shared[k] * first[k];
    whiten(second, step_hz);
  }
  std::vector<std::vector<float>> tails;
  for (const Bins* bins : {&first, &second}) {
    for (std::size_t k = 0; k < bins->size(); ++k) {
      const float power = powers[std::min<std::size_t>(std::lround(static_cast<double>(k) * step_hz / bin_hz),
                                                       bin_count - 1)];
      fft.bins()[k] = Complex((*bins)[k]) * (std::sqrt(power) / static_cast<float>(fft.size()));
    }
    delay_bins(fft.bins(), onset_s * step_hz);
    const auto samples = fft.inverse().first(kept);
    tails.emplace_back(samples.begin(), samples.end());
  }
  return tails;
}

}  // namespace dsfs::detail
