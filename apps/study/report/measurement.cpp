#include <fmt/format.h>

#include <algorithm>

#include "apps/study/figures/cue_figures.hpp"
#include "apps/study/report/html.hpp"
#include "apps/study/report/report.hpp"
#include "binaural/cues/spectra.hpp"
#include "binaural/cues/verdict.hpp"

namespace dsfs::app {
namespace {

using Rows = std::vector<std::vector<std::string>>;

bool is_sweet(const BandCues& bands, const ListenerSettings& jnd) {
  return Verdict(jnd).is_sweet(mean(bands.ic), mean(bands.ild_db));
}

Json cues_json(const BandCues& bands, const ListenerSettings& jnd) {
  return {{"ic", mean(bands.ic)},
          {"ild_db", mean(bands.ild_db)},
          {"sweet", is_sweet(bands, jnd)},
          {"bands", to_json(bands)}};
}

std::string verdict(const Measured& result) {
  return fmt::format("The measured seat is {}, for a listener who faces the front",
                     is_sweet(result.room.bands, result.listener) ? "sweet" : "not sweet");
}

Rows cue_rows(const Measured& result) {
  Rows rows{{"", "IC", "ILD dB", "sweet"}};
  const auto add = [&](const char* name, const BandCues& bands) {
    rows.push_back({name, fixed(mean(bands.ic), 3), fixed(mean(bands.ild_db), 2),
                    is_sweet(bands, result.listener) ? "yes" : "no"});
  };
  add("measured", result.room.bands);
  if (result.predicted) add("predicted", result.predicted->bands);
  return rows;
}

Rows decay_rows(const RoomMeasurement& room) {
  Rows rows{{"octave Hz"}, {"T60 s"}};
  for (std::size_t i = 0; i < octave_centres_hz.size(); ++i) {
    rows[0].push_back(format_number(octave_centres_hz[i]));
    rows[1].push_back(room.t60_s[i] ? fixed(*room.t60_s[i], 2) : "-");
  }
  return rows;
}

Figure cue_figure(const Measured& result) {
  const BandCues& bands = result.room.bands;
  std::vector<CueLine> lines{{"measured", bands.centre_hz, bands.ic, bands.ild_db}};
  if (const auto& seat = result.predicted)
    lines.push_back({"predicted", seat->bands.centre_hz, seat->bands.ic, seat->bands.ild_db});
  return {"measurement", cue_plots("by band", result.name, band_axis(bands), lines, result.listener), 2};
}

Figure decay_figure(const Measured& result) {
  Plot decay{"Decay", {"time (s)", 0, 0.01}, {"backward integral (dB)", -50, 0}, result.name};
  Plot times{"Reverberation time", {"octave (Hz)", 200, 10'000, true}, {"T60 (s)", 0, 0.1}, result.name};
  Path points;
  for (std::size_t i = 0; i < octave_centres_hz.size(); ++i) {
    const auto& t60_s = result.room.t60_s[i];
    if (!t60_s) continue;
    std::vector<double> time_s(result.room.decay_db[i].size());
    for (std::size_t n = 0; n < time_s.size(); ++n) time_s[n] = static_cast<double>(n) * decay_step_s;
    decay.add_curve(fmt::format("{:g} Hz", octave_centres_hz[i]), time_s, result.room.decay_db[i]);
    decay.x.end = std::max(decay.x.end, *t60_s);
    times.y.end = std::max(times.y.end, 1.3 * *t60_s);
    points.push_back({octave_centres_hz[i], *t60_s});
  }
  times.series = {{"", {points}, {series_colour(0), 1.5}}, {"", {points}, {series_colour(0), 3}, Mark::dots}};
  return {"decay", {decay, times}, 2};
}

}  // namespace

Json to_json(const Measured& result) {
  Json json = cues_json(result.room.bands, result.listener);
  for (const auto& t60_s : result.room.t60_s) json["t60_s"].push_back(number_or_null(t60_s));
  if (result.predicted) json["predicted"] = cues_json(result.predicted->bands, result.listener);
  return json;
}

std::string measurement_text(const Measured& result) {
  return fmt::format("{}.\n{}\n{}{}", verdict(result), result.name, format_table(cue_rows(result), 1),
                     format_table(decay_rows(result.room), 1));
}

void add_measurement_files(const Measured& result, const Warnings& warnings, Outputs& outputs) {
  outputs.add("measurement_bands.csv", columns_to_csv(to_json(result.room.bands)));
  const auto pngs = outputs.add_figures({cue_figure(result), decay_figure(result)}, outputs.wants("html"));
  if (!outputs.wants("html")) return;
  outputs.add(
      "report.html",
      html::page("dsfs: measured room",
                 html::element("p", result.name, "context") + html::element("h1", verdict(result)) +
                     html::table(cue_rows(result)) +
                     html::figure(pngs[0], "IC and ILD by band",
                                  "The cues of uncorrelated signals through the measured responses. Single "
                                  "bands scatter; their means decide.") +
                     html::element("h2", "Reverberation") + html::table(decay_rows(result.room)) +
                     html::figure(pngs[1], "Decay and T60",
                                  "T60 is fitted between -10 and -30 dB, to all responses together.") +
                     html::warnings_section(warnings)));
}

}  // namespace dsfs::app
