#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "binaural/cues/bounds.hpp"
#include "dsfs/listener.hpp"

// When a seat is sweet, and when it is enveloped. No other file compares a cue or a grade with its threshold.
namespace dsfs::detail {

/// The loudspeakers count as playing one signal, which envelops nobody, if the largest eigenvalue of their
/// feeds' covariance holds over this share of their power.
inline constexpr double most_power_in_one_signal = 0.9;

inline constexpr double best_grade = 100;

/// Which way a share's range moves all thresholds by the model's own error.
enum class Leniency { against_seat = -1, none = 0, for_seat = 1 };

/// A seat's values, each scaled so that it passes up to 1.
struct Exceedance {
  double ic;
  double ild;
  double direct_envelopment;

  /// It is 1 on the edge of the enveloped area, and less inside.
  [[nodiscard]] double worst() const { return std::max({ic, ild, direct_envelopment}); }
};

/// One listener's thresholds. Every function takes an ILD with or without its sign.
class Verdict {
 public:
  explicit Verdict(const ListenerSettings& listener, Leniency leniency = Leniency::none);

  [[nodiscard]] double most_ic() const { return most_ic_; }
  [[nodiscard]] double most_ild_db() const { return most_ild_db_; }
  [[nodiscard]] double least_envelopment() const { return least_envelopment_; }

  [[nodiscard]] bool ic_passes(double ic) const { return ic <= most_ic_; }
  [[nodiscard]] bool ild_passes(double ild_db) const { return std::abs(ild_db) <= most_ild_db_; }
  [[nodiscard]] bool is_sweet(double ic, double ild_db) const { return ic_passes(ic) && ild_passes(ild_db); }
  /// A sweet seat whose direct sound surrounds it is enveloped, unless all loudspeakers play one signal.
  [[nodiscard]] bool surrounds(double direct_envelopment) const {
    return direct_envelopment >= least_envelopment_;
  }
  /// Whether even the best grade passes in sound with this density factor.
  [[nodiscard]] bool can_surround(double density_factor) const;
  /// The least density factor with which a seat of this grade in steady sound passes.
  [[nodiscard]] double least_density_factor(double steady_envelopment) const {
    return least_envelopment_ / steady_envelopment;
  }

  // The same rules as bounds, for areas that are interpolated between a map's points.
  [[nodiscard]] std::vector<Bounds> sweet_bounds() const;
  [[nodiscard]] std::vector<Bounds> enveloped_bounds() const;

  [[nodiscard]] double ic_in_jnds(double ic) const { return ic / most_ic_; }
  [[nodiscard]] double ild_in_jnds(double ild_db) const { return std::abs(ild_db) / most_ild_db_; }
  /// For drawing the map with this summary. Where it has no enveloped seat, as when all loudspeakers play one
  /// signal, no grade passes.
  [[nodiscard]] Exceedance exceedance(const MapSummary& map, double ic, double ild_db,
                                      double direct_envelopment) const {
    const double counted = map.enveloped_fraction > 0 ? direct_envelopment : 0;
    return {ic_in_jnds(ic), ild_in_jnds(ild_db), 2 - counted / least_envelopment_};
  }

  // The smooth stand-in that searches climb. A margin is 0 at the threshold and positive for a seat that
  // passes. soft_step() of a margin over a width then counts the seat from 0 to 1.

  /// The negative logarithm of the worse cue in JNDs.
  [[nodiscard]] double sweet_margin(double ic, double ild_db) const;
  /// The margin in points of the steady grade, for a grade that holds this density factor.
  [[nodiscard]] double surround_margin(double direct_envelopment, double density_factor) const {
    return direct_envelopment / density_factor - steady_grade_to_seek(density_factor);
  }
  /// The margin in the grade's weighted terms. Unlike the grade, those keep their slope near 0 and 100.
  [[nodiscard]] double surround_margin_in_terms(double weighted_terms, double density_factor) const;

 private:
  [[nodiscard]] double steady_grade_to_seek(double density_factor) const;

  double most_ic_;
  double most_ild_db_;
  double least_envelopment_;
};

/// The logistic function.
inline double soft_step(double margin_in_widths) { return 1 / (1 + std::exp(-margin_in_widths)); }

}  // namespace dsfs::detail
