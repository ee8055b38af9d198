#include <fmt/format.h>

#include <cmath>
#include <filesystem>

#include "apps/study/core/describe.hpp"
#include "apps/study/output/outputs.hpp"
#include "apps/study/output/results.hpp"
#include "apps/study/tasks/options.hpp"
#include "apps/study/tasks/signal_options.hpp"
#include "binaural/cues/grades.hpp"
#include "binaural/files/audio_file.hpp"
#include "binaural/files/routing.hpp"
#include "binaural/render/scene_streams.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

Playback::Kind playback_kind(const Venue& venue) { return venue.scene.playback.value_or(Playback{}).kind; }

/// Whether the signal's file brings its own correlation. A mono one is decorrelated, unless it is given as
/// the channels of a playback.
bool plays_channels(const Venue& venue, const RenderSettings& settings) {
  if (settings.signal_file.empty()) return false;
  const bool feeds_playback = !venue.feeds.empty() && playback_kind(venue) != Playback::Kind::independent;
  return feeds_playback || AudioReader(settings.signal_file).channels() > 1;
}

/// The head holds still, in the direction that the seat faces.
Hearing facing_one_way(Hearing hearing, Vec3 seat_m) {
  ListenerSettings& settings = hearing.settings;
  settings.yaw_deg = std::fmod(Poses(settings).faced_deg(seat_m), 360);
  settings.turn_deg.reset();
  settings.face_m.reset();
  return hearing;
}

/// The venue's feeds take the place of --signal.
RenderSettings settings_with_feeds(const Arguments& arguments) {
  RenderSettings settings = render_settings(arguments, {limits::shortest_audio_s, limits::longest_render_s},
                                            {limits::lowest_rate_hz, limits::highest_rate_hz});
  const Venue& venue = arguments.venue();
  settings.feed_order = venue.feed_settings.order;
  settings.normalization = venue.feed_settings.normalization;
  settings.passage = venue.feed_settings.passage;
  if (!venue.feeds.empty()) {
    if (arguments.given("--signal")) throw InputError("--signal and --feeds do not go together");
    settings.signal_file = venue.feeds;
  }
  if (settings.signal_file.empty()) return settings;
  arguments.note_use({"--from", "--to"});
  if (plays_channels(venue, settings)) {
    arguments.note_use({"--feed-order"});
    if (playback_kind(venue) == Playback::Kind::ambisonics) arguments.note_use({"--normalization"});
  } else {
    settings.decorrelation = decorrelation_of(arguments);
  }
  return settings;
}

Outcome run_render(const Arguments& arguments) {
  const std::string output = arguments.in_memory() ? "" : arguments.text("--output");
  if (!arguments.in_memory()) OutputFiles(arguments.input_paths()).check(output);
  RenderSettings settings = settings_with_feeds(arguments);
  // Feeds belong to no seat. Their result has the cues that they give at the central one.
  const bool writes_feeds = arguments.flag("--loudspeakers");
  const Vec3 seat_m = writes_feeds ? Vec3{} : seat_positions(arguments).front();
  Venue venue = arguments.venue();
  venue.scene.events_per_s.reset();  // The signal alone says how dense the audio is.
  const Scene scene = scene_of(venue);
  const Listener listener = listener_of(facing_one_way(venue.hearing, seat_m));
  const Seat seat =
      plays_channels(venue, settings)
          ? probe(FedScene(scene, settings.signal_file, feed_settings_of(settings)), listener, seat_m)
          : probe(scene, listener, seat_m);

  settings.progress = arguments.progress();
  std::vector<float> samples;
  const AudioTarget target{output, arguments.in_memory() ? &samples : nullptr};
  const Rendering rendering = writes_feeds ? render_feeds_to(scene, target, settings)
                                           : render_ears_to(scene, listener, seat_m, target, settings);
  Outcome outcome{{{"ic", seat.ic},
                   {"ild_db", seat.ild_db},
                   {"file", output},
                   {"seconds", rendering.seconds},
                   {"sample_rate_hz", rendering.rate_hz},
                   {"channels", rendering.channels},
                   {"peak_dbfs", rendering.peak_dbfs}},
                  "",
                  rendering.warnings};
  merge_warnings(outcome.warnings, without_envelopment(seat.warnings));
  outcome.text = fmt::format(
      "{}\nPredicted at {:g},{:g},{:g}, yaw {:g}°: IC {:.3f}, ILD {} dB\nWrote {}: {} channels, {:.2f} s at "
      "{} Hz, peak {:.1f} dBFS\n",
      describe(scene, &listener), seat_m.x, seat_m.y, seat_m.z, *listener.settings().yaw_deg, seat.ic,
      fixed(seat.ild_db, 2), printable(output), rendering.channels, rendering.seconds, rendering.rate_hz,
      rendering.peak_dbfs);
  outcome.samples = std::move(samples);
  return outcome;
}

}  // namespace

Command render_command() {
  const std::string for_every_seat = "with --loudspeakers, whose feeds are the same for every seat";
  const IdleOptions idle_with_loudspeakers{{"--at", for_every_seat}, {"--rake", for_every_seat}};
  return {"render",
          "Write what a seat sounds like on headphones, or the loudspeakers' feeds",
          {"render ring:12 --at 0,2.5 -o seat.wav",
           "render 7.1.4,radius=3 --at 1,1 --signal applause.wav --decorrelate grains -o seat.flac",
           "render 7.1.4 --loudspeakers --signal pink -o feeds.wav"},
          layout_positional(),
          Options{{"--at", "X,Y[,Z]", "The seat (m); the head faces the front unless --yaw turns it", "0,0"},
                  {"--loudspeakers", "", "Write the feeds for a real rig, on the layout's channels"},
                  {"--output", "FILE", "A .wav, .flac or .rf64 file", "", false, "Output"}} +
              feeds_options() + signal_options("The length (default: 10, or the whole file)") +
              scene_options() + listener_options() + only(map_options(), {"--rake"}) + basic_options(),
          run_render,
          idle_with_loudspeakers + idle_signal_options() +
              IdleOptions{{"--turn", "on a rendering, whose head holds still"},
                          {"--events", "on audio; `signal: grains:N` plays such sound"},
                          {"--max-spl", "on a rendering, whose level is not calibrated"}} +
              idle(only(listener_options(), {"--ic-jnd", "--ild-jnd"}),
                   "on a rendering, which gives no verdict")};
}

}  // namespace dsfs::app
