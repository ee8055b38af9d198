#include <ebur128.h>

#include <algorithm>

#include "apps/study/experiment/stimuli.hpp"
#include "binaural/render/scene_streams.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::app {
namespace {

/// Integrated loudness (ITU-R BS.1770) of two interleaved channels.
double loudness_lufs(std::span<const float> interleaved, int rate_hz) {
  const auto destroy = [](ebur128_state* state) { ebur128_destroy(&state); };
  const std::unique_ptr<ebur128_state, decltype(destroy)> meter(ebur128_init(2, rate_hz, EBUR128_MODE_I));
  double loudness = 0;
  if (!meter ||
      ebur128_add_frames_float(meter.get(), interleaved.data(), interleaved.size() / 2) != EBUR128_SUCCESS ||
      ebur128_loudness_global(meter.get(), &loudness) != EBUR128_SUCCESS) {
    throw Error("libebur128 could not measure the loudness");
  }
  return loudness;
}

double peak_dbfs(const std::vector<float>& samples) {
  float peak = 1e-20F;
  for (const float sample : samples) peak = std::max(peak, std::abs(sample));
  return amplitude_to_db(peak);
}

void amplify(std::vector<float>& samples, double gain_db) {
  const auto gain = static_cast<float>(db_to_amplitude(gain_db));
  for (float& sample : samples) sample *= gain;
}

}  // namespace

MatchedAudio render_matched(const std::vector<Stimulus>& stimuli, const RenderSettings& settings) {
  constexpr double target_lufs = -23;
  MatchedAudio audio{.loudness_lufs = target_lufs};
  std::size_t longest = 0;
  for (std::size_t i = 0; i < stimuli.size(); ++i) {
    const Stimulus& stimulus = stimuli[i];
    auto& signal = audio.signals.emplace_back();
    drain(ear_stream(stimulus.scene, stimulus.listener, stimulus.seat_m, stimulus.yaw_deg, settings),
          [&](std::span<float> samples) { signal.insert(signal.end(), samples.begin(), samples.end()); });
    longest = std::max(longest, signal.size());
    if (settings.progress)
      settings.progress(static_cast<double>(i + 1) / static_cast<double>(stimuli.size()));
  }
  for (auto& signal : audio.signals) {
    signal.resize(longest);
    amplify(signal, -peak_dbfs(signal));  // Far above the meter's absolute gate.
    const double loudness = loudness_lufs(signal, settings.rate_hz.value());
    if (!std::isfinite(loudness))
      throw InputError("--signal: it is too short or too quiet for its loudness to be measured");
    amplify(signal, target_lufs - loudness);
    audio.loudness_lufs = std::min(audio.loudness_lufs, target_lufs + ceiling_dbfs - peak_dbfs(signal));
  }
  for (auto& signal : audio.signals) amplify(signal, audio.loudness_lufs - target_lufs);
  return audio;
}

}  // namespace dsfs::app
