#pragma once

#include <filesystem>

#include "binaural/render/stream.hpp"
#include "dsfs/audio.hpp"

namespace dsfs::detail {

/// Steele, Lea and Flood's SplitMix64: the same numbers on every platform, unlike the standard distributions.
class Random {
 public:
  Random(std::uint64_t seed, std::uint64_t stream) : state_(mix(mix(seed) + stream)) {}

  std::uint64_t bits() { return mix(state_ += 0x9E3779B97F4A7C15); }
  /// From 0 to below 1.
  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }

 private:
  static std::uint64_t mix(std::uint64_t z) {
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
    z = (z ^ z >> 27) * 0x94D049BB133111EB;
    return z ^ z >> 31;
  }
  std::uint64_t state_;
};

/// Independent noise in each channel, at -26 dBFS rms. Endless; the caller sets `frames`.
Stream noise_stream(Noise noise, int channels, int rate_hz, std::uint64_t seed);

/// The channels `picked`, from 0, of the passage of the signal's file. They are resampled if need be.
Stream file_stream(const RenderSettings& settings, const std::vector<int>& picked, int rate_hz);

/// The loudspeakers' feeds from a signal's file with several channels, through the scene's playback if it has
/// one.
Stream file_feeds(const Scene& scene, const RenderSettings& settings, int rate_hz);

/// All-pass filters whose outputs are uncorrelated within every gammatone band.
/// With `last_is_latest`, the last output follows all others in time.
std::vector<std::vector<float>> decorrelation_filters(int count, int rate_hz, std::uint64_t seed,
                                                      bool last_is_latest = false);

}  // namespace dsfs::detail
