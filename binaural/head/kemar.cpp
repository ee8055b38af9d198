#include <cstring>

#include "binaural/head/responses.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

/// Floats: the rate, the numbers of directions and of taps, each direction's azimuth, elevation and distance,
/// and the samples. cmake/embed.cpp writes them.
std::string_view embedded_kemar();

ResponseSet kemar_responses() {
  std::string_view bytes = embedded_kemar();
  const auto take = [&](std::size_t count) {
    std::vector<float> values(count);
    std::memcpy(values.data(), bytes.data(), count * sizeof(float));
    bytes.remove_prefix(count * sizeof(float));
    return values;
  };
  const std::vector<float> sizes = take(3);
  ResponseSet set{.name = "kemar", .rate_hz = sizes[0], .taps = static_cast<std::size_t>(sizes[2])};
  const std::vector<float> positions = take(3 * static_cast<std::size_t>(sizes[1]));
  for (std::size_t row = 0; 3 * row < positions.size(); ++row)
    set.measurements.push_back({.direction = unit_vector(positions[3 * row], positions[3 * row + 1]),
                                .distance_m = positions[3 * row + 2],
                                .row = row});
  set.samples = take(set.measurements.size() * 2 * set.taps);
  return set;
}

}  // namespace dsfs::detail
