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
#include <span>

#include "apps/study/plot/plot.hpp"
#include "binaural/cues/listener_model.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/minimise.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"

namespace {

using namespace dsfs;
using namespace dsfs::detail;

/// One layout and band in one experiment. Its repeats share one vote.
struct Condition {
  std::string layout;
  std::string experiment;
  std::vector<double> terms;
  double graded = 0;
  double vote = 1;
  bool absolute_scale = false;  ///< That of 2023, which is lower than the similarity of 2022.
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

/// The weights, and then the factor between the scales if the conditions have both.
double predicted(const Condition& condition, std::span<const double> parameters) {
  const double grade =
      grade_of(std::inner_product(condition.terms.begin(), condition.terms.end(), parameters.begin(), 0.0));
  return condition.absolute_scale ? grade * parameters.back() : grade;
}

std::vector<double> fit(const Conditions& conditions, bool two_scales) {
  constexpr double usual_factor = 0.88;  // It holds only where one experiment cannot tell.
  constexpr double ridge = 1;  // Squared grades for a squared weight: it only keeps the weights finite.
  std::vector<double> parameters(conditions[0].terms.size());
  if (two_scales) parameters.push_back(usual_factor);
  const bool knows_factor = std::any_of(conditions.begin(), conditions.end(), [&](const Condition& one) {
    return one.absolute_scale != conditions[0].absolute_scale;
  });
  const Cost cost = [&](std::span<const double> x, std::span<double> /*gradient*/) {
    double sum = two_scales && !knows_factor ? 1e5 * square(x.back() - usual_factor) : 0;
    for (const double weight : x.first(conditions[0].terms.size())) sum += ridge * square(weight);
    for (const Condition& one : conditions) sum += one.vote * square(predicted(one, x) - one.graded);
    return sum;
  };
  minimise(cost, parameters, {.most_evaluations = 5000, .first_step = 0.3, .last_step = 1e-6});
  return parameters;
}

/// Each condition from a fit without any that share its `key`.
std::vector<double> left_out(const Conditions& all, std::string Condition::*key, bool two_scales) {
  std::map<std::string, std::vector<double>> fits;
  std::vector<double> values;
  for (const Condition& one : all) {
    Conditions others = all;
    std::erase_if(others, [&](const Condition& other) { return other.*key == one.*key; });
    if (!fits.contains(one.*key)) fits[one.*key] = fit(others, two_scales);
    values.push_back(predicted(one, fits.at(one.*key)));
  }
  return values;
}

/// The correlation and the rms error.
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

/// By attribute.
std::map<std::string, Conditions> read_conditions(const std::string& folder, std::array<double, 5>& largest) {
  std::map<std::string, Layout> layouts;
  const auto number = [](const std::string& cell) { return parse_number(cell).value(); };
  for (const auto& row : read_rows(folder + "/layouts.csv"))
    layouts[row[0]].loudspeakers.push_back(
        {.position_m = unit_vector(number(row[1]), number(row[2])), .gain = number(row[3])});
  const Listener broad(Head::kemar(), {.yaw_deg = 0});
  const Listener low(broad.head(), {.yaw_deg = 0, .high_hz = 1800});

  const auto rows = read_rows(folder + "/grades.csv");
  std::map<std::string, Conditions> conditions;
  for (const auto& row : rows) {
    const GradeInputs inputs = inputs_of(layouts.at(row[1]), row[2] == "low" ? low : broad);
    const auto bounded = bounded_inputs(inputs);
    std::transform(bounded.begin(), bounded.end(), largest.begin(), largest.begin(),
                   [](double a, double b) { return std::max(a, b); });
    const auto repeats = std::count_if(rows.begin(), rows.end(), [&](const auto& other) {
      return other[1] == row[1] && other[2] == row[2] && other[4] == row[4];
    });
    const auto as_vector = [](const auto& terms) { return std::vector<double>(terms.begin(), terms.end()); };
    const bool enveloping = row[4] == "envelopment";
    conditions[row[4]].push_back(
        {row[1], row[0],
         enveloping ? as_vector(envelopment_terms(inputs)) : as_vector(engulfment_terms(inputs)),
         number(row[6]), 1 / static_cast<double>(repeats), enveloping && row[0] != "2022"});
  }
  return conditions;
}

void fit_and_write(const std::string& folder, const std::string& output, const std::string& picture) {
  std::array<double, 5> largest{};
  const auto conditions = read_conditions(folder, largest);
  std::string text =
      "# Written by dsfs-fit-grades, from the grades of Riedel and Zotter (2022) and of Riedel, Frank and "
      "Zotter (2023).\n"
      "# Errors are r and rms, with one layout or one experiment left out.\n";
  app::Figure figure{"grades", {}, 2};
  for (const std::string name : {"envelopment", "engulfment"}) {
    const Conditions& all = conditions.at(name);
    const bool two_scales = name == "envelopment";
    const std::vector<double> parameters = fit(all, two_scales);
    const std::vector<double> by_layout = left_out(all, &Condition::layout, two_scales);
    text += fmt::format("{0} {1:.3f}\n{0}_errors {2}\n", name,
                        fmt::join(std::span(parameters).first(all[0].terms.size()), " "),
                        errors_of(all, by_layout));
    if (two_scales)
      text += fmt::format("scale_of_2023 {:.3f}\n{}_errors_by_experiment {}\n", parameters.back(), name,
                          errors_of(all, left_out(all, &Condition::experiment, true)));
    figure.plots.push_back(scatter(two_scales ? "Envelopment" : "Engulfment", all, by_layout));
  }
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
