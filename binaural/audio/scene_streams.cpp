#include "binaural/audio/scene_streams.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "binaural/audio/audio_file.hpp"
#include "binaural/audio/ear_filters.hpp"
#include "binaural/audio/routing.hpp"
#include "binaural/audio/signals.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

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
    return file_stream(settings.signal_file, route_feeds(file, scene, settings.feed_order).channels, rate_hz);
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

}  // namespace

Warnings check_signal(const RenderSettings& settings) {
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

Scene scene_to_render(const Scene& scene, const RenderSettings& settings, Warnings& warnings) {
  if (settings.signal_file.empty()) return scene;
  const AudioReader file(settings.signal_file);
  if (file.channels() == 1) return scene;
  const Routing routing = route_feeds(file, scene, settings.feed_order);
  warnings.insert(warnings.end(), routing.warnings.begin(), routing.warnings.end());
  return routing.scene;
}

Stream ear_stream(const Scene& scene, const Listener& listener, Vec3 seat_m, double yaw_deg,
                  const RenderSettings& settings) {
  Stream feeds = feed_stream(scene, scene.settings().critical_distance_m.has_value(), settings);
  FilterMatrix filters = ear_filters(scene, listener, seat_m, yaw_deg, feeds.rate_hz);
  return with_length(convolve(std::move(feeds), std::move(filters)), settings);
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

}  // namespace dsfs::detail
