#include <fmt/format.h>

#include <filesystem>

#include "apps/study/core/variation.hpp"
#include "apps/study/experiment/stimuli.hpp"
#include "apps/study/output/outputs.hpp"
#include "apps/study/output/results.hpp"
#include "apps/study/tasks/options.hpp"
#include "apps/study/tasks/signal_options.hpp"
#include "binaural/files/audio_file.hpp"
#include "binaural/render/scene_streams.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs::app {
namespace {

/// Within what webMUSHRA plays.
RenderSettings stimulus_settings(const Arguments& arguments) {
  RenderSettings settings = render_settings(arguments, {0.5, 12}, {16000, 48000});
  settings.seconds = settings.seconds.value_or(8);
  settings.rate_hz = settings.rate_hz.value_or(48000);
  if (settings.signal_file.empty()) return settings;
  if (AudioReader(settings.signal_file).channels() != 1)
    arguments.reject("--signal", "is not mono; the reference and the anchor need a file with one channel");
  settings.decorrelation = decorrelation_of(arguments);
  return settings;
}

std::string test_id_of(const Arguments& arguments) {
  std::string id = arguments.text("--id");
  const bool plain =
      lower(id).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string::npos;
  if (id.empty() || id.size() > 64 || !plain)
    arguments.reject("--id", "may hold only up to 64 letters, digits and underscores");
  return "dsfs_" + id;
}

/// Those of --at, or else those that the first venue's map suggests.
std::vector<Vec3> seats_of(const Arguments& arguments, Warnings& warnings) {
  if (arguments.given("--at")) return seat_positions(arguments);
  arguments.note_use({"--ic-jnd", "--ild-jnd"});
  // The map uses its options, apart from those that the venue itself has no use for.
  for (const Option& option : map_options()) {
    if (!arguments.venue().unused.contains(option.name)) arguments.note_use({option.name});
  }
  return pick_seats(arguments.venue(), arguments.given("--vary"), warnings);
}

Json stimulus_json(const std::string& test_id, const Stimulus& stimulus) {
  return {{"file", audio_path(test_id, stimulus)},
          {"x_m", stimulus.seat_m.x + 0.0},
          {"y_m", stimulus.seat_m.y + 0.0},
          {"yaw_deg", stimulus.yaw_deg},
          {"ic", stimulus.ic},
          {"ild_db", stimulus.ild_db},
          {"z_m", stimulus.seat_m.z + 0.0},
          {"name", stimulus.name},
          {"scene", stimulus.scene_name}};
}

Outcome run_experiment(const Arguments& arguments) {
  const std::filesystem::path folder = arguments.text("--output");
  const std::string test_id = test_id_of(arguments);
  if (arguments.in_memory()) throw InputError("a listening test can only be written to a folder");
  OutputFiles files(arguments.input_paths());
  files.check(folder / "experiment.yaml");
  RenderSettings settings = stimulus_settings(arguments);
  Outcome outcome{.warnings = check_signal(settings)};
  warn_of_unused_feeds(arguments.venue(), outcome.warnings);
  const std::vector<Stimulus> stimuli =
      choose_stimuli(arguments.venues(), seats_of(arguments, outcome.warnings), outcome.warnings);
  settings.progress = arguments.progress();
  const MatchedAudio audio = render_matched(stimuli, settings);

  std::vector<std::vector<std::string>> rows{{"stimulus", "scene", "x m", "y m", "yaw", "IC", "ILD dB"}};
  for (std::size_t i = 0; i < stimuli.size(); ++i) {
    const Stimulus& stimulus = stimuli[i];
    const std::filesystem::path path = folder / audio_path(test_id, stimulus);
    AudioWriter writer(files.open(path), path, audio_format(path, 2, 0, outcome.warnings), 2,
                       *settings.rate_hz);
    writer.write(audio.signals[i]);
    writer.close();
    const Json json = stimulus_json(test_id, stimulus);
    if (i == 0) {
      outcome.fields["reference"] = json;
    } else if (i == 1) {
      outcome.fields["anchor"] = json;
    } else {
      outcome.fields["stimuli"].push_back(json);
    }
    rows.push_back({stimulus.name, stimulus.scene_name, fixed(stimulus.seat_m.x, 2),
                    fixed(stimulus.seat_m.y, 2), fmt::format("{:g}°", stimulus.yaw_deg),
                    fixed(stimulus.ic, 3), fixed(stimulus.ild_db, 2)});
  }
  outcome.fields["loudness_lufs"] = audio.loudness_lufs;
  files.write(folder / "experiment.yaml", webmushra_config(test_id, stimuli));
  files.write(folder / "stimuli.csv", records_to_csv(outcome.fields["stimuli"]));
  files.write(folder / "README.md", instructions(test_id, audio.loudness_lufs));
  files.write(folder / "experiment.json", to_json_file(outcome, arguments));
  files.commit();
  outcome.text = format_table(rows, 2) + fmt::format("Wrote the test; {} says how to run it\n",
                                                     printable((folder / "README.md").string()));
  return outcome;
}

}  // namespace

Command experiment_command() {
  return {
      "experiment",
      "Prepare a webMUSHRA listening test",
      {"experiment ring:12 -o test",
       "experiment ring:12 --at 0,2.5 --vary beta=0,0.5,1 --signal pink -o test"},
      layout_positional(),
      Options{{"--at", "X,Y[,Z]", "A seat (m), in place of seats picked by ILD; repeat for more", "", true},
              vary_option(),
              {"--id", "NAME", "Keeps this test's files and results apart from others in webMUSHRA",
               "envelopment"}} +
          signal_options("The length, up to 12 (default: 8)") + scene_options() + listener_options() +
          map_options() + only(output_options(), {"--output", "--json", "--threads"}),
      run_experiment,
      idle(map_options() + only(listener_options(), {"--ic-jnd", "--ild-jnd"}),
           "with --at, since no seats are then picked from a map") +
          idle_signal_options() +
          IdleOptions{{"--events", "on audio; `signal: grains:N` plays such sound"},
                      {"--max-spl", "on stimuli, whose loudness is matched"}},
      most_stimuli};
}

}  // namespace dsfs::app
