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
/// As FeedCorrelations::pairs, but not yet normalised.
using Pairs = std::vector<std::vector<float>>;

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

/// Sums the cross-correlations of every pair of signals as their samples pass.
class Correlator {
 public:
  Correlator(std::size_t count, int size, int reach)
      : size_(size), reach_(reach), sums_(count * (count + 1) / 2, Bins(size / 2 + 1)) {
    for (std::size_t l = 0; l < count; ++l)
      pieces_.push_back({std::vector<float>(size), RealFft(size), RealFft(size)});
  }

  [[nodiscard]] std::size_t block_frames() const { return size_ - 2 * reach_; }

  /// Takes a block of interleaved frames. Only the last one may be shorter.
  void add(std::span<const float> frames) {
    const std::size_t count = pieces_.size();
    // The inverse transform does not divide by its size.
    const auto scale = 1.0F / static_cast<float>(size_);
    tbb::parallel_for(std::size_t{0}, count,
                      [&](std::size_t l) { pieces_[l].advance(frames, l, count, reach_); });
    tbb::parallel_for(std::size_t{0}, count, [&](std::size_t l) {
      const auto first = pieces_[l].middle.bins();
      for (std::size_t m = l; m < count; ++m) {
        const auto second = pieces_[m].whole.bins();
        Bins& sum = sums_[pair_index(l, m, count)];
        for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += std::conj(scale * first[k]) * second[k];
      }
    });
  }

  /// Call it once.
  Pairs finish() {
    add({});  // This takes in the last margin.
    RealFft fft(size_);
    Pairs pairs;
    for (Bins& sum : sums_) {
      std::copy(sum.begin(), sum.end(), fft.bins().begin());
      sum = Bins();
      const auto lags = fft.inverse().first(2 * reach_ + 1);
      pairs.emplace_back(lags.begin(), lags.end());
    }
    return pairs;
  }

 private:
  int size_;
  int reach_;
  std::vector<Piece> pieces_;
  std::vector<Bins> sums_;
};

/// The correlations of the feeds G x from those of the inputs x. At each lag they are G C G^T.
Pairs through_matrix(const Pairs& inputs, const Eigen::MatrixXf& gains) {
  // Where a feed's inputs cancel to under this share of their power, the rest is rounding.
  constexpr float least_share = 1e-6F;
  const Eigen::Index lags = std::ssize(inputs.front());
  const auto correlation = [&](Eigen::Index j, Eigen::Index k) {
    return Eigen::VectorXf::Map(inputs[pair_index(j, k, gains.cols())].data(), lags);
  };
  Pairs feeds;
  for (Eigen::Index l = 0; l < gains.rows(); ++l) {
    Eigen::MatrixXf with_inputs = Eigen::MatrixXf::Zero(lags, gains.cols());
    float uncancelled = 0;
    for (Eigen::Index j = 0; j < gains.cols(); ++j) {
      for (Eigen::Index k = 0; k < j; ++k) with_inputs.col(k) += gains(l, j) * correlation(k, j).reverse();
      for (Eigen::Index k = j; k < gains.cols(); ++k) with_inputs.col(k) += gains(l, j) * correlation(j, k);
      uncancelled += gains(l, j) * gains(l, j) * correlation(j, j)[lags / 2];
    }
    if (with_inputs.row(lags / 2).dot(gains.row(l)) < least_share * uncancelled) with_inputs.setZero();
    for (Eigen::Index m = l; m < gains.rows(); ++m)
      Eigen::VectorXf::Map(feeds.emplace_back(lags).data(), lags) = with_inputs * gains.row(m).transpose();
  }
  return feeds;
}

/// The next frames of these channels, with a column for each frame.
Eigen::MatrixXf read_channels(AudioReader& file, const std::vector<int>& channels, std::size_t frames) {
  const std::span<const float> samples = file.read(frames);
  const auto all =
      Eigen::MatrixXf::Map(samples.data(), file.channels(), std::ssize(samples) / file.channels());
  return all(channels, Eigen::all);
}

std::span<const float> interleaved(const Eigen::MatrixXf& audio) {
  return {audio.data(), static_cast<std::size_t>(audio.size())};
}

Pairs correlate_channels(AudioReader& file, const std::vector<int>& channels, int size, int reach,
                         HistoryMeter& meter) {
  Correlator correlator(channels.size(), size, reach);
  while (true) {
    const Eigen::MatrixXf feeds = read_channels(file, channels, correlator.block_frames());
    if (feeds.size() == 0) return correlator.finish();
    meter.add(interleaved(feeds));
    correlator.add(interleaved(feeds));
  }
}

/// The work grows with the square of the signals, so the matrix's inputs are correlated where they are fewer
/// than its feeds.
Pairs correlate_mixed_channels(AudioReader& file, const std::vector<int>& channels, const FeedMatrix& matrix,
                               int size, int reach, HistoryMeter& meter) {
  const bool takes_inputs = matrix.gains.cols() < matrix.gains.rows();
  Correlator correlator(takes_inputs ? matrix.gains.cols() : matrix.gains.rows(), size, reach);
  FeedMixer mixer(matrix, file.rate_hz());
  while (true) {
    mixer.mix(read_channels(file, channels, correlator.block_frames()));
    if (mixer.feeds().size() == 0) break;
    meter.add(interleaved(mixer.feeds()));
    correlator.add(interleaved(takes_inputs ? mixer.inputs() : mixer.feeds()));
  }
  return takes_inputs ? through_matrix(correlator.finish(), matrix.gains) : correlator.finish();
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

FeedCorrelations correlate_feeds(AudioReader& file, const Routing& routing, double reach_s) {
  FeedCorrelations result{file.rate_hz(), static_cast<int>(reach_s * file.rate_hz()) + 1};
  const auto size = static_cast<int>(std::bit_ceil(3U * result.reach));
  const std::size_t count = routing.scene.layout().loudspeakers.size();
  if (0.5 * size * static_cast<double>(count * (count + 1)) > limits::filter_samples) {
    throw InputError(fmt::format("{}: {} feeds with delays of up to {:.2f} s are over the limit for `feeds`",
                                 file.name(), count, reach_s));
  }
  HistoryMeter meter(count, file.rate_hz(), file.frames());
  result.pairs = routing.matrix ? correlate_mixed_channels(file, routing.channels, *routing.matrix, size,
                                                           result.reach, meter)
                                : correlate_channels(file, routing.channels, size, result.reach, meter);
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
