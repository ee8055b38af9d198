// Fits the envelopment grade to listeners' medians: dsfs-fit-envelopment DATA_FOLDER HEAD.sofa OUTPUT
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "binaural/cues/listener_model.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/table.hpp"
#include "libdsfs/math/minimise.hpp"
#include "libdsfs/math/vector.hpp"

namespace {

using namespace dsfs;
using namespace dsfs::detail;
using Record = std::map<std::string, double>;

std::vector<Record> read_records(const std::string& path) {
  const Table table = read_table(read_small_file(path), path, 100'000, [](const Cells& cells) {
    return cells.size() > 1 && cells[0] == "condition";
  });
  if (!table.header) throw InputError(path + ": its header must start with 'condition'");
  std::vector<Record> records;
  for (const TableRow& row : table.rows) {
    Record& record = records.emplace_back();
    for (std::size_t i = 0; i < row.cells.size(); ++i)
      record[table.header->cells.at(i)] =
          read_number(row.cells[i], fmt::format("{}, line {}", path, row.line), {-1e6, 1e6});
  }
  return records;
}

struct Condition {
  Record grades;
  EnvelopmentInputs inputs;
};
using Conditions = std::vector<Condition>;

/// The listeners faced the front, and the gains are those at their seat.
Conditions listen(const std::string& folder, const Head& head) {
  const Listener listener(head, {.yaw_deg = 0});
  const std::vector<Record> waves = read_records(folder + "/conditions.csv");
  Conditions conditions;
  for (const Record& grades : read_records(folder + "/grades.csv")) {
    std::vector<Arrival> arrivals;
    for (const Record& wave : waves) {
      if (wave.at("condition") == grades.at("condition"))
        arrivals.push_back({unit_vector(wave.at("azimuth_deg")), square(wave.at("gain"))});
    }
    Seat seat;
    const auto spectra_at = [&](double yaw_deg) { return listener.model().spectra_of(arrivals, 1, yaw_deg); };
    conditions.push_back({grades, listener.model().judge(spectra_at, seat)});
  }
  return conditions;
}

/// Least squares. The bound keeps the grade from rising with either cue.
EnvelopmentModel fit(const Conditions& conditions) {
  const Cost squared_error = [&](std::span<const double> x, std::span<double> /*gradient*/) {
    double sum = 0;
    for (const Condition& one : conditions)
      sum += square(EnvelopmentModel{x[0], x[1], x[2]}.grade(one.inputs) - one.grades.at("white_median"));
    return sum;
  };
  std::array x{2.0, 2.0, 1.0};
  minimise(squared_error, x,
           {.low = 0, .high = 100, .most_evaluations = 5000, .first_step = 0.5, .last_step = 1e-8});
  return {x[0], x[1], x[2]};
}

/// Each grade from a fit to the conditions that differ in `column`.
std::vector<double> predict_left_out(const Conditions& conditions, const std::string& column) {
  std::vector<double> grades;
  for (const Condition& one : conditions) {
    Conditions others = conditions;
    std::erase_if(others,
                  [&](const Condition& other) { return other.grades.at(column) == one.grades.at(column); });
    grades.push_back(fit(others).grade(one.inputs));
  }
  return grades;
}

std::vector<double> predict(const EnvelopmentModel& model, const Conditions& conditions) {
  std::vector<double> grades(conditions.size());
  std::transform(conditions.begin(), conditions.end(), grades.begin(),
                 [&](const Condition& one) { return model.grade(one.inputs); });
  return grades;
}

/// Pearson's r and the rms error.
std::string score(const std::string& name, const std::vector<double>& predicted, const Conditions& conditions,
                  const std::string& column = "white_median") {
  std::vector<double> given(conditions.size());
  std::transform(conditions.begin(), conditions.end(), given.begin(),
                 [&](const Condition& one) { return one.grades.at(column); });
  const auto covariance = [](const std::vector<double>& a, const std::vector<double>& b) {
    double sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i) sum += (a[i] - mean(a)) * (b[i] - mean(b));
    return sum / static_cast<double>(a.size());
  };
  const double both = covariance(predicted, given);
  const double variances[] = {covariance(predicted, predicted), covariance(given, given)};
  return fmt::format(
      "{0}_r {1:.3f}\n{0}_rms {2:.1f}\n", name, both / std::sqrt(variances[0] * variances[1]),
      std::sqrt(variances[0] + variances[1] - 2 * both + square(mean(predicted) - mean(given))));
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 4) throw InputError("usage: dsfs-fit-envelopment DATA_FOLDER HEAD.sofa OUTPUT");
  const std::string folder = argv[1];
  const Conditions conditions = listen(folder, Head::from_sofa(argv[2]));
  const EnvelopmentModel model = fit(conditions);
  const std::string text = fmt::format(
      "# Written by dsfs-fit-envelopment, from the grades of Riedel and Zotter's 24 listeners (JASA Express "
      "Letters, 2022).\n"
      "offset {:.3f}\nper_ic {:.3f}\nper_ild_db {:.3f}\n{}{}{}{}",
      model.offset, model.per_ic, model.per_ild_db,
      score("condition_left_out", predict_left_out(conditions, "condition"), conditions),
      score("count_left_out", predict_left_out(conditions, "loudspeakers"), conditions),
      score("low_pass", predict(model, conditions), conditions, "lowpass_median"),
      score("kemar", predict(model, listen(folder, Head::kemar())), conditions));
  OutputFiles files({argv[2], folder + "/conditions.csv", folder + "/grades.csv"});
  files.write(argv[3], text);
  files.commit();
  fmt::print("{}", text);
} catch (const std::exception& error) {
  std::fprintf(stderr, "dsfs-fit-envelopment: %s\n", error.what());
  return 1;
}
