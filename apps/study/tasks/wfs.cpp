#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "apps/study/core/describe.hpp"
#include "apps/study/core/option_row.hpp"
#include "apps/study/figures/axis_figures.hpp"
#include "apps/study/output/outputs.hpp"
#include "apps/study/tasks/options.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/theory/wfs_ring.hpp"

namespace dsfs::app {
namespace {

struct FullWave {
  Wfs wfs;
  int loudspeakers = 0;
  double frequency_hz = 0;

  [[nodiscard]] FieldLine at(const std::vector<double>& xs) const {
    return {fmt::format("{} loudspeakers, {:g} Hz", loudspeakers, frequency_hz), xs,
            wfs_full_wave_fields(wfs, loudspeakers, frequency_hz, xs)};
  }
};

/// The field at one seat against frequency, around the aliasing frequency.
std::vector<Plot> aliasing_plots(const FullWave& sum, double x) {
  constexpr int count = 80;
  const double aliasing_hz = aliasing_frequency_hz(sum.loudspeakers);
  const Axis frequency{"frequency (Hz)", aliasing_hz / 16, std::min(8 * aliasing_hz, 1e6), true};
  FieldLine line{fmt::format("{} loudspeakers", sum.loudspeakers), std::vector<double>(count),
                 std::vector<Field>(count)};
  tbb::parallel_for(0, count, [&](int i) {
    line.x[i] = std::min(frequency.value_at(i / (count - 1.0)), frequency.end);
    line.fields[i] = wfs_full_wave_fields(sum.wfs, sum.loudspeakers, line.x[i], {x}).front();
  });
  const Field stationary = wfs_field(sum.wfs, x);
  auto plots =
      field_plots(fmt::format("{} · x = {:g}", describe(sum.wfs), x), frequency,
                  {line, {"stationary phase", {frequency.start, frequency.end}, {stationary, stationary}}});
  for (Plot& plot : plots) {
    plot.series.push_back({fmt::format("aliasing from {:.0f} Hz", aliasing_hz),
                           {{{aliasing_hz, plot.y.start}, {aliasing_hz, plot.y.end}}},
                           {salmon, 1.2, Dash::dotted}});
  }
  return plots;
}

Figure wfs_figure(const Wfs& wfs, const std::optional<FullWave>& sum, double x) {
  std::vector lines{
      sample_field("stationary phase", curve_positions(), [&](double at) { return wfs_field(wfs, at); })};
  if (sum) lines.insert(lines.begin(), sum->at(curve_positions()));
  Figure figure{"wfs", field_plots(describe(wfs), {"x, in ring radii", -1, 1}, lines), 2};
  if (!sum) return figure;
  for (const Plot& plot : aliasing_plots(*sum, x)) figure.plots.push_back(plot);
  return figure;
}

Outcome run_wfs(const Arguments& arguments) {
  const Wfs wfs{read_distance_ratio(arguments.value("--m")), arguments.flag("--focused")};
  if (wfs.distance_ratio < 1 && !wfs.focused)
    arguments.reject("--m", "puts the virtual sources inside the ring, which needs --focused");
  const std::vector<double> xs = axis_positions(arguments);
  std::optional<FullWave> sum;
  if (arguments.given("--full-wave") || arguments.given("--frequency"))
    sum = {wfs, arguments.integer("--full-wave", {4, limits::loudspeakers}),
           arguments.number("--frequency", {1, 1e6})};
  Outputs outputs(arguments.destination());

  std::vector lines{sample_field("stationary phase", xs, [&](double x) { return wfs_field(wfs, x); })};
  if (sum) lines.insert(lines.begin(), sum->at(xs));
  Outcome outcome{{{"points", points_json(lines.front())}}, describe(wfs) + "\n" + points_table(lines)};
  if (sum) {
    outcome.fields["stationary_phase"] = points_json(lines.back());
    outcome.fields["aliasing_hz"] = aliasing_frequency_hz(sum->loudspeakers);
    outcome.text += fmt::format("On a ring of 1 m, aliasing starts at {:.0f} Hz.\n",
                                aliasing_frequency_hz(sum->loudspeakers));
    outcome.warnings = check_full_wave(wfs, sum->loudspeakers, sum->frequency_hz, xs);
  }
  outputs.add("wfs.json", to_json_file(outcome, arguments));
  outputs.add("wfs.csv", records_to_csv(outcome.fields["points"]));
  if (outputs.wants_figures()) outputs.add_figures({wfs_figure(wfs, sum, xs[xs.size() / 2])});
  outcome.text += outputs.commit();
  return outcome;
}

}  // namespace

Command wfs_command() {
  return {"wfs",
          "Give the field of 2.5D wave field synthesis with a circle of virtual sources",
          {"wfs --m inf --x 0.4", "wfs --m 0.5 --focused", "wfs --m 2 --full-wave 64 --frequency 1000"},
          {},
          Options{{"--m", "M", "The virtual sources' distance in ring radii; inf for plane waves", "1"}} +
              only(scene_options(), {"--focused"}) +
              Options{axis_position_option(),
                      {"--full-wave", "N", "Sum the waves of N loudspeakers on a ring of 1 m"},
                      {"--frequency", "F", "The frequency of that sum (Hz)"}} +
              output_options(),
          run_wfs};
}

}  // namespace dsfs::app
