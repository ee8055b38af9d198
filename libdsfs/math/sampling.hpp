#pragma once

#include <vector>

#include "dsfs/geometry.hpp"

namespace dsfs::detail {

/// Evenly spaced horizontal unit vectors, running to the left from `offset_deg`.
std::vector<Vec3> ring_directions(int count, double offset_deg = 0);

/// A Fibonacci spiral of equal areas, from the zenith down to the height `lowest_z`.
std::vector<Vec3> fibonacci_directions(int count, double lowest_z = -1);

/// `count` values from `first` to `last`, both included.
std::vector<double> linspace(double first, double last, int count);

}  // namespace dsfs::detail
