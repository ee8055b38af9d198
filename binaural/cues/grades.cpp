#include "binaural/cues/grades.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <complex>
#include <map>
#include <numeric>

#include "libdsfs/embedded.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

/// Where the tests' low-passed noise ends.
constexpr double low_pass_hz = 1800;

template <std::size_t Count>
double weighted(const std::array<double, Count>& terms, const std::vector<double>& weights) {
  return std::inner_product(terms.begin(), terms.end(), weights.begin(), 0.0);
}

}  // namespace

Spread spread_of(std::span<const Arrival> arrivals, std::size_t direct) {
  Spread sums;
  std::array<std::complex<double>, 4> harmonics{};
  double power = 1e-200;
  for (std::size_t i = 0; i < arrivals.size(); ++i) {
    const Arrival& arrival = arrivals[i];
    const Vec3 u = arrival.direction;
    power += arrival.power;
    // Over the sphere, sin^2 has the mean 1/3, the sine's positive part 1/4, and the cosine pi/4.
    sums.around +=
        arrival.power * (arrival.diffuse ? pi / 4 : std::sqrt(static_cast<float>(square(u.x) + square(u.y))));
    sums.off_horizon += arrival.power * (arrival.diffuse ? 1.0 / 3 : square(u.z));
    sums.above += arrival.power * (arrival.diffuse ? 0.25 : std::max(u.z, 0.0));
    (i < direct ? sums.below : sums.from_room) += arrival.power * (i < direct ? std::max(-u.z, 0.0) : 1);
    std::complex<double> term = arrival.power;
    for (auto& harmonic : harmonics) harmonic += term *= std::complex(u.x, u.y);
  }
  const auto squared_size = [](std::complex<double> z) { return square(z.real()) + square(z.imag()); };
  for (auto& harmonic : harmonics) sums.concentration += squared_size(harmonic /= power);
  return {sums.off_horizon / power,
          sums.above / power,
          sums.below / power,
          std::sqrt(squared_size(harmonics[1])),
          std::sqrt(sums.concentration),
          sums.from_room / power,
          sums.around / power - squared_size(harmonics[0])};
}

double brightness_of(const std::vector<Band>& bands) {
  const auto high_share = [](const std::vector<Band>& some) {
    return static_cast<double>(std::count_if(some.begin(), some.end(),
                                             [](const Band& band) { return band.centre_hz > low_pass_hz; })) /
           static_cast<double>(some.size());
  };
  static const double broadband =
      high_share(make_bands(ListenerSettings{}.low_hz, ListenerSettings{}.high_hz));
  return std::min(1.0, high_share(bands) / broadband);
}

GradeInputs grade_inputs(const Poses::Judged& judged, std::span<const PoseCues> poses, const Spread& spread,
                         double brightness) {
  float rms_sum_db = 0;
  for (const int pose : {judged.before, judged.pose, judged.after}) rms_sum_db += poses[pose].ild_rms_db;
  return {poses[judged.pose].ic, rms_sum_db / 3, spread, brightness};
}

// Listeners locate single loudspeakers by their high frequencies, so concentration counts only with those.
std::array<double, 6> envelopment_terms(const GradeInputs& inputs) {
  return {1,
          inputs.ic,
          std::log(static_cast<float>(1 + inputs.ild_rms_db)),
          inputs.spread.off_horizon,
          inputs.spread.on_one_axis,
          inputs.brightness * inputs.spread.concentration};
}

// Only high frequencies tell how high a sound is, and only an incoherent one covers the listener.
std::array<double, 4> engulfment_terms(const GradeInputs& inputs) {
  return {1, inputs.spread.around, inputs.brightness * (inputs.spread.above - 0.5),
          inputs.spread.above * (1 - inputs.ic)};
}

std::array<double, 5> bounded_inputs(const GradeInputs& inputs) {
  return {inputs.ild_rms_db, inputs.spread.on_one_axis, inputs.spread.concentration, inputs.spread.below,
          inputs.spread.from_room};
}

const GradeFit& fitted_grades() {
  static const GradeFit fit = [] {
    std::map<std::string, std::vector<double>> values;
    for (const std::string& line : split(embedded_data("data/grades.txt"), '\n')) {
      const auto words = split_words(line);
      for (std::size_t i = 1; i < words.size() && words[0] != "#"; ++i)
        values[words[0]].push_back(parse_number(words[i]).value());
    }
    return GradeFit{values.at("envelopment"), values.at("engulfment"), values.at("envelopment_errors").at(1),
                    values.at("engulfment_errors").at(1), values.at("largest")};
  }();
  return fit;
}

template <class Result>
void grade_seat(const Poses& plan, std::span<const PoseCues> poses, const Spread& spread, double brightness,
                Result& result) {
  const GradeFit& fit = fitted_grades();
  double lowest = HUGE_VAL;
  GradeInputs worst{.ic = -1};
  GradeInputs most_coherent{.spread = spread, .brightness = brightness};
  for (const Poses::Judged& judged : plan.judged()) {
    const GradeInputs inputs = grade_inputs(judged, poses, spread, brightness);
    // The grade falls with both cues, so this pose cannot be the lowest.
    if (inputs.ic <= worst.ic && inputs.ild_rms_db <= worst.ild_rms_db) continue;
    if (const double terms = weighted(envelopment_terms(inputs), fit.envelopment); terms < lowest) {
      lowest = terms;
      worst = inputs;
    }
    most_coherent.ic = std::max(most_coherent.ic, inputs.ic);
  }
  result.envelopment = grade_of(lowest);
  // It depends on the pose only through IC, and falls with that.
  result.engulfment = grade_of(weighted(engulfment_terms(most_coherent), fit.engulfment));
}
template void grade_seat(const Poses&, std::span<const PoseCues>, const Spread&, double, Seat&);
template void grade_seat(const Poses&, std::span<const PoseCues>, const Spread&, double, MapPoint&);

std::span<const std::pair<float MapPoint::*, double MapSummary::*>> averaged_values() {
  static constexpr std::array values{std::pair{&MapPoint::envelopment, &MapSummary::mean_envelopment},
                                     std::pair{&MapPoint::engulfment, &MapSummary::mean_engulfment}};
  return values;
}

Warnings check_grades(std::span<const GradeInputs> seats, const std::vector<Band>& bands) {
  // How far each input may pass the tests' largest, and what it then means.
  constexpr std::array margins{
      std::pair{1.0, "the ILD is larger than in any test"},
      std::pair{0.1, "the sound lies more on one axis than in any test"},
      std::pair{0.1, "the sound comes from fewer directions than in any test"},
      std::pair{0.2, "much of the sound comes from below, which no test had"},
      std::pair{0.5, "the room gives most of the power, and no test varied the room"}};
  std::vector<std::string> reasons;
  for (std::size_t i = margins.size(); i-- > 0;) {
    const auto outside = std::count_if(seats.begin(), seats.end(), [&](const GradeInputs& seat) {
      return bounded_inputs(seat)[i] > fitted_grades().largest[i] + margins[i].first;
    });
    if (3 * outside > std::ssize(seats)) reasons.emplace_back(margins[i].second);
  }
  if (bands.front().centre_hz > low_pass_hz / 3 || bands.back().centre_hz < low_pass_hz / 2)
    reasons.emplace_back("the bands are fewer than in any test");
  if (reasons.empty()) return {};
  return {{code_of(WarningCode::envelopment_extrapolated),
           fmt::format("the grades stand outside their listening tests: {}. Rely on IC and ILD instead",
                       join(reasons, "; "))}};
}

Warnings without_envelopment(Warnings warnings) {
  std::erase_if(warnings, [](const Warning& warning) {
    return warning.code == code_of(WarningCode::envelopment_extrapolated);
  });
  return warnings;
}

}  // namespace dsfs::detail
