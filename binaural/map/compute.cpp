// Picks the fast path that fits what the loudspeakers play.
#include <fmt/core.h>

#include "binaural/feeds/coherent_evaluator.hpp"
#include "binaural/feeds/fed_model.hpp"
#include "binaural/map/grid.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {

using namespace detail;

namespace {

Map coherent_map(const Scene& scene, const Coherence& coherence, const Listener::Model& listener,
                 const MapSettings& settings) {
  const std::size_t count = scene.layout().loudspeakers.size();
  const std::size_t pairs = count * (count + 1) / 2;
  if (square(settings.grid_points) * static_cast<double>(pairs + 50) > limits::seats_times_feed_pairs)
    throw InputError(
        fmt::format("--grid {} with {} pairs of feeds is over the limit for --feeds and --playback",
                    settings.grid_points, pairs));
  return map_with(scene, &listener, settings, coherent_evaluator(scene, coherence, listener));
}

}  // namespace

Map compute_map(const Scene& scene, const Listener& listener, const MapSettings& settings) {
  if (scene.model().mixing)
    return coherent_map(scene, *coherence_of(scene.model().mixing), listener.model(), settings);
  return map_with(scene, &listener.model(), settings, table_evaluator(scene, listener));
}

Map compute_map(const FedScene& scene, const Listener& listener, const MapSettings& settings) {
  Warnings dropped;
  Map map = coherent_map(scene.scene(), *scene.model().coherence, *scene.model().ears_of(listener, dropped),
                         settings);
  merge_warnings(map.warnings, dropped);
  return map;
}

}  // namespace dsfs
