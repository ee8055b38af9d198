#pragma once

#include "binaural/files/ambisonic_channels.hpp"
#include "binaural/files/audio_file.hpp"
#include "binaural/files/feed_mixer.hpp"
#include "dsfs/audio.hpp"

namespace dsfs::detail {

/// How a multichannel file reaches a layout's loudspeakers.
struct Routing {
  /// The file's channels, from 0: one for each loudspeaker, or else those that go into the matrix.
  std::vector<int> channels;
  std::optional<FeedMatrix> matrix;  ///< That of the scene's playback, if it has one.
  std::optional<AmbisonicChannels> ambisonics;
  bool holds_delays = false;  ///< The file has the layout's delays in it already.
  Scene scene;  ///< Without signals of its own, and with the gains that are still to be applied.
  Warnings warnings;
};

/// Throws an InputError if the channels do not fit.
Routing route_feeds(const AudioReader& file, const Scene& scene, const FeedSettings& settings);

/// The scene for feeds that bring their own powers, spectra and correlation, and perhaps the delays. It has
/// these gains.
Scene without_own_signals(const Scene& scene, std::span<const double> gains, bool feeds_hold_delays);

/// The comment by which a file of our own feeds is recognised.
std::string feeds_comment(const Scene& scene);

/// How a rendering reads its signal's file.
inline FeedSettings feed_settings_of(const RenderSettings& settings) {
  return {settings.feed_order, settings.normalization, settings.passage};
}

}  // namespace dsfs::detail
