#include <fmt/format.h>

#include <cmath>

#include "apps/study/figures/cue_figures.hpp"
#include "apps/study/output/outputs.hpp"
#include "apps/study/output/results.hpp"
#include "apps/study/tasks/options.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

Figure analysis_figure(const std::string& name, const Analysis& analysis, double start_s,
                       const ListenerSettings& jnd) {
  const CueTimeline& timeline = analysis.timeline;
  const Axis time{"time (s)", start_s, start_s + analysis.seconds};
  std::vector<Plot> over_time =
      cue_plots("over time", name, time, {{"", timeline.time_s, timeline.ic, timeline.ild_db}}, jnd);
  const auto add_ic = [&](const std::string& label, double ic) {
    over_time.front().add_curve(fmt::format("{} {:.2f}", label, ic), {time.start, time.end}, {ic, ic},
                                Dash::dashed);
  };
  add_ic("as a whole", analysis.ic);
  if (!std::isnan(analysis.short_time_ic)) add_ic("short-time", analysis.short_time_ic);
  Figure figure{"analysis", band_plots("by band", name, analysis.bands, jnd), 2};
  figure.plots.insert(figure.plots.end(), over_time.begin(), over_time.end());
  return figure;
}

Passage passage_of(const Arguments& arguments) {
  Passage passage;
  if (arguments.given("--from")) passage.from_s = arguments.number("--from", {0, limits::longest_audio_s});
  if (arguments.given("--to")) passage.to_s = arguments.number("--to", {0, limits::longest_audio_s});
  return passage;
}

/// Where the two ICs are far apart, the short-time one is held against the JND, since listeners hear that
/// one.
std::string ic_summary(const Analysis& analysis, const ListenerSettings& jnd) {
  const auto judged = [&](double ic) {
    return fmt::format("{} the JND of {:g}", Verdict(jnd).ic_passes(ic) ? "within" : "above", jnd.ic_jnd);
  };
  if (std::isnan(analysis.short_time_ic))
    return fmt::format("{:.3f} as a whole, but no frame of 0.5 s has sound at both ears", analysis.ic);
  if (has_warning(analysis.warnings, WarningCode::short_time_ic_differs)) {
    return fmt::format("{:.3f} as a whole, but {:.3f} in frames of 0.5 s, which is {}", analysis.ic,
                       analysis.short_time_ic, judged(analysis.short_time_ic));
  }
  return fmt::format("{:.3f}, {}; {:.3f} in frames of 0.5 s", analysis.ic, judged(analysis.ic),
                     analysis.short_time_ic);
}

Outcome run_analyze(const Arguments& arguments) {
  const std::string& file = arguments.positionals[0];
  const bool referenced = arguments.given("--hrtf");
  if (arguments.given("--reference") && !referenced && arguments.text("--reference") != "none") {
    arguments.reject("--reference", "needs --hrtf, to name the head that made the recording");
  }
  arguments.check_destination();
  const ListenerSettings jnd = arguments.hearing().settings;
  AnalysisSettings settings{.low_hz = jnd.low_hz,
                            .high_hz = jnd.high_hz,
                            .progress = arguments.progress(),
                            .passage = passage_of(arguments)};
  const double start_s = settings.passage.from_s.value_or(0);
  if (referenced) settings.listener = listener_of(arguments.hearing());
  const Analysis analysis = analyze(file, settings);

  const bool ic_passes = Verdict(jnd).ic_passes(analysis.ic);
  const bool ild_passes = Verdict(jnd).ild_passes(analysis.ild_db);
  const CueTimeline& timeline = analysis.timeline;
  Outcome outcome{
      {{"ic", analysis.ic},
       {"ild_db", analysis.ild_db},
       {"sweet", ic_passes && ild_passes},
       {"seconds", analysis.seconds},
       {"sample_rate_hz", analysis.rate_hz},
       {"bands", to_json(analysis.bands)},
       {"timeline", {{"time_s", timeline.time_s}, {"ic", timeline.ic}, {"ild_db", timeline.ild_db}}},
       {"short_time_ic", std::isnan(analysis.short_time_ic) ? Json() : Json(analysis.short_time_ic)}},
      "",
      analysis.warnings};
  outcome.write = [figure = analysis_figure(file, analysis, start_s, jnd)](const Arguments& writing,
                                                                           Outcome& written) {
    Outputs outputs(writing.destination());
    outputs.add("analysis.json", to_json_file(written, writing));
    outputs.add("analysis_bands.csv", columns_to_csv(written.fields["bands"]));
    outputs.add("analysis_timeline.csv", columns_to_csv(written.fields["timeline"]));
    outputs.add_figures({figure});
    written.text += outputs.commit();
  };
  outcome.text = fmt::format("{}: {:.2f} s at {} Hz{}\nIC   {}\nILD  {} dB{}, {} the JND of {:g} dB\n",
                             printable(file), analysis.seconds, analysis.rate_hz,
                             start_s > 0 ? fmt::format(", from {:g} s on", start_s) : "",
                             ic_summary(analysis, jnd), fixed(analysis.ild_db, 2), referenced ? "" : " (raw)",
                             ild_passes ? "within" : "above", jnd.ild_jnd_db);
  return outcome;
}

}  // namespace

Command analyze_command() {
  Options listener = only(listener_options(), {"--hrtf", "--bands", "--reference", "--ic-jnd", "--ild-jnd"});
  listener.front().help = "The head that made the recording, whose asymmetry is taken off ILD";
  listener.front().fallback.clear();
  return {"analyze",
          "Measure IC and ILD in a two-channel recording",
          {"analyze seat.wav --hrtf kemar", "analyze dummy_head.flac --bands 400,6000 --json"},
          {"FILE", "Audio with the left ear first"},
          only(feeds_options(), {"--from", "--to"}) + listener + output_options(),
          run_analyze};
}

}  // namespace dsfs::app
