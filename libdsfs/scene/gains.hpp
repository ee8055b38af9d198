#pragma once

#include <vector>

#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {

/// The gains that the scene's rule gives its sources. May add to the scene's warnings.
std::vector<double> gains_by_rule(Scene::Model& scene);

}  // namespace dsfs::detail
