#include <fmt/core.h>

#include <filesystem>

#include "apps/dsfs/cli/describe.hpp"
#include "apps/dsfs/cli/options.hpp"
#include "apps/dsfs/cli/outputs.hpp"
#include "apps/dsfs/cli/progress.hpp"
#include "apps/dsfs/cli/results.hpp"
#include "binaural/audio/audio_file.hpp"
#include "binaural/cues/envelopment.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

/// A multichannel file brings its own correlation.
Seat predict(const Scene& scene, const Listener& listener, Vec3 seat_m, const RenderSettings& settings) {
  const std::filesystem::path& signal = settings.signal_file;
  if (signal.empty() || AudioReader(signal).channels() == 1) return probe(scene, listener, seat_m);
  return probe(FedScene(scene, signal, settings.feed_order), listener, seat_m);
}

Outcome run_render(const Arguments& arguments) {
  const std::string output = arguments.text("--output");
  OutputFiles(input_paths(arguments)).check(output);
  RenderSettings settings = render_settings(arguments, {limits::shortest_audio_s, limits::longest_render_s},
                                            {limits::lowest_rate_hz, limits::highest_rate_hz});
  const Vec3 seat_m = seat_positions(arguments).front();
  const Scene scene = make_scene(arguments, arguments.positionals[0]);
  ListenerSettings pose = listener_settings(arguments);
  pose.yaw_deg = pose.yaw_deg.value_or(0);
  const Listener listener(make_head(arguments.text("--hrtf")), pose);
  const Seat seat = predict(scene, listener, seat_m, settings);

  ProgressBar bar("Rendering");
  settings.progress = bar.callback();
  const Rendering rendering = arguments.given("--loudspeakers")
                                  ? render_feeds(scene, output, settings)
                                  : render_ears(scene, listener, seat_m, output, settings);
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
      describe(scene, &listener), seat_m.x, seat_m.y, seat_m.z, *pose.yaw_deg, seat.ic, fixed(seat.ild_db, 2),
      printable(output), rendering.channels, rendering.seconds, rendering.rate_hz, rendering.peak_dbfs);
  return outcome;
}

}  // namespace

Command render_command() {
  return {"render",
          "Write what a seat sounds like on headphones, or the loudspeakers' feeds",
          {"render ring:12 --at 0,2.5 -o seat.wav",
           "render 7.1.4,radius=3 --at 1,1 --yaw 90 --signal applause.wav -o seat.flac",
           "render 7.1.4 --loudspeakers --signal pink -o feeds.wav"},
          layout_positional(),
          Options{{"--at", "X,Y[,Z]", "The seat (m); the head faces the front unless --yaw turns it", "0,0"},
                  {"--loudspeakers", "", "Write the feeds for a real rig, on the layout's channels"},
                  {"--output", "FILE", "A .wav, .flac or .rf64 file", "", false, "Output"}} +
              feeds_options() + signal_options("The length (default: 10, or the whole file)") +
              scene_options() + listener_options() + basic_options(),
          run_render};
}

}  // namespace dsfs::app
