#pragma once

#include "apps/study/plot/plot.hpp"
#include "dsfs/scene.hpp"

namespace dsfs::app {

/// The polar patterns of the first few kinds of loudspeaker, by octave. Without plots if all are
/// omnidirectional.
Figure pattern_figure(const Scene& scene);

/// Each kind's directivity indices, with a heading; empty if all are omnidirectional.
std::vector<std::vector<std::string>> index_rows(const Scene& scene);

}  // namespace dsfs::app
