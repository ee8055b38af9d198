#include "libdsfs/scene/room.hpp"

#include <algorithm>
#include <cmath>

#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {

using namespace detail;

double critical_distance_m(double volume_m3, double t60_s, double directivity) {
  require_within(volume_m3, "the room's volume in cubic metres", room_range);
  require_within(t60_s, "the room's T60 in seconds", room_range);
  require_within(directivity, "directivity", {0, 1});
  const double directivity_factor = 1 / (square(directivity) + square(1 - directivity) / 3);
  return 0.057 * std::sqrt(directivity_factor * volume_m3 / t60_s);
}

// P = sum sigma^2 r_H^(-2 beta)
void detail::add_room(Scene::Model& scene) {
  if (!scene.settings.critical_distance_m) return;
  bool exact = !scene.settings.wfs;
  for (Source& source : scene.sources) {
    source.room_power = source.variance * std::pow(*scene.settings.critical_distance_m, -2 * source.beta);
    scene.room_power += source.room_power;
    exact = exact && source.model == SourceModel::point && source.beta == 1;
  }
  if (std::all_of(scene.sources.begin(), scene.sources.end(),
                  [](const Source& one) { return one.beta == 0; })) {
    merge_warnings(scene.warnings, {{"room_size_ignored",
                                     "plane waves do not decay, so the room's size and T60 have no "
                                     "effect: its field is always as strong as their direct sound"}});
  }
  if (exact) return;
  merge_warnings(scene.warnings,
                 {{"room_approximate",
                   "the room's level is that of the direct sound at the critical distance, which holds "
                   "for point sources and is an approximation for these"}});
}

}  // namespace dsfs
