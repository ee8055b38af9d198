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
// An enveloped seat, one that is only sweet, and one at which ILD, IC or both fail.
inline constexpr Colour enveloped_colour{0.06, 0.56, 0.4};
inline constexpr Colour sweet_colour{0.76, 0.87, 0.7};
inline constexpr Colour ild_colour{0.99, 0.87, 0.62};
inline constexpr Colour ic_colour{0.68, 0.8, 0.93};
inline constexpr Colour both_colour{0.78, 0.72, 0.76};
inline constexpr Colour salmon{0.98, 0.45, 0.38};

/// Dark violet at 0 to yellow at 1. Lightness rises evenly in Oklab, so equal steps look equal, also in grey.
Colour colour_scale(double position);

/// Okabe and Ito's colours, which stay apart under colour blindness.
Colour series_colour(std::size_t index);

}  // namespace dsfs::app
