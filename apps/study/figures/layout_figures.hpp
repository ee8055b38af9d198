#pragma once

#include "apps/study/plot/plot.hpp"
#include "dsfs/scene.hpp"

namespace dsfs::app {

/// The plan and the elevation, with channel numbers, so that a misread file shows at a glance.
Figure layout_figure(const Scene& scene);

/// Azimuth across, with the front in the middle and the left on the left, and elevation upwards.
Plot direction_plot(const std::string& title);

}  // namespace dsfs::app
