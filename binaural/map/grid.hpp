#pragma once

#include <functional>

#include "binaural/fast/evaluator.hpp"

namespace dsfs::detail {

/// Runs the work on at most this many threads; 0 takes all cores.
void with_threads(int threads, const std::function<void()>& work);

/// A map whose seats `evaluate` fills in. Without a listener, the summary has no sweet area.
Map map_with(const Scene& scene, const Listener::Model* listener, const MapSettings& settings,
             const SeatEvaluator& evaluate);

/// Level, diffuseness and intensity only.
inline Map compute_field_map(const Scene& scene, const MapSettings& settings) {
  return map_with(scene, nullptr, settings, field_evaluator(scene));
}

}  // namespace dsfs::detail
