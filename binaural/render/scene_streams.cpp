#include "binaural/render/scene_streams.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "binaural/files/audio_file.hpp"
#include "binaural/files/routing.hpp"
#include "binaural/render/clicks.hpp"
#include "binaural/render/ear_filters.hpp"
#include "binaural/render/feed_streams.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

/// With the spectra and the delays of the feeds, where there are any.
Stream shaped_and_delayed(Stream feeds, const std::vector<Source>& sources) {
  const bool shaped = std::any_of(sources.begin(), sources.end(),
                                  [](const Source& one) { return one.feed.spectrum.has_value(); });
  if (!shaped &&
      std::all_of(sources.begin(), sources.end(), [](const Source& one) { return one.feed.delay_s == 0; }))
    return feeds;
  FilterMatrix filters(sources.size(), std::vector<std::vector<float>>(sources.size()));
  double longest_s = 0;
  for (const Source& one : sources) longest_s = std::max(longest_s, one.feed.delay_s);
  require_within(
      (longest_s * feeds.rate_hz + block_frames) * static_cast<double>(sources.size() * sources.size()),
      "the size of the filters for these delays", {0, limits::filter_samples});
  for (std::size_t l = 0; l < sources.size(); ++l) {
    const Arrival& feed = sources[l].feed;
    std::vector<float>& filter = filters[l][l];
    filter =
        shaped
            ? shaping_filter(
                  [&](double hz) { return feed.spectrum ? std::sqrt(BandPlace(hz).in(*feed.spectrum)) : 1; },
                  feeds.rate_hz)
            : std::vector{1.0F};
    filter.insert(filter.begin(), std::lround(feed.delay_s * feeds.rate_hz), 0.0F);
  }
  return convolve(std::move(feeds), std::move(filters));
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
  AudioReader file(settings.signal_file, settings.passage);
  const auto seconds_read = [&] { return static_cast<double>(file.frames_read()) / file.rate_hz(); };
  const bool takes_allpasses = file.channels() == 1 && settings.decorrelation == Decorrelation::allpass;
  ClickMeter clicks(file.rate_hz());
  while (seconds_read() < settings.seconds.value_or(HUGE_VAL)) {
    const std::span<const float> samples = file.read(block_frames);
    if (samples.empty()) break;
    if (takes_allpasses) clicks.add(samples);
  }
  Warnings warnings = file.finish();
  if (clicks.finds_clicks()) {
    warnings.push_back(
        {code_of(WarningCode::clicks_smeared),
         file.name() +
             " consists of clicks, such as claps or drops. The all-pass filters turn each into one echo from "
             "every loudspeaker, which sounds denser than it is; `decorrelate: grains` keeps each in one "
             "place"});
  }
  if (seconds_read() < settings.seconds.value_or(0)) {
    warnings.push_back(
        {code_of(WarningCode::signal_shorter),
         fmt::format("{} lasts only {:.2f} s, and the output ends with it", file.name(), seconds_read())});
  }
  return warnings;
}

Scene scene_to_render(const Scene& scene, const RenderSettings& settings, Warnings& warnings) {
  if (settings.signal_file.empty()) return scene;
  const AudioReader file(settings.signal_file, settings.passage);
  if (file.channels() == 1) return scene;
  const Routing routing = route_feeds(file, scene, feed_settings_of(settings));
  warnings.insert(warnings.end(), routing.warnings.begin(), routing.warnings.end());
  return routing.scene;
}

Stream ear_stream(const Scene& scene, const Listener& listener, Vec3 seat_m, double yaw_deg,
                  const RenderSettings& settings) {
  Stream feeds = feed_stream(scene, seat_m, settings);
  FilterMatrix filters = ear_filters(scene, listener, seat_m, yaw_deg, feeds.rate_hz);
  return with_length(convolve(std::move(feeds), std::move(filters)), settings);
}

Stream rig_stream(const Scene& scene, const RenderSettings& settings) {
  const Layout& layout = scene.layout();
  const std::vector<Source>& sources = scene.model().sources;
  const Stream feeds =
      with_length(shaped_and_delayed(feed_stream(scene, std::nullopt, settings), sources), settings);
  std::vector<double> gains = gains_of(layout);
  for (std::size_t l = 0; l < gains.size(); ++l) gains[l] *= std::sqrt(sources[l].feed.power);
  const double largest = *std::max_element(gains.begin(), gains.end());
  Stream rig = feeds;
  rig.channels = channel_count(layout);
  rig.next = [feeds, &layout, gains, largest, block = feeds.make_block()](Block& out) mutable {
    feeds.next(block);
    for (auto& channel : out) std::fill(channel.begin(), channel.end(), 0.0F);
    for (std::size_t i = 0; i < block.size(); ++i) {
      const Loudspeaker& loudspeaker = layout.loudspeakers[i];
      const auto gain = static_cast<float>(gains[i] / largest);
      std::transform(block[i].begin(), block[i].end(), out[loudspeaker.channel - 1].begin(),
                     [&](float x) { return gain * x; });
    }
  };
  return rig;
}

}  // namespace dsfs::detail
