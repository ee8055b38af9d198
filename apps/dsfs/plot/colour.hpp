#pragma once

#include <cstddef>

namespace dsfs::app {

/// sRGB, from 0 to 1.
struct Colour {
  double red = 0;
  double green = 0;
  double blue = 0;
};

inline constexpr Colour white{1, 1, 1};
inline constexpr Colour ink{0.1, 0.1, 0.12};
inline constexpr Colour grey{0.55, 0.55, 0.57};
inline constexpr Colour pale{0.9, 0.9, 0.91};
inline constexpr Colour salmon{0.98, 0.45, 0.38};

/// Dark violet at 0 to yellow at 1. Lightness rises evenly in Oklab, so equal steps look equal, also in grey.
Colour colour_scale(double position);

/// Okabe and Ito's colours, which stay apart under colour blindness.
Colour series_colour(std::size_t index);

}  // namespace dsfs::app
