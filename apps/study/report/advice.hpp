#pragma once

#include "apps/study/core/setup.hpp"
#include "apps/study/output/results.hpp"

namespace dsfs::app {

/// A change that a venue can make, and what it would give.
struct Remedy {
  std::string name;
  std::vector<std::string> options;  ///< Names and values by turns. They replace the study's own.
  MapSummary summary;
};

struct Advice {
  std::string limit;             ///< What holds the layout back, in words.
  std::vector<Remedy> remedies;  ///< The best first. Each enlarges the sweet area and keeps the envelopment.
  int grid_points = 0;
};

/// Computes a small map for each change that applies.
Advice advise(const MapRun& run, const Progress& progress);

Json to_json(const Advice& advice);

}  // namespace dsfs::app
