#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <span>

#include "binaural/cues/bands.hpp"
#include "binaural/cues/poses.hpp"
#include "binaural/cues/verdict.hpp"
#include "libdsfs/scene/arrivals.hpp"

// Listeners' grades, as logistic functions of a few terms. docs/accuracy.md has their data and their errors.

namespace dsfs::detail {

/// How a seat's power is spread over the directions of the room, whichever way the head is turned.
struct Spread {
  double off_horizon = 0;  ///< The power's mean of sin^2(elevation).
  double above = 0;        ///< Its mean of sin(elevation), where that is positive.
  double below = 0;        ///< The same downwards, of the direct sound alone.
  double on_one_axis = 0;  ///< The size of its second circular harmonic.
  double concentration =
      0;  ///< The root of the summed squares of its harmonics 1 to 4: 0 on a ring, 2 for one wave.
  double from_room = 0;  ///< The share of the reflections and the diffuse field.
  /// The mean of cos(elevation), less the first harmonic's square: 1 on a ring, and near 0 for one wave.
  double around = 0;
  double power = 0;  ///< Of all arrivals, and never quite 0.
};

/// What a Spread follows from. It is linear in the arrivals' powers.
class SpreadSums {
 public:
  static SpreadSums of_direct(std::span<const Arrival> direct);
  void add_indirect(const Arrivals& arrivals);
  void add(const SpreadSums& other, double weight);
  [[nodiscard]] double power() const { return power_; }
  [[nodiscard]] Spread spread() const;

 private:
  void add(const Arrival& arrival);

  double power_ = 1e-200;
  double around_ = 0;
  double off_horizon_ = 0;
  double above_ = 0;
  double below_ = 0;
  double from_room_ = 0;
  std::array<std::complex<double>, 4> harmonics_{};
};

/// Where the low-passed noise of the listening tests ends.
inline constexpr double tests_low_pass_hz = 1800;

/// 0 for the low-passed noise of the listening tests, and 1 for their broadband noise.
double brightness_of(const std::vector<Band>& bands);

struct GradeInputs {
  double ic = 0;
  double ild_rms_db = 0;  ///< Over the bands; the mean at the pose and 30 degrees to both sides.
  Spread spread;
  double brightness = 1;
};

GradeInputs grade_inputs(const Poses::Judged& judged, std::span<const PoseCues> poses, const Spread& spread,
                         double brightness);

std::array<double, 6> envelopment_terms(const GradeInputs& inputs);
std::array<double, 4> engulfment_terms(const GradeInputs& inputs);

inline constexpr std::size_t bounded_input_count = 5;
/// The inputs whose range the listening tests bound.
std::array<double, bounded_input_count> bounded_inputs(const GradeInputs& inputs);

/// What dsfs-fit-grades wrote to data/grades.txt.
struct GradeFit {
  std::vector<double> envelopment;  ///< A weight for each term.
  std::vector<double> engulfment;
  /// With a whole experiment left out, which is what to expect for a new layout. Engulfment has only one
  /// experiment.
  double envelopment_rms = 0;
  std::vector<double> largest;    ///< Of each bounded input.
  double half_density_per_s = 0;  ///< So many events a second keep half of the steady envelopment.
};
const GradeFit& fitted_grades();

/// The sum of envelopment's terms, with the fitted weights.
double weighted_envelopment(const GradeInputs& inputs);
/// From 0 to 100.
inline double grade_of(double weighted_terms) { return 100 / (1 + std::exp(-weighted_terms)); }

/// All of a seat's sound, or its direct part.
struct Heard {
  std::span<const PoseCues> poses;
  Spread spread;
};

/// The judged pose with the lowest envelopment, and the weighted terms of that grade.
std::pair<Poses::Judged, double> least_enveloping(const Poses& plan, const Heard& heard, double brightness);

/// Sets a Seat's or a MapPoint's grades and its direct share. Without a room, `direct` is null. Both
/// envelopments are multiplied by the scene's density factor.
template <class Result>
void grade_seat(const Poses& plan, const Heard& whole, const Heard* direct, double brightness,
                double density_factor, Result& result);

/// The values whose mean over the audience a map's summary holds.
std::span<const std::pair<float MapPoint::*, double MapSummary::*>> averaged_values();

/// The rms error to expect of an envelopment grade. Nothing if one of the warnings says that it is
/// extrapolated.
std::optional<double> envelopment_error(const Warnings& warnings);

/// For results that do not show the grades.
Warnings without_envelopment(Warnings warnings);

}  // namespace dsfs::detail
