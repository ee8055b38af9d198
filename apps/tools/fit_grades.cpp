// Fits both grades to the listeners' medians, through the default head:
//   dsfs-fit-grades ../shared/data/grades data/grades.txt docs/images/grades.png
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>
#include <set>
#include <span>

#include "apps/study/plot/plot.hpp"
#include "binaural/cues/listener_model.hpp"
#include "binaural/cues/sparseness.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/minimise.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"

namespace {

using namespace dsfs;
using namespace dsfs::detail;

/// One median: that of a layout, a band and a density in one experiment.
struct Condition {
  std::string layout;
  std::string band;
  std::string experiment;
  double events_per_s = HUGE_VAL;
  double graded = 0;
  std::vector<double> terms;
  double vote = 1;              ///< Repeats share one vote.
  bool absolute_scale = false;  ///< That of 2023, which is lower than the similarity of 2022.
  bool is_in_density_series = false;
};
using Conditions = std::vector<Condition>;

std::vector<std::vector<std::string>> read_rows(const std::string& path) {
  std::vector<std::vector<std::string>> rows;
  for (const std::string& line : split(trim(replace_all(read_small_file(path), "\r", "")), '\n'))
    rows.push_back(split(line, ','));
  return {rows.begin() + 1, rows.end()};
}

GradeInputs inputs_of(const Layout& layout, const Listener& listener) {
  const Scene scene(layout);
  const Listener::Model& ears = listener.model();
  GradeInputs inputs;
  static_cast<void>(ears.judge(scene, {}, ears.independent_sound(scene, {}), &inputs));
  return inputs;
}

/// What is fitted. Only envelopment has more than the weights.
struct Parameters {
  std::vector<double> weights;
  double scale_of_2023 = 1;
  double half_density_per_s = 0;  ///< n0 of n / (n + n0).
};

double predicted(const Condition& condition, const Parameters& parameters) {
  const double steady = grade_of(
      std::inner_product(condition.terms.begin(), condition.terms.end(), parameters.weights.begin(), 0.0));
  const double scale = condition.absolute_scale ? parameters.scale_of_2023 : 1;
  return steady * scale * density_factor(condition.events_per_s, parameters.half_density_per_s);
}

/// Fits the weights. The scale and n0 are fitted with them as far as the conditions tell them apart, and are
/// otherwise those of `held`.
Parameters fit(const Conditions& conditions, const Parameters& held = {}) {
  constexpr double ridge = 1;  // Squared grades for a squared weight: it only keeps the weights finite.
  std::set<bool> scales;
  std::set<double> densities_per_s;
  for (const Condition& one : conditions) {
    scales.insert(one.absolute_scale);
    if (one.absolute_scale) densities_per_s.insert(one.events_per_s);
  }
  const bool fits_scale = scales.size() > 1;
  const bool fits_density = densities_per_s.size() > 1;

  // The weights are followed by the logarithms of the other two, which keeps those positive.
  const std::size_t weight_count = conditions[0].terms.size();
  const auto parameters_at = [&](std::span<const double> x) {
    Parameters parameters = held;
    parameters.weights.assign(x.begin(), x.begin() + static_cast<std::ptrdiff_t>(weight_count));
    if (fits_scale) parameters.scale_of_2023 = std::exp(x[weight_count]);
    if (fits_density) parameters.half_density_per_s = std::exp(x.back());
    return parameters;
  };
  const Cost cost = [&](std::span<const double> x, std::span<double> /*gradient*/) {
    const Parameters parameters = parameters_at(x);
    double sum = 0;
    for (const double weight : parameters.weights) sum += ridge * square(weight);
    for (const Condition& one : conditions) sum += one.vote * square(predicted(one, parameters) - one.graded);
    return sum;
  };
  std::vector<double> x(weight_count);
  if (fits_scale) x.push_back(0);
  if (fits_density) x.push_back(std::log(*densities_per_s.begin()));
  minimise(cost, x, {.most_evaluations = 5000, .first_step = 0.3, .last_step = 1e-6});
  return parameters_at(x);
}

/// Each condition from a fit without any that share its `key`.
std::vector<double> left_out(const Conditions& all, std::string Condition::*key, const Parameters& of_all) {
  std::map<std::string, Parameters> fits;
  std::vector<double> values;
  for (const Condition& one : all) {
    Conditions others = all;
    std::erase_if(others, [&](const Condition& other) { return other.*key == one.*key; });
    if (!fits.contains(one.*key)) fits[one.*key] = fit(others, of_all);
    values.push_back(predicted(one, fits.at(one.*key)));
  }
  return values;
}

/// The correlation and the rms error. Conditions count by their votes.
std::string errors_of(const Conditions& all, const std::vector<double>& values) {
  const auto mean_of = [&](const std::function<double(double, double)>& term) {
    double sum = 0;
    double votes = 0;
    for (std::size_t i = 0; i < all.size(); votes += all[i++].vote)
      sum += all[i].vote * term(values[i], all[i].graded);
    return sum / votes;
  };
  const double p = mean_of([](double a, double /*b*/) { return a; });
  const double g = mean_of([](double /*a*/, double b) { return b; });
  const double r = mean_of([&](double a, double b) { return (a - p) * (b - g); }) /
                   std::sqrt(mean_of([&](double a, double) { return square(a - p); }) *
                             mean_of([&](double, double b) { return square(b - g); }));
  return fmt::format("{:.3f} {:.1f}", r,
                     std::sqrt(mean_of([](double a, double b) { return square(a - b); })));
}

/// The same conditions, of which only those of the series over the density have a vote.
Conditions only_density_series(Conditions all) {
  for (Condition& one : all) one.vote = one.is_in_density_series ? 1 : 0;
  return all;
}

/// Each of the series' medians beside the fit to all conditions.
app::Plot density_plot(const Conditions& all, const Parameters& parameters) {
  constexpr double sparsest_per_s = 5;
  constexpr double densest_per_s = 2000;
  constexpr int curve_points = 50;
  app::Plot plot{"Envelopment by density",
                 {"grains a second", sparsest_per_s, densest_per_s, true},
                 {"the listeners' median", -3, 103}};
  std::map<std::string, Conditions> by_layout;
  for (const Condition& one : all) {
    if (one.is_in_density_series) by_layout[one.layout].push_back(one);
  }
  int colour = 0;
  for (const auto& [layout, conditions] : by_layout) {
    app::Path medians;
    for (const Condition& one : conditions) medians.push_back({one.events_per_s, one.graded});
    app::Path curve;
    Condition along = conditions.front();
    for (int i = 0; i <= curve_points; ++i) {
      along.events_per_s = plot.x.value_at(1.0 * i / curve_points);
      curve.push_back({along.events_per_s, predicted(along, parameters)});
    }
    plot.series.push_back({"", {curve}, {app::series_colour(colour), 1.5}});
    plot.series.push_back(
        {layout == "L1" ? "ring" : "dome", {medians}, {app::series_colour(colour), 2.6}, app::Mark::dots});
    ++colour;
  }
  return plot;
}

app::Plot scatter(const std::string& title, const Conditions& all, const std::vector<double>& values) {
  app::Plot plot{title, {"predicted, with its layout left out", -3, 103}, {"the listeners' median", -3, 103}};
  plot.equal_scales = true;
  plot.series.push_back({"", {{{0, 0}, {100, 100}}}, {app::grey, 1, app::Dash::dashed}});
  std::map<std::string, app::Path> points;
  for (std::size_t i = 0; i < all.size(); ++i)
    points[all[i].experiment].push_back({values[i], all[i].graded});
  for (const auto& [experiment, path] : points)
    plot.series.push_back({"experiment " + experiment,
                           {path},
                           {app::series_colour(experiment == "2022"    ? 0
                                               : experiment == "2023a" ? 1
                                                                       : 2),
                            2.6},
                           app::Mark::dots});
  return plot;
}

double number_in(const std::string& cell) { return parse_number(cell).value(); }

/// A signal's description ends in "every 5 ms", unless it is steady.
double events_per_s_of(const std::string& signal) {
  const std::vector<std::string> words = split_words(signal);
  const auto every = std::find(words.begin(), words.end(), "every");
  return every == words.end() ? HUGE_VAL : 1000 / number_in(*std::next(every));
}

/// The series over the density is part of the first experiment of 2023, and a few of its rows stand in both
/// tables.
void add_density_series(const std::string& folder, Conditions& conditions) {
  const std::string grain_ms_of_other_table = "250";
  for (const auto& row : read_rows(folder + "/sparse.csv")) {
    const Condition added{.layout = row[0],
                          .band = "broad",
                          .experiment = "2023a",
                          .events_per_s = 1000 / number_in(row[2]),
                          .graded = number_in(row[4]),
                          .absolute_scale = true,
                          .is_in_density_series = true};
    const auto same = std::find_if(conditions.begin(), conditions.end(), [&](const Condition& one) {
      return row[1] == grain_ms_of_other_table && !one.is_in_density_series &&
             one.experiment == added.experiment && one.layout == added.layout && one.band == added.band &&
             one.events_per_s == added.events_per_s && one.graded == added.graded;
    });
    if (same == conditions.end()) {
      conditions.push_back(added);
    } else {
      same->is_in_density_series = true;
    }
  }
}

/// By attribute, and still without their terms and votes.
std::map<std::string, Conditions> read_conditions(const std::string& folder) {
  std::map<std::string, Conditions> conditions;
  for (const auto& row : read_rows(folder + "/grades.csv")) {
    const bool is_envelopment = row[4] == "envelopment";
    conditions[row[4]].push_back({.layout = row[1],
                                  .band = row[2],
                                  .experiment = row[0],
                                  .events_per_s = is_envelopment ? events_per_s_of(row[3]) : HUGE_VAL,
                                  .graded = number_in(row[6]),
                                  .absolute_scale = is_envelopment && row[0] != "2022"});
  }
  add_density_series(folder, conditions.at("envelopment"));
  return conditions;
}

/// Returns the largest of each bounded input.
std::array<double, bounded_input_count> add_terms(const std::string& folder,
                                                  std::map<std::string, Conditions>& conditions) {
  std::map<std::string, Layout> layouts;
  for (const auto& row : read_rows(folder + "/layouts.csv"))
    layouts[row[0]].loudspeakers.push_back(
        {.position_m = unit_vector(number_in(row[1]), number_in(row[2])), .gain = number_in(row[3])});
  const Listener broad(Head::kemar(), {.yaw_deg = 0});
  const Listener low(broad.head(), {.yaw_deg = 0, .high_hz = tests_low_pass_hz});

  std::array<double, bounded_input_count> largest{};
  const auto as_vector = [](const auto& terms) { return std::vector<double>(terms.begin(), terms.end()); };
  for (auto& [attribute, all] : conditions) {
    for (Condition& one : all) {
      const GradeInputs inputs = inputs_of(layouts.at(one.layout), one.band == "low" ? low : broad);
      const auto bounded = bounded_inputs(inputs);
      std::transform(bounded.begin(), bounded.end(), largest.begin(), largest.begin(),
                     [](double a, double b) { return std::max(a, b); });
      one.terms = attribute == "envelopment" ? as_vector(envelopment_terms(inputs))
                                             : as_vector(engulfment_terms(inputs));
    }
  }
  return largest;
}

Conditions with_votes(Conditions all) {
  for (Condition& one : all) {
    const auto repeats = std::count_if(all.begin(), all.end(), [&](const Condition& other) {
      return other.layout == one.layout && other.band == one.band && other.events_per_s == one.events_per_s;
    });
    one.vote = 1 / static_cast<double>(repeats);
  }
  return all;
}

void fit_and_write(const std::string& folder, const std::string& output, const std::string& picture) {
  std::map<std::string, Conditions> conditions = read_conditions(folder);
  const auto largest = add_terms(folder, conditions);
  std::string text =
      "# Written by dsfs-fit-grades, from the grades of Riedel and Zotter (2022) and of Riedel, Frank and "
      "Zotter (2023).\n"
      "# Errors are r and rms, with one layout or one experiment left out.\n";
  const Conditions envelopment = with_votes(conditions.at("envelopment"));
  const Parameters parameters = fit(envelopment);
  const std::vector<double> by_layout = left_out(envelopment, &Condition::layout, parameters);
  text += fmt::format("envelopment {:.3f}\n", fmt::join(parameters.weights, " "));
  text += fmt::format("scale_of_2023 {:.3f}\n", parameters.scale_of_2023);
  text += fmt::format("half_density_per_s {:.1f}\n", parameters.half_density_per_s);
  text += fmt::format("envelopment_errors {}\n", errors_of(envelopment, by_layout));
  text += fmt::format("envelopment_errors_by_experiment {}\n",
                      errors_of(envelopment, left_out(envelopment, &Condition::experiment, parameters)));
  text += fmt::format("density_series_errors {}\n", errors_of(only_density_series(envelopment), by_layout));

  const Conditions engulfment = with_votes(conditions.at("engulfment"));
  const std::vector<double> engulfment_by_layout = left_out(engulfment, &Condition::layout, {});
  text += fmt::format("engulfment {:.3f}\n", fmt::join(fit(engulfment).weights, " "));
  text += fmt::format("engulfment_errors {}\n", errors_of(engulfment, engulfment_by_layout));

  const app::Figure figure{
      "grades",
      {scatter("Envelopment", envelopment, by_layout),
       scatter("Engulfment", engulfment, engulfment_by_layout), density_plot(envelopment, parameters)},
      3};
  OutputFiles files;
  files.write(output, text + fmt::format("largest {:.3f}\n", fmt::join(largest, " ")));
  files.write(picture, app::render_figure(figure, "png"));
  files.commit();
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 4) throw dsfs::InputError("usage: dsfs-fit-grades GRADES_FOLDER OUTPUT.txt FIGURE.png");
  fit_and_write(argv[1], argv[2], argv[3]);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
