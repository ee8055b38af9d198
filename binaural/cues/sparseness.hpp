#pragma once

#include <optional>

#include "binaural/cues/verdict.hpp"
#include "dsfs/scene.hpp"

// What separate events, such as claps, do to envelopment. Sound of n events a second keeps n / (n + n0) of
// the steady grade. docs/sparse.md has the data to which n0 is fitted.
namespace dsfs::detail {

/// Nothing for steady sound.
std::optional<double> events_per_s_of(const Scene& scene);

inline double density_factor(double events_per_s, double half_density_per_s) {
  return 1 / (1 + half_density_per_s / events_per_s);
}
/// With the fitted n0. It is 1 for steady sound.
double density_factor(const SceneSettings& settings);
/// Whether the density costs over 2 % of the envelopment. Results do not dwell on a higher one.
bool is_noticeably_sparse(const Scene& scene);
/// The inverse of the factor. It is infinite for a factor of 1.
double events_per_s_for_factor(double factor);

/// Rounds to two significant digits, since no density is known better.
double rounded_density(double events_per_s);

/// Says what the factor rests on, where it matters. `measured_file` is empty if the density was given.
Warnings check_density(const Scene& scene, const Verdict& verdict, const std::string& measured_file = "");

}  // namespace dsfs::detail
