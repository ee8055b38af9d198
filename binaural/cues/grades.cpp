#include "binaural/cues/grades.hpp"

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

template <std::size_t Count>
double weighted(const std::array<double, Count>& terms, const std::vector<double>& weights) {
  return std::inner_product(terms.begin(), terms.end(), weights.begin(), 0.0);
}

}  // namespace

inline void SpreadSums::add(const Arrival& arrival) {
  const Vec3 u = arrival.direction;
  power_ += arrival.power;
  // Over the sphere, sin^2 has the mean 1/3, the sine's positive part 1/4, and the cosine pi/4.
  around_ +=
      arrival.power * (arrival.diffuse ? pi / 4 : std::sqrt(static_cast<float>(square(u.x) + square(u.y))));
  off_horizon_ += arrival.power * (arrival.diffuse ? 1.0 / 3 : square(u.z));
  above_ += arrival.power * (arrival.diffuse ? 0.25 : std::max(u.z, 0.0));
  std::complex<double> term = arrival.power;
  for (auto& harmonic : harmonics_) {
    term *= std::complex(u.x, u.y);
    harmonic += term;
  }
}

// These two work on a local copy, which stays in registers.
SpreadSums SpreadSums::of_direct(std::span<const Arrival> direct) {
  SpreadSums sums;
  for (const Arrival& arrival : direct) {
    sums.add(arrival);
    sums.below_ += arrival.power * std::max(-arrival.direction.z, 0.0);
  }
  return {sums};
}

void SpreadSums::add_indirect(const Arrivals& arrivals) {
  SpreadSums sums = *this;
  arrivals.for_each_indirect([&](const Arrival& arrival) {
    sums.add(arrival);
    sums.from_room_ += arrival.power;
  });
  *this = sums;
}

void SpreadSums::add(const SpreadSums& other, double weight) {
  for (const auto sum : {&SpreadSums::power_, &SpreadSums::around_, &SpreadSums::off_horizon_,
                         &SpreadSums::above_, &SpreadSums::below_, &SpreadSums::from_room_})
    this->*sum += weight * other.*sum;
  for (std::size_t k = 0; k < harmonics_.size(); ++k) harmonics_[k] += weight * other.harmonics_[k];
}

Spread SpreadSums::spread() const {
  const double scale = 1 / power_;
  std::array<double, 4> squares{};
  for (std::size_t k = 0; k < squares.size(); ++k)
    squares[k] = square(scale * harmonics_[k].real()) + square(scale * harmonics_[k].imag());
  return {scale * off_horizon_,
          scale * above_,
          scale * below_,
          std::sqrt(squares[1]),
          std::sqrt(std::accumulate(squares.begin(), squares.end(), 0.0)),
          from_room_ / power_,
          scale * around_ - squares[0],
          power_};
}

double brightness_of(const std::vector<Band>& bands) {
  const auto high_share = [](const std::vector<Band>& some) {
    return static_cast<double>(
               std::count_if(some.begin(), some.end(),
                             [](const Band& band) { return band.centre_hz > tests_low_pass_hz; })) /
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

std::array<double, bounded_input_count> bounded_inputs(const GradeInputs& inputs) {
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
    return GradeFit{values.at("envelopment"), values.at("engulfment"),
                    values.at("envelopment_errors_by_experiment").at(1), values.at("largest"),
                    values.at("half_density_per_s").at(0)};
  }();
  return fit;
}

double weighted_envelopment(const GradeInputs& inputs) {
  return weighted(envelopment_terms(inputs), fitted_grades().envelopment);
}

std::pair<Poses::Judged, double> least_enveloping(const Poses& plan, const Heard& heard, double brightness) {
  std::pair lowest{plan.judged().front(), HUGE_VAL};
  GradeInputs worst{.ic = -1};
  for (const Poses::Judged& judged : plan.judged()) {
    const GradeInputs inputs = grade_inputs(judged, heard.poses, heard.spread, brightness);
    // The grade falls with both cues, so this pose cannot be the lowest.
    if (inputs.ic <= worst.ic && inputs.ild_rms_db <= worst.ild_rms_db) continue;
    if (const double terms = weighted_envelopment(inputs); terms < lowest.second) {
      lowest = {judged, terms};
      worst = inputs;
    }
  }
  return lowest;
}

template <class Result>
void grade_seat(const Poses& plan, const Heard& whole, const Heard* direct, double brightness,
                double density_factor, Result& result) {
  result.envelopment = density_factor * grade_of(least_enveloping(plan, whole, brightness).second);
  // Engulfment depends on the pose only through IC, and falls with that.
  GradeInputs most_coherent{.spread = whole.spread, .brightness = brightness};
  for (const Poses::Judged& judged : plan.judged())
    most_coherent.ic = std::max<double>(most_coherent.ic, whole.poses[judged.pose].ic);
  result.engulfment = grade_of(weighted(engulfment_terms(most_coherent), fitted_grades().engulfment));

  const double share = std::max(0.0, 1 - whole.spread.from_room);
  result.direct_share = share;
  result.direct_envelopment = result.envelopment;
  // Silence has no IC and no ILD, and would get the best grade.
  if (direct != nullptr)
    result.direct_envelopment =
        share < 1e-12 ? 0 : density_factor * grade_of(least_enveloping(plan, *direct, brightness).second);
}

template void grade_seat(const Poses&, const Heard&, const Heard*, double, double, Seat&);
template void grade_seat(const Poses&, const Heard&, const Heard*, double, double, MapPoint&);

std::span<const std::pair<float MapPoint::*, double MapSummary::*>> averaged_values() {
  static constexpr std::array values{
      std::pair{&MapPoint::envelopment, &MapSummary::mean_envelopment},
      std::pair{&MapPoint::engulfment, &MapSummary::mean_engulfment},
      std::pair{&MapPoint::direct_envelopment, &MapSummary::mean_direct_envelopment},
      std::pair{&MapPoint::direct_share, &MapSummary::mean_direct_share}};
  return values;
}

std::optional<double> envelopment_error(const Warnings& warnings) {
  if (has_warning(warnings, WarningCode::envelopment_extrapolated)) return std::nullopt;
  return fitted_grades().envelopment_rms;
}

Warnings without_envelopment(Warnings warnings) {
  for (const WarningCode code : {WarningCode::envelopment_extrapolated, WarningCode::density_unchecked,
                                 WarningCode::density_unknown, WarningCode::balance_changes})
    remove_warnings(warnings, code);
  return warnings;
}

}  // namespace dsfs::detail
