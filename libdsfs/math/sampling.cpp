#include "libdsfs/math/sampling.hpp"

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

std::vector<Vec3> ring_directions(int count, double offset_deg) {
  std::vector<Vec3> directions(count);
  for (int i = 0; i < count; ++i) directions[i] = unit_vector(offset_deg + 360.0 * i / count);
  return directions;
}

std::vector<Vec3> fibonacci_directions(int count, double lowest_z) {
  std::vector<Vec3> directions(count);
  for (int i = 0; i < count; ++i) {
    const double k = i + 0.5;
    directions[i] =
        unit_vector(360 * std::numbers::phi * k, degrees(std::asin(1 - (1 - lowest_z) * k / count)));
  }
  return directions;
}

std::vector<double> linspace(double first, double last, int count) {
  std::vector<double> values(count, first);
  for (int i = 1; i < count; ++i) values[i] = (first * (count - 1 - i) + last * i) / (count - 1);
  return values;
}

}  // namespace dsfs::detail
