#include "libdsfs/theory/shell.hpp"

#include <fmt/format.h>

#include "apps/study/figures/axis_figures.hpp"
#include "apps/study/output/outputs.hpp"
#include "apps/study/tasks/options.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"

namespace dsfs::app {
namespace {

std::string polynomial(const std::vector<double>& coefficients, int first_power) {
  std::vector<std::string> terms;
  for (const double coefficient : coefficients) {
    const int power = first_power + 2 * static_cast<int>(terms.size());
    terms.push_back(format_number(coefficient, 4) + (power == 0   ? ""
                                                     : power == 1 ? " x"
                                                                  : fmt::format(" x^{}", power)));
  }
  return replace_all(join(terms, " + "), "+ -", "- ") + " …";
}

void add_expansion(int dimensions, double beta, Outcome& outcome) {
  outcome.fields["ideal_beta"] = ideal_beta(dimensions);
  outcome.fields["constant_level_beta"] = constant_level_beta(dimensions);
  const ShellSeries series(dimensions, beta, 4);
  outcome.fields["series"] = {{"energy", series.energy}, {"intensity", series.intensity}};
  outcome.text += fmt::format(
      "Gegenbauer series: w = {}\n                   I = {}\nI vanishes for β = {:g}; w is constant for β = "
      "0{}.\n",
      polynomial(series.energy, 0), polynomial(series.intensity, 1), ideal_beta(dimensions),
      dimensions == 2 ? "" : fmt::format(" and {:g}", constant_level_beta(dimensions)));
  if (dimensions == 1) return;
  std::vector<std::string> radii;
  for (int t = 3; t <= 21; t += 2) {
    outcome.fields["designs"].push_back({{"t", t}, {"radius", design_radius(t)}});
    if (t <= 11) radii.push_back(fmt::format("{:.2f} (t = {})", design_radius(t), t));
  }
  outcome.text += fmt::format("With that ideal β, a t-design is diffuse to about x = {}.\n", join(radii));
}

Outcome run_shell(const Arguments& arguments) {
  const int dimensions = arguments.integer("--dim", {1, 3});
  const double beta = arguments.number("--beta", {-limits::beta, limits::beta});
  const std::vector<double> xs = axis_positions(arguments);
  Outputs outputs(arguments.destination());
  const auto field_at = [&](double x) { return shell_field(dimensions, beta, x); };
  const FieldLine line = sample_field("", xs, field_at);
  const std::string name =
      fmt::format("{} of sources, β = {:g}",
                  std::array{"a pair of planes", "a circle", "a sphere"}.at(dimensions - 1), beta);

  Outcome outcome{{{"points", points_json(line)}}, name + "\n" + points_table({line})};
  add_expansion(dimensions, beta, outcome);
  outputs.add("shell.json", to_json_file(outcome, arguments));
  outputs.add("shell.csv", records_to_csv(outcome.fields["points"]));
  outputs.add_figures(
      {{"shell", field_plots(name, {"x, in radii", -1, 1}, {sample_field("", curve_positions(), field_at)}),
        2}});
  outcome.text += outputs.commit();
  return outcome;
}

}  // namespace

Command shell_command() {
  return {"shell",
          "Give the closed forms for a continuous shell of sources, and their series",
          {"shell --dim 2 --beta 0.5", "shell --dim 3 --beta 1.25 --x 0.5 --x -0.8"},
          {},
          Options{{"--dim", "D", "1: a pair of planes, 2: a circle, 3: a sphere", "2"},
                  {"--beta", "B", "Amplitude falls as 1/r^B", "1"},
                  axis_position_option()} +
              output_options(),
          run_shell};
}

}  // namespace dsfs::app
