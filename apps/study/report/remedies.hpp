#pragma once

#include "apps/study/core/map_run.hpp"

namespace dsfs::app {

/// A change that a venue can make, and what it would give.
struct Remedy {
  std::string name;
  std::vector<std::string> options;  ///< Names and values by turns. They replace the study's own.
  std::optional<Scene> scene;
  MapSummary summary;
};

/// Ways to do one thing, the mildest first.
using Family = std::vector<Remedy>;

/// Whether every loudspeaker is a real point source.
bool has_only_points(const Scene& scene);

/// The changes that can be made to this venue, with their scenes but not yet their summaries.
std::vector<Family> possible_remedies(const MapRun& run);

}  // namespace dsfs::app
