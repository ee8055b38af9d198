#pragma once

#include "apps/study/plot/plot.hpp"
#include "dsfs/theory.hpp"

namespace dsfs::app {

/// The directional intensity at a seat: a curve over the azimuth, or for a 3D layout a map of all directions.
Plot isotropy_plot(const Scene& scene, Vec3 seat_m);

/// "3.5 dB", or "undefined".
std::string anisotropy_text(const Isotropy& isotropy);

}  // namespace dsfs::app
