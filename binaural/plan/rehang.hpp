#pragma once

#include "binaural/plan/site.hpp"
#include "dsfs/optimize.hpp"

namespace dsfs::detail {

struct FreeParameters {
  bool gains = true;
  bool aims = false;
  bool heights = false;
  std::vector<bool> members;  ///< Whether each loudspeaker may change.
  Interval heights_m;
};

/// The scene's layout with each aim written into it, and its settings without aims, a gain rule or muted
/// groups.
std::pair<Layout, SceneSettings> as_installed(const Scene& scene);

/// optimize_gains() for more than gains, for some of the loudspeakers and for any playback. Throws
/// InputError.
Optimization optimize_design(const Scene& scene, const Listener& listener, const OptimizeSettings& settings,
                             const FreeParameters& freedoms);

}  // namespace dsfs::detail
