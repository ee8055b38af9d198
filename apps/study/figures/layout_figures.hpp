#pragma once

#include "apps/study/plot/plot.hpp"
#include "dsfs/map.hpp"

namespace dsfs::app {

/// The plan, the cross section and the long section, with channel numbers, so that a misread file shows at a
/// glance.
Figure layout_figure(const Scene& scene);
/// The same with the audience of a map's resolved settings, and with each aim drawn as far as the ears.
Figure layout_figure(const Scene& scene, const MapSettings& resolved);

/// Azimuth across, with the front in the middle and the left on the left, and elevation upwards.
Plot direction_plot(const std::string& title);

}  // namespace dsfs::app
