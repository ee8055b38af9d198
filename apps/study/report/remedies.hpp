#pragma once

#include "apps/study/core/map_run.hpp"
#include "binaural/plan/site.hpp"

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

/// The groups that serve the stage or the screen. A ring has none.
std::vector<std::string> frontal_groups(const Layout& layout);

/// The changes that can be made to this venue within the rules, with their scenes but not yet their
/// summaries.
std::vector<Family> possible_remedies(const MapRun& run, const InstallationRules& rules);

}  // namespace dsfs::app
