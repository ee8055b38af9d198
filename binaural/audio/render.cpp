#include "binaural/audio/render.hpp"

#include <ebur128.h>
#include <fmt/core.h>

#include <algorithm>

#include "binaural/audio/audio_file.hpp"
#include "binaural/audio/ear_filters.hpp"
#include "binaural/audio/signals.hpp"
#include "binaural/cues/listener_model.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {
namespace {

using namespace detail;

constexpr double default_seconds = 10;
constexpr int default_rate_hz = 48000;

/// Each feed goes into the room through decorrelators of its own.
FilterMatrix room_mix(const Scene::Model& scene, int rate_hz, std::uint64_t seed) {
  auto filters = decorrelation_filters(room_feeds * static_cast<int>(scene.sources.size()), rate_hz, seed);
  FilterMatrix matrix(scene.sources.size());
  for (std::size_t i = 0; i < filters.size(); ++i) {
    const auto share =
        static_cast<float>(std::sqrt(scene.sources[i / room_feeds].room_power / scene.room_power));
    for (float& tap : filters[i]) tap *= share;
    matrix[i / room_feeds].push_back(std::move(filters[i]));
  }
  return matrix;
}

/// One channel for each loudspeaker, before its gain; then the room's, if `with_room`.
Stream feed_stream(const Scene& scene, bool with_room, const RenderSettings& settings) {
  const Layout& layout = scene.layout();
  const int count = static_cast<int>(layout.loudspeakers.size()) + (with_room ? room_feeds : 0);
  if (settings.signal_file.empty()) {
    Stream noise =
        noise_stream(settings.noise, count, settings.rate_hz.value_or(default_rate_hz), settings.seed);
    noise.frames = std::llround(default_seconds * noise.rate_hz);
    return noise;
  }
  const AudioReader file(settings.signal_file);
  const int rate_hz = settings.rate_hz.value_or(file.rate_hz());
  const auto given_feeds = [&] {
    return file_stream(settings.signal_file, file.channels_for(layout), rate_hz);
  };
  if (file.channels() > 1 && !with_room) return given_feeds();
  if (0.5 * rate_hz * count > limits::filter_samples) {
    throw InputError(
        fmt::format("{}: {} loudspeakers are over the limit for decorrelating a file", layout.name, count));
  }
  if (file.channels() > 1)
    return side_by_side(given_feeds(),
                        convolve(given_feeds(), room_mix(scene.model(), rate_hz, settings.seed)));
  auto filters = decorrelation_filters(static_cast<int>(layout.loudspeakers.size()), rate_hz, settings.seed);
  // The room's copies come after all others, so that no path delay brings two together.
  for (auto& filter :
       with_room ? decorrelation_filters(room_feeds, rate_hz, settings.seed) : FilterMatrix::value_type{}) {
    filter.insert(filter.begin(), filters.front().size(), 0.0F);
    filters.push_back(std::move(filter));
  }
  return convolve(file_stream(settings.signal_file, {0}, rate_hz), {filters});
}

Stream with_length(Stream stream, const RenderSettings& settings) {
  if (!settings.seconds) return stream;
  const std::int64_t asked = std::llround(*settings.seconds * stream.rate_hz);
  stream.frames = stream.endless ? asked : std::min(asked, stream.frames);
  return stream;
}

Stream rig_stream(const Scene& scene, const RenderSettings& settings) {
  const Layout& layout = scene.layout();
  const Stream feeds = with_length(feed_stream(scene, false, settings), settings);
  const std::vector<double> gains = gains_of(layout);
  const double largest = *std::max_element(gains.begin(), gains.end());
  Stream rig = feeds;
  rig.channels = channel_count(layout);
  rig.next = [feeds, &layout, largest, block = feeds.make_block()](Block& out) mutable {
    feeds.next(block);
    for (auto& channel : out) std::fill(channel.begin(), channel.end(), 0.0F);
    for (std::size_t i = 0; i < block.size(); ++i) {
      const Loudspeaker& loudspeaker = layout.loudspeakers[i];
      const auto gain = static_cast<float>(loudspeaker.gain / largest);
      std::transform(block[i].begin(), block[i].end(), out[loudspeaker.channel - 1].begin(),
                     [&](float x) { return gain * x; });
    }
  };
  return rig;
}

/// Returns the peak. Past the ceiling it only measures, since the file must then be written again.
double write_pass(const Stream& stream, double gain, AudioWriter writer, const Progress& progress) {
  const auto ceiling = static_cast<float>(db_to_amplitude(ceiling_dbfs + 0.001));
  float peak = 0;
  double samples_done = 0;
  drain(stream, [&](std::span<float> samples) {
    for (float& sample : samples) {
      sample *= static_cast<float>(gain);
      peak = std::max(peak, std::abs(sample));
    }
    if (peak <= ceiling) writer.write(samples);
    samples_done += static_cast<double>(samples.size());
    if (progress) progress(samples_done / static_cast<double>(stream.frames * stream.channels));
  });
  writer.close();
  return peak;
}

Rendering write_stream(const std::function<Stream()>& make_stream, const std::filesystem::path& output,
                       const RenderSettings& settings, Warnings warnings) {
  OutputFiles files({settings.signal_file});
  files.check(output);
  merge_warnings(warnings, check_signal(settings));
  Stream stream = make_stream();
  Rendering result{static_cast<double>(stream.frames) / stream.rate_hz, stream.rate_hz, stream.channels};
  const int format = audio_format(output, stream.channels, stream.frames, warnings);
  const int descriptor = files.open(output);
  const auto write = [&](double gain) {
    return write_pass(stream, gain, AudioWriter(descriptor, output, format, stream.channels, stream.rate_hz),
                      settings.progress);
  };
  result.peak_dbfs = amplitude_to_db(std::max(write(1), 1e-10));
  if (!std::isfinite(result.peak_dbfs)) throw InputError("the level at this seat is too extreme to render");
  if (const double excess_db = result.peak_dbfs - ceiling_dbfs; excess_db > 0) {
    warnings.push_back({"level_lowered", fmt::format("{} was lowered by {:.1f} dB so that it does not clip",
                                                     output.string(), excess_db)});
    stream = {};
    stream = make_stream();
    result.peak_dbfs = amplitude_to_db(write(db_to_amplitude(-excess_db)));
  }
  if (result.peak_dbfs < -80) {
    warnings.push_back({"level_very_low", fmt::format("{} is almost silent: it peaks at {:.0f} dBFS",
                                                      output.string(), result.peak_dbfs)});
  }
  files.commit();
  result.warnings = std::move(warnings);
  return result;
}

}  // namespace

Warnings detail::check_signal(const RenderSettings& settings) {
  require_within(settings.seconds.value_or(1), "seconds",
                 {limits::shortest_audio_s, limits::longest_render_s});
  require_within(settings.rate_hz.value_or(default_rate_hz), "rate",
                 {limits::lowest_rate_hz, limits::highest_rate_hz});
  if (settings.signal_file.empty()) return {};
  AudioReader file(settings.signal_file);
  const auto seconds_read = [&] { return static_cast<double>(file.frames_read()) / file.rate_hz(); };
  while (seconds_read() < settings.seconds.value_or(HUGE_VAL) && !file.read(block_frames).empty()) continue;
  Warnings warnings = file.finish();
  if (seconds_read() < settings.seconds.value_or(0)) {
    warnings.push_back({"signal_shorter", fmt::format("{} lasts only {:.2f} s, and the output ends with it",
                                                      file.name(), seconds_read())});
  }
  return warnings;
}

Stream detail::ear_stream(const Scene& scene, const Listener& listener, Vec3 seat_m, double yaw_deg,
                          const RenderSettings& settings) {
  Stream feeds = feed_stream(scene, scene.settings().critical_distance_m.has_value(), settings);
  FilterMatrix filters = ear_filters(scene, listener, seat_m, yaw_deg, feeds.rate_hz);
  return with_length(convolve(std::move(feeds), std::move(filters)), settings);
}

double detail::loudness_lufs(std::span<const float> interleaved, int rate_hz) {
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

Rendering render_ears(const Scene& scene, const Listener& listener, Vec3 seat_m,
                      const std::filesystem::path& output, const RenderSettings& settings) {
  Warnings warnings = scene.warnings();
  merge_warnings(warnings, scene.model().check_seat(seat_m));
  merge_warnings(warnings, listener.warnings());
  merge_warnings(warnings, listener.model().check_coverage(scene, std::span(&seat_m, 1)));
  return write_stream(
      [&] { return ear_stream(scene, listener, seat_m, listener.model().yaw_deg(0), settings); }, output,
      settings, warnings);
}

Rendering render_feeds(const Scene& scene, const std::filesystem::path& output,
                       const RenderSettings& settings) {
  if (scene.settings().wfs)
    throw InputError("--wfs models a continuous ring, so there are no loudspeaker feeds to write");
  return write_stream([&] { return rig_stream(scene, settings); }, output, settings, scene.warnings());
}

}  // namespace dsfs
