#include "binaural/feeds/correlations.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <span>

#include "binaural/dsp/fft.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

using Bins = std::vector<Complex>;

/// A sliding piece of one feed. Correlating its middle with the whole of another's piece is exact for lags up
/// to the margins: no window tapers them.
struct Piece {
  std::vector<float> samples;
  RealFft whole;
  RealFft middle;

  void advance(std::span<const float> frames, std::size_t channel, std::size_t channels, int margin) {
    auto fresh = std::copy(samples.end() - 2 * margin, samples.end(), samples.begin());
    for (std::size_t i = channel; i < frames.size(); i += channels) *fresh++ = frames[i];
    std::fill(fresh, samples.end(), 0.0F);
    whole.forward(samples);
    middle.forward(std::span(samples).subspan(margin, samples.size() - 2 * margin));
  }
};

std::vector<Bins> sum_cross_spectra(AudioReader& file, const std::vector<int>& channels, int size, int margin,
                                    HistoryMeter& meter) {
  const std::size_t count = channels.size();
  std::vector<Piece> pieces;
  for (std::size_t l = 0; l < count; ++l)
    pieces.push_back({std::vector<float>(size), RealFft(size), RealFft(size)});
  std::vector<Bins> sums(count * (count + 1) / 2, Bins(size / 2 + 1));
  // The inverse transform does not divide by its size.
  const auto scale = 1.0F / static_cast<float>(size);
  std::vector<float> feeds;
  for (bool more = true; more;) {
    const auto frames = file.read(size - 2 * margin);
    more = !frames.empty();  // One more round takes in the last margin.
    feeds.clear();
    for (std::size_t start = 0; start < frames.size(); start += file.channels()) {
      for (const int channel : channels) feeds.push_back(frames[start + channel]);
    }
    meter.add(feeds);
    tbb::parallel_for(std::size_t{0}, count, [&](std::size_t l) {
      pieces[l].advance(frames, channels[l], file.channels(), margin);
    });
    tbb::parallel_for(std::size_t{0}, count, [&](std::size_t l) {
      const auto first = pieces[l].middle.bins();
      for (std::size_t m = l; m < count; ++m) {
        const auto second = pieces[m].whole.bins();
        Bins& sum = sums[pair_index(l, m, count)];
        for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += std::conj(scale * first[k]) * second[k];
      }
    });
  }
  return sums;
}

/// The Blackman window's leakage falls fast enough to show a band that is 40 dB down.
std::array<float, bin_count> spectrum_of(std::span<const float> correlation, int rate_hz) {
  RealFft fft(grid_period_samples(rate_hz));
  const int half = (fft.size() - 1) / 2;
  for (int lag = -half; lag <= half; ++lag) {
    const double window = 0.42 + 0.5 * std::cos(pi * lag / half) + 0.08 * std::cos(2 * pi * lag / half);
    fft.samples()[lag < 0 ? lag + fft.size() : lag] =
        static_cast<float>(window) * correlation[correlation.size() / 2 + lag];
  }
  fft.forward();
  std::array<float, bin_count> spectrum{};
  for (std::size_t k = 0; k < std::min(spectrum.size(), fft.bins().size()); ++k)
    spectrum[k] = fft.bins()[k].real();
  return spectrum;
}

}  // namespace

FeedCorrelations correlate_feeds(AudioReader& file, const std::vector<int>& channels, double reach_s) {
  FeedCorrelations result{file.rate_hz(), static_cast<int>(reach_s * file.rate_hz()) + 1};
  const auto size = static_cast<int>(std::bit_ceil(3U * result.reach));
  const std::size_t count = channels.size();
  if (0.5 * size * static_cast<double>(count * (count + 1)) > limits::filter_samples) {
    throw InputError(fmt::format("{}: {} feeds with delays of up to {:.2f} s are over the limit for `feeds`",
                                 file.name(), count, reach_s));
  }
  RealFft fft(size);
  HistoryMeter meter(count, file.rate_hz());
  for (Bins& sum : sum_cross_spectra(file, channels, size, result.reach, meter)) {
    std::copy(sum.begin(), sum.end(), fft.bins().begin());
    sum = Bins();
    const auto lags = fft.inverse().first(2 * result.reach + 1);
    result.pairs.emplace_back(lags.begin(), lags.end());
  }
  result.history = meter.finish(file.start_s());
  std::vector<double> norms(count);
  for (std::size_t l = 0; l < count; ++l) {
    norms[l] = std::sqrt(std::max(0.0F, result.pairs[pair_index(l, l, count)][result.reach]));
    result.rms.push_back(norms[l] / std::sqrt(std::max<std::int64_t>(file.frames_read(), 1)));
  }
  for (std::size_t l = 0; l < count; ++l) {
    for (std::size_t m = l; m < count; ++m) {
      const double product = norms[l] * norms[m];
      for (float& value : result.pairs[pair_index(l, m, count)])
        value = product > 0 ? static_cast<float>(value / product) : 0;
    }
    result.spectra.push_back(spectrum_of(result.pairs[pair_index(l, l, count)], result.rate_hz));
  }
  return result;
}

}  // namespace dsfs::detail
