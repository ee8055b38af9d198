#include "libdsfs/balloon/balloon.hpp"

#include <fmt/format.h>

#include <Eigen/Core>
#include <algorithm>
#include <numbers>

#include "libdsfs/math/turns.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

// Data finer than a band is averaged over it, so that one narrow dip on the axis does not stand for the band.
Spectrum relative_levels(const Response& response, const Response& on_axis) {
  const std::vector<double>& hz = response.hz;
  const auto power = [](const Response& of, std::size_t i) {
    return std::exp(of.level_db[i] * (std::numbers::ln10 / 10));
  };
  const auto first_from = [&](double low_hz) {
    return static_cast<std::size_t>(std::lower_bound(hz.begin(), hz.end(), low_hz) - hz.begin());
  };
  Spectrum levels;
  for (int b = 0; b < default_band_count; ++b) {
    const double centre_hz = std::clamp(default_band_hz(b), hz.front(), hz.back());
    const std::size_t first = first_from(centre_hz - erb_width_hz(centre_hz) / 2);
    const std::size_t end = first_from(centre_hz + erb_width_hz(centre_hz) / 2);
    double ratio = 0;
    if (end - first >= 3) {
      double axis = 0;
      for (std::size_t i = first; i < end; ++i) {
        ratio += power(response, i);
        axis += power(on_axis, i);
      }
      ratio /= axis;
    } else {
      const std::size_t above = first_from(centre_hz);
      const std::size_t below = std::max<std::size_t>(above, 1) - 1;
      ratio = std::lerp(
          power(response, below) / power(on_axis, below), power(response, above) / power(on_axis, above),
          above == below ? 0 : std::log(centre_hz / hz[below]) / std::log(hz[above] / hz[below]));
    }
    // The floor keeps later products away from subnormal numbers.
    levels[b] = static_cast<float>(std::clamp(std::log(ratio), -25.0, 15.0));
  }
  return levels;
}

Spectrum Balloon::power(Vec3 own_direction) const {
  using Bands = Eigen::Array<float, default_band_count, 1>;
  const auto [x, y, z] = std::array{static_cast<float>(own_direction.x), static_cast<float>(own_direction.y),
                                    static_cast<float>(own_direction.z)};
  const float around = (turns_of(y, z) + 1) * static_cast<float>(rotations_);
  const float off = 2 * turns_of(std::sqrt(y * y + z * z), x) * static_cast<float>(angles_ - 1);
  const auto rotation = static_cast<int>(around);
  const int angle = std::min(static_cast<int>(off), angles_ - 2);
  const float turned_on = around - static_cast<float>(rotation);
  const float further = off - static_cast<float>(angle);
  const Spectrum* const a = &levels_[rotation % rotations_ * angles_ + angle];
  const Spectrum* const b = &levels_[(rotation + 1) % rotations_ * angles_ + angle];
  Spectrum found;
  Bands::Map(found.data()) =
      ((1 - turned_on) * ((1 - further) * Bands::Map(a[0].data()) + further * Bands::Map(a[1].data())) +
       turned_on * ((1 - further) * Bands::Map(b[0].data()) + further * Bands::Map(b[1].data())))
          .exp();
  return found;
}

void Balloon::note_range(std::span<const double> hz) {
  if (hz.front() > 1.05 * octave_centres_hz.front() || hz.back() < 0.95 * octave_centres_hz.back())
    assumptions.push_back(fmt::format("it covers only {:.0f} to {:.0f} Hz, and its pattern is held beyond",
                                      hz.front(), hz.back()));
}

}  // namespace dsfs::detail
