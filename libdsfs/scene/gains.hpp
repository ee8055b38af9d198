#pragma once

#include <vector>

#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {

/// The gains that the scene's rule gives its sources. May add to the scene's warnings.
std::vector<double> gains_by_rule(Scene::Model& scene);

/// Zotter et al.'s zeroth-order mode matching. Warns if it mutes loudspeakers or cannot succeed.
std::vector<double> mode_matched_gains(Scene::Model& scene);

}  // namespace dsfs::detail
