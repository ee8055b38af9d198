#include "apps/study/plot/colour.hpp"

#include <algorithm>
#include <array>

#include "libdsfs/math/vector.hpp"

namespace dsfs::app {
namespace {

double encode_srgb(double linear) {
  const double value = std::clamp(linear, 0.0, 1.0);
  return value <= 0.0031308 ? 12.92 * value : 1.055 * std::pow(value, 1 / 2.4) - 0.055;
}

/// The matrices are those of Ottosson's Oklab.
Colour from_oklab(double lightness, double chroma, double hue_deg) {
  const Vec3 hue = chroma * detail::unit_vector(hue_deg);
  const double l = std::pow(lightness + 0.3963377774 * hue.x + 0.2158037573 * hue.y, 3);
  const double m = std::pow(lightness - 0.1055613458 * hue.x - 0.0638541728 * hue.y, 3);
  const double s = std::pow(lightness - 0.0894841775 * hue.x - 1.2914855480 * hue.y, 3);
  return {encode_srgb(4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s),
          encode_srgb(-1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s),
          encode_srgb(-0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s)};
}

}  // namespace

Colour colour_scale(double position) {
  constexpr int steps = 255;
  static const auto table = [] {
    std::array<Colour, steps + 1> colours;
    for (int i = 0; i <= steps; ++i) {
      const double t = 1.0 * i / steps;
      // The chroma dips where sRGB has little room, around teal.
      colours[i] = from_oklab(0.29 + 0.63 * t, 0.088 + 0.22 * detail::square(t - 0.38), 305 - 202 * t);
    }
    return colours;
  }();
  return table[position > 0 ? static_cast<int>(std::min((steps + 1) * position, 1.0 * steps)) : 0];
}

Colour series_colour(std::size_t index) {
  constexpr std::array<Colour, 7> colours{{{0, 0.45, 0.7},
                                           {0.84, 0.37, 0},
                                           {0, 0.62, 0.45},
                                           {0.8, 0.47, 0.65},
                                           {0.9, 0.62, 0},
                                           {0.34, 0.71, 0.91},
                                           ink}};
  return colours[index % colours.size()];
}

}  // namespace dsfs::app
