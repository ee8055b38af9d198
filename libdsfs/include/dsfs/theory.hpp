#pragma once

#include <optional>
#include <vector>

#include "dsfs/scene.hpp"

namespace dsfs {

// Shells of radius 1, heard at (x, 0, 0). These three throw an InputError unless |x| <= 0.999.

/// Uncorrelated sources on a pair of planes (`dimensions` 1), a circle (2) or a sphere (3), in closed form.
Field shell_field(int dimensions, double beta, double x);

/// A circle of uncorrelated virtual sources, by the stationary-phase approximation.
Field wfs_field(const Wfs& wfs, double x);

/// The same at each x, from the summed waves of point loudspeakers on a ring of 1 m.
std::vector<Field> wfs_full_wave_fields(const Wfs& wfs, int loudspeakers, double frequency_hz,
                                        const std::vector<double>& xs);

/// How evenly sound reaches a seat from all directions. A room adds the same to each.
struct Isotropy {
  bool horizontal =
      false;  ///< All waves are within 15 degrees of the horizon, and are judged over the azimuth.
  /// For each loudspeaker: its power over the angle that is nearer to it than to any other, re the mean over
  /// all directions. Nothing for a silent one.
  std::vector<std::optional<double>> directional_intensity_db;
  /// The largest of those minus the smallest. Nothing if too few directions sound to enclose the seat.
  std::optional<double> anisotropy_db;
};

Isotropy isotropy(const Scene& scene, Vec3 seat_m);

}  // namespace dsfs
