#include "tests/audio_support.hpp"

#include <random>
#include <sndfile.hh>

#include "binaural/dsp/fft.hpp"

namespace dsfs::test {

std::vector<float> gaussian_noise(std::size_t frames, unsigned seed, double rms) {
  std::mt19937 random(seed);
  std::normal_distribution<float> normal(0, static_cast<float>(rms));
  std::vector<float> noise(frames);
  for (float& sample : noise) sample = normal(random);
  return noise;
}

std::string write_audio(const std::string& path, const Channels& channels, int rate_hz, int format) {
  std::vector<float> interleaved(channels.size() * channels[0].size());
  for (std::size_t i = 0; i < interleaved.size(); ++i)
    interleaved[i] = channels[i % channels.size()][i / channels.size()];
  SndfileHandle(path, SFM_WRITE, format, static_cast<int>(channels.size()), rate_hz)
      .write(interleaved.data(), std::ssize(interleaved));
  return path;
}

Channels read_audio(const std::string& path) {
  SndfileHandle file(path);
  std::vector<float> interleaved(file.frames() * file.channels());
  file.read(interleaved.data(), std::ssize(interleaved));
  Channels channels(file.channels(), std::vector<float>(file.frames()));
  for (std::size_t i = 0; i < interleaved.size(); ++i)
    channels[i % channels.size()][i / channels.size()] = interleaved[i];
  return channels;
}

double peak_of(const Channels& channels) {
  float peak = 0;
  for (const auto& channel : channels) {
    for (const float sample : channel) peak = std::max(peak, std::abs(sample));
  }
  return peak;
}

double band_level_db(const std::vector<float>& signal, double low_hz, double high_hz) {
  RealFft fft(1 << 19);
  const auto bins = fft.forward(signal);
  const auto bin = [&](double hz) { return std::lround(hz / 48000 * fft.size()); };
  double power = 0;
  for (long k = bin(low_hz); k < bin(high_hz); ++k) power += squared_magnitude(bins[k]);
  return power_to_db(power);
}

}  // namespace dsfs::test
