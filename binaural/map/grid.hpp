#pragma once

#include "binaural/feeds/listening_setup.hpp"

namespace dsfs::detail {

/// Runs the work on at most this many threads; 0 takes all cores.
void with_threads(int threads, const std::function<void()>& work);

/// Tells `progress` of the part of the work from `start` to `end`.
inline Progress part_of(const Progress& progress, double start, double end) {
  if (!progress) return {};
  return [=](double done) { progress(std::lerp(start, end, done)); };
}

/// What compute_map() gives for its scene and its listener.
Map compute_map(const ListeningSetup& setup, const MapSettings& settings);

/// Level, diffuseness and intensity only.
Map compute_field_map(const Scene& scene, const MapSettings& settings);

}  // namespace dsfs::detail
