#include "binaural/measure/measure.hpp"

#include <fmt/format.h>

#include "apps/study/core/describe.hpp"
#include "apps/study/report/report.hpp"
#include "apps/study/tasks/options.hpp"
#include "binaural/cues/grades.hpp"
#include "libdsfs/scene/inspect.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

/// At the central seat, facing the front, in the bands that the responses hold.
Seat predict(Hearing hearing, const Scene& scene, const RoomMeasurement& measured, Warnings& warnings) {
  hearing.settings = {.yaw_deg = 0,
                      .low_hz = hearing.settings.low_hz,
                      .high_hz = measured.bands.centre_hz.back() + 1,
                      .reference = hearing.settings.reference};
  const Listener listener = listener_of(hearing);
  Seat seat = probe(scene, listener, {});
  merge_warnings(warnings, listener.warnings());
  merge_warnings(warnings, without_envelopment(seat.warnings));
  constexpr double tolerated_span_db = 3;
  if (measured.level_span_db > tolerated_span_db) {
    warnings.push_back(
        {code_of(WarningCode::response_levels),
         fmt::format("the responses' tails differ by up to {:.1f} dB, so the loudspeakers were "
                     "not measured at equal gains. The prediction knows only the layout's gains",
                     measured.level_span_db)});
  }
  return seat;
}

Options options_of_radiation() {
  return only(scene_options(), {"--source", "--length", "--splay", "--beta", "--wfs", "--directivity",
                                "--aim", "--aim-elevation"});
}

/// The responses hold the real loudspeakers and the real head. Their models count only for a prediction, or
/// for a gain rule.
void note_use_of_models(const Arguments& arguments, const Scene& scene) {
  const bool predicts = has_room(scene.settings());
  if (predicts) arguments.note_use({"--hrtf", "--reference"});
  if (!predicts && scene.settings().gains == GainRule::file) return;
  for (const Option& option : options_of_radiation()) arguments.note_use({option.name});
}

Outcome run_measure(Arguments& arguments) {
  arguments.imply("--reference", "3d");
  const Venue& venue = arguments.venue();
  const Hearing hearing = arguments.hearing();
  const bool tail_reference =
      arguments.value("--response-reference").among<bool>({{"tail", true}, {"none", false}});
  const Scene scene = scene_of(venue);
  note_use_of_models(arguments, scene);
  RoomResponses responses =
      read_room_responses(arguments.text("--responses"), scene.layout(), venue.coordinates.settings);
  std::vector<std::filesystem::path> inputs;
  for (const auto& file : responses.files) inputs.push_back(std::filesystem::absolute(file));
  arguments.check_destination();

  Measured result{describe(scene), hearing.settings,
                  measure_room(std::move(responses), scene, hearing.settings, tail_reference)};
  Outcome outcome{.warnings = scene.warnings()};
  merge_warnings(outcome.warnings, result.room.warnings);
  warn_of_unused_feeds(venue, outcome.warnings);
  if (has_room(scene.settings())) result.predicted = predict(hearing, scene, result.room, outcome.warnings);
  outcome.fields = to_json(result);
  outcome.text = measurement_text(result);
  outcome.write = [result, inputs](const Arguments& writing, Outcome& written) {
    Destination destination = writing.destination();
    destination.inputs.insert(destination.inputs.end(), inputs.begin(), inputs.end());
    Outputs outputs(destination);
    if (outputs.wants("json")) outputs.add("measurement.json", to_json_file(written, writing));
    add_measurement_files(result, written.warnings, outputs);
    written.text += outputs.commit();
  };
  return outcome;
}

}  // namespace

Command measure_command() {
  Options listener = only(listener_options(), {"--hrtf", "--bands", "--reference", "--ic-jnd", "--ild-jnd"});
  for (Option& option : listener) {
    if (option.name == "--reference") option.fallback = "3d";
  }
  return {"measure",
          "Give IC, ILD and T60 from measured binaural room responses",
          {"measure studio.csv --responses brirs",
           "measure studio.csv --responses room.sofa --room 6x5x3,0.25 --hrtf ku100.sofa"},
          layout_positional(),
          Options{{"--responses", "PATH",
                   "A folder of audio files, named like the loudspeakers or by their channels; a SOFA file; "
                   "or HeSuVi's 14 channels"},
                  {"--response-reference", "tail|none",
                   "Count ILD from that of all responses' tails, or leave it raw", "tail"}} +
              scene_options() + listener + output_options(),
          run_measure,
          idle(options_of_radiation() + only(listener, {"--hrtf", "--reference"}),
               "without a room, since only the prediction for one uses it") +
              IdleOptions{{"--events", "on a measurement, which gives no grade"},
                          {"--max-spl", "on a measurement, which gives no level"}}};
}

}  // namespace dsfs::app
