#pragma once

#include <array>
#include <memory>
#include <span>

#include "libdsfs/balloon/balloon.hpp"

namespace dsfs::detail {

/// Unit vectors in an element's own axes. Each coordinate has its own array, so that loops vectorise.
struct DirectionBatch {
  static constexpr int most = 64;

  std::array<float, most> ahead;
  std::array<float, most> left;
  std::array<float, most> up;
};

/// The pattern of a loudspeaker that is no column, or of one element of a column.
class ElementPattern {
 public:
  /// The power in each direction is raised to `exponent`, so that one above 1 narrows the beam.
  ElementPattern(const Directivity& directivity, double exponent);

  [[nodiscard]] const Directivity& directivity() const { return directivity_; }
  [[nodiscard]] double exponent() const { return exponent_; }
  /// It is null for a formula.
  [[nodiscard]] const std::shared_ptr<const Balloon>& balloon() const { return balloon_; }
  /// Whether the pattern is the same in all bands.
  [[nodiscard]] bool is_first_order() const { return directivity_.kind == Directivity::Kind::first_order; }
  [[nodiscard]] bool is_alike_on_both_sides() const { return !balloon_; }

  struct Steps {
    double sideways_rad;
    double upwards_rad;
  };
  /// Returns steps of direction over which the power is all but linear.
  [[nodiscard]] Steps smooth_steps() const;

  /// Returns the power over that on the axis, for a unit vector in its own axes.
  [[nodiscard]] Spectrum power(Vec3 own_direction) const;
  /// Returns the same for a pattern of the first order, from the cosine of the angle off its axis.
  [[nodiscard]] double first_order_power(double cosine) const;
  /// Fills `amplitudes` with the square root of a formula's power in as many of the directions.
  void find_amplitudes(const DirectionBatch& directions, std::span<Spectrum> amplitudes) const;
  /// Returns the directivity factor of a formula.
  [[nodiscard]] double formula_factor(int band) const;

 private:
  Directivity directivity_;
  double exponent_;
  std::shared_ptr<const Balloon> balloon_;
  Spectrum kappa_sideways_{};
  Spectrum kappa_upwards_{};
};

/// Returns the measured pattern that the directivity names, or null for a formula. Throws InputError.
std::shared_ptr<const Balloon> balloon_of(const Directivity& directivity);

/// Solves 10^(DI / 10) = 2 kappa / (1 - exp(-2 kappa)), for the beam exp(-kappa (1 - cos(angle))).
double beam_kappa(double index_db);

}  // namespace dsfs::detail
