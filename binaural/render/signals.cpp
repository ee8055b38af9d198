#include "binaural/render/signals.hpp"

#include <soxr.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>

#include "binaural/files/audio_file.hpp"
#include "binaural/files/routing.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr double noise_level_dbfs = -26;

/// Poles and zeros that alternate every octave from 20 Hz up fall by 3 dB an octave.
class PinkFilter {
 public:
  explicit PinkFilter(int rate_hz) {
    for (std::size_t i = 0; i < poles_.size(); ++i) {
      const double pole_hz = 20 * std::pow(4.0, i);
      poles_[i] = std::exp(-2 * pi * pole_hz / rate_hz);
      zeros_[i] = square(poles_[i]);
    }
    PinkFilter trial = *this;
    double energy = 0;
    for (int n = 0; n < rate_hz / 10; ++n) energy += square(trial(n == 0 ? 1 : 0));
    gain_ = 1 / std::sqrt(energy);
  }

  double operator()(double sample) {
    for (std::size_t i = 0; i < poles_.size(); ++i) {
      const double output = sample + states_[i];
      states_[i] = poles_[i] * output - zeros_[i] * sample;
      sample = output;
    }
    return gain_ * sample;
  }

 private:
  std::array<double, 6> poles_{};
  std::array<double, 6> zeros_{};
  std::array<double, 6> states_{};
  double gain_ = 1;
};

/// The sum of four uniform numbers is close to Gaussian, has unit variance here, and never passes 3.5.
double bell_shaped(std::uint64_t bits) {
  const auto sum = static_cast<std::int64_t>((bits & 0xFFFF) + (bits >> 16 & 0xFFFF) + (bits >> 32 & 0xFFFF) +
                                             (bits >> 48));
  return static_cast<double>(sum - 2 * 0xFFFF) * (std::numbers::sqrt3 / 0x10000);
}

class ResampledFile {
 public:
  ResampledFile(const std::filesystem::path& path, const Passage& passage, int rate_hz)
      : reader(path, passage) {
    if (reader.rate_hz() == rate_hz) return;
    soxr_error_t error = nullptr;
    resampler_.reset(
        soxr_create(reader.rate_hz(), rate_hz, reader.channels(), &error, nullptr, nullptr, nullptr));
    if (error == nullptr) error = soxr_set_input_fn(resampler_.get(), supply, this, block_frames);
    if (error != nullptr) throw Error(reader.name() + ": cannot resample it: " + error);
  }

  std::span<const float> next_block() {
    if (!resampler_) return reader.read(block_frames);
    buffer_.resize(static_cast<std::size_t>(block_frames) * reader.channels());
    const std::size_t frames = soxr_output(resampler_.get(), buffer_.data(), block_frames);
    if (failure_) std::rethrow_exception(failure_);
    return std::span(buffer_).first(frames * reader.channels());
  }

  AudioReader reader;

 private:
  /// No exception may pass through soxr.
  static std::size_t supply(void* state, soxr_in_t* data, std::size_t frames) {
    auto& self = *static_cast<ResampledFile*>(state);
    try {
      const auto samples = self.reader.read(frames);
      *data = samples.data();
      return samples.size() / self.reader.channels();
    } catch (...) {
      self.failure_ = std::current_exception();
      *data = nullptr;
      return 0;
    }
  }

  std::unique_ptr<soxr, decltype(&soxr_delete)> resampler_{nullptr, soxr_delete};
  std::vector<float> buffer_;
  std::exception_ptr failure_;
};

Stream through_feed_matrix(const Stream& channels, const FeedMatrix& matrix) {
  Stream feeds = channels;
  feeds.channels = static_cast<int>(matrix.gains.rows());
  feeds.next = [channels, block = channels.make_block(), mixer = FeedMixer(matrix, channels.rate_hz),
                frames = Eigen::MatrixXf(channels.channels, block_frames)](Block& out) mutable {
    channels.next(block);
    for (Eigen::Index k = 0; k < frames.rows(); ++k)
      frames.row(k) = Eigen::RowVectorXf::Map(block[k].data(), block_frames);
    mixer.mix(frames);
    for (Eigen::Index l = 0; l < std::ssize(out); ++l)
      Eigen::RowVectorXf::Map(out[l].data(), block_frames) = mixer.feeds().row(l);
  };
  return feeds;
}

}  // namespace

Stream noise_stream(Noise noise, int channels, int rate_hz, std::uint64_t seed) {
  std::vector<Random> generators;
  generators.reserve(channels);
  for (int channel = 0; channel < channels; ++channel) generators.emplace_back(seed, channel);
  const auto next = [generators, filters = std::vector(channels, PinkFilter(rate_hz)),
                     noise](Block& block) mutable {
    const double rms = db_to_amplitude(noise_level_dbfs);
    tbb::parallel_for(std::size_t{0}, block.size(), [&](std::size_t channel) {
      // Local copies keep the threads off each other's cache lines.
      Random random = generators[channel];
      PinkFilter pink = filters[channel];
      for (float& sample : block[channel]) {
        const double white = rms * bell_shaped(random.bits());
        sample = static_cast<float>(noise == Noise::pink ? pink(white) : white);
      }
      generators[channel] = random;
      filters[channel] = pink;
    });
  };
  return {.channels = channels, .rate_hz = rate_hz, .endless = true, .next = next};
}

Stream file_stream(const RenderSettings& settings, const std::vector<int>& picked, int rate_hz) {
  const auto file = std::make_shared<ResampledFile>(settings.signal_file, settings.passage, rate_hz);
  const auto next = [file, picked](Block& block) {
    const auto samples = file->next_block();
    for (std::size_t channel = 0; channel < picked.size(); ++channel) {
      for (std::size_t frame = 0; frame < block_frames; ++frame) {
        const std::size_t index = frame * file->reader.channels() + picked[channel];
        block[channel][frame] = index < samples.size() ? samples[index] : 0;
      }
    }
  };
  return {.channels = static_cast<int>(picked.size()),
          .rate_hz = rate_hz,
          .frames = file->reader.frames() * rate_hz / file->reader.rate_hz(),
          .next = next};
}

Stream file_feeds(const Scene& scene, const RenderSettings& settings, int rate_hz) {
  const Routing routing =
      route_feeds(AudioReader(settings.signal_file, settings.passage), scene, feed_settings_of(settings));
  const Stream channels = file_stream(settings, routing.channels, rate_hz);
  return routing.matrix ? through_feed_matrix(channels, *routing.matrix) : channels;
}

}  // namespace dsfs::detail
