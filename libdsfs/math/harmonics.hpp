#pragma once

#include <Eigen/Core>

#include "dsfs/geometry.hpp"

namespace dsfs::detail {

/// The real, orthonormal spherical harmonics of a unit vector. Degree n takes the indices n^2 to (n + 1)^2
/// - 1.
Eigen::VectorXd spherical_harmonics(Vec3 direction, int highest_degree);

/// The circular harmonics, each with a mean square of 1: first 1, and then each degree's cosine and sine.
Eigen::VectorXd circular_harmonics(double azimuth_deg, int highest_degree);

}  // namespace dsfs::detail
