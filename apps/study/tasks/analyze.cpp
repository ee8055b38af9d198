#include <fmt/format.h>

#include "apps/study/figures/cue_figures.hpp"
#include "apps/study/output/outputs.hpp"
#include "apps/study/output/results.hpp"
#include "apps/study/tasks/options.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs::app {
namespace {

Figure analysis_figure(const std::string& name, const Analysis& analysis, const ListenerSettings& jnd) {
  const CueTimeline& timeline = analysis.timeline;
  Figure figure{"analysis", band_plots("by band", name, analysis.bands, jnd), 2};
  for (const Plot& plot : cue_plots("over time", name, {"time (s)", 0, analysis.seconds},
                                    {{"", timeline.time_s, timeline.ic, timeline.ild_db}}, jnd)) {
    figure.plots.push_back(plot);
  }
  return figure;
}

Outcome run_analyze(const Arguments& arguments) {
  const std::string& file = arguments.positionals[0];
  const bool referenced = arguments.given("--hrtf");
  if (arguments.given("--reference") && !referenced && arguments.text("--reference") != "none") {
    arguments.reject("--reference", "needs --hrtf, to name the head that made the recording");
  }
  arguments.check_destination();
  const ListenerSettings jnd = arguments.hearing().settings;
  AnalysisSettings settings{.low_hz = jnd.low_hz, .high_hz = jnd.high_hz, .progress = arguments.progress()};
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
       {"timeline", {{"time_s", timeline.time_s}, {"ic", timeline.ic}, {"ild_db", timeline.ild_db}}}},
      "",
      analysis.warnings};
  outcome.write = [figure = analysis_figure(file, analysis, jnd)](const Arguments& writing,
                                                                  Outcome& written) {
    Outputs outputs(writing.destination());
    outputs.add("analysis.json", to_json_file(written, writing));
    outputs.add("analysis_bands.csv", columns_to_csv(written.fields["bands"]));
    outputs.add("analysis_timeline.csv", columns_to_csv(written.fields["timeline"]));
    outputs.add_figures({figure});
    written.text += outputs.commit();
  };
  outcome.text = fmt::format(
      "{}: {:.2f} s at {} Hz\nIC   {:.3f}, {} the JND of {:g}\nILD  {} dB{}, {} the JND of {:g} dB\n",
      printable(file), analysis.seconds, analysis.rate_hz, analysis.ic, ic_passes ? "within" : "above",
      jnd.ic_jnd, fixed(analysis.ild_db, 2), referenced ? "" : " (raw)", ild_passes ? "within" : "above",
      jnd.ild_jnd_db);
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
          listener + output_options(),
          run_analyze};
}

}  // namespace dsfs::app
