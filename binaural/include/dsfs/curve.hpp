#pragma once

#include <optional>
#include <vector>

#include "dsfs/listener.hpp"

namespace dsfs {

enum class DiffuseField { horizontal, spherical, hemispherical };

/// Broadband cues in a diffuse field of the power psi, plus one plane wave of the power 1 - psi.
struct CueCurve {
  std::vector<double> diffuseness;  ///< psi, from 0 to 1 in steps of 0.01.
  std::vector<double> ic;
  std::vector<double> ild_db;
  /// The psi above which the cue stays within its JND. Nothing if it always does, or if it fails at psi = 1.
  std::optional<double> ic_threshold;
  std::optional<double> ild_threshold;
  Warnings warnings;  ///< Includes the listener's.
};

/// The head faces the listener's yaw, or else the front. Throws InputError.
CueCurve cue_curve(const Listener& listener, DiffuseField field, double azimuth_deg,
                   double elevation_deg = 0);

}  // namespace dsfs
