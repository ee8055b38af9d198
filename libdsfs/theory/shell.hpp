#pragma once

#include "dsfs/theory.hpp"

namespace dsfs::detail {

inline constexpr double farthest_in_shell = 0.999;

/// Throws an InputError for a seat on or outside the unit shell.
void require_inside_shell(double x);

/// From the energy re the centre's, and the intensity along x in the same unit.
Field field_on_axis(double energy, double intensity);

/// The Gegenbauer expansion, averaged over the shell: w = sum energy[k] x^(2k), I = sum intensity[k] x^(2k +
/// 1).
struct ShellSeries {
  ShellSeries(int dimensions, double beta, int terms);
  [[nodiscard]] Field at(double x) const;

  std::vector<double> energy;
  std::vector<double> intensity;
};

/// The exponent for which every term of the intensity vanishes.
constexpr double ideal_beta(int dimensions) { return (dimensions - 1) / 2.0; }
/// The one, besides 0, for which those of the energy do.
constexpr double constant_level_beta(int dimensions) { return (dimensions - 2) / 2.0; }

/// The paper's eq. (64): the estimate N / (N + 1), with t = 2 N + 1, of the radius at which the first term
/// that a t-design does not cancel takes over.
constexpr double design_radius(int t) { return (t - 1.0) / (t + 1.0); }

}  // namespace dsfs::detail
