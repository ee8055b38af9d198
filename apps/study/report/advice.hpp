#pragma once

#include "apps/study/output/results.hpp"
#include "apps/study/report/remedies.hpp"

namespace dsfs::app {

struct Advice {
  /// The best first. Each enlarges the enveloped area, or where none can, raises the mean direct envelopment.
  /// Each keeps the mean envelopment, over half of the mean direct share, and the rules for aims and places.
  std::vector<Remedy> remedies;
  std::size_t seats = 0;  ///< On which they were computed.
  double max_miss_deg = default_max_miss_deg;
};

/// Computes a sample of the seats for each change that applies.
Advice advise(const MapRun& run, const InstallationRules& rules, const Progress& progress);

/// "Use columns of 2 m, for 96 % enveloped". In a room, it also gives the direct share.
std::string describe(const Remedy& remedy, bool in_room);
Json to_json(const Advice& advice);
/// Returns the HTML of the report's table of advice.
std::string advice_section(const MapRun& run, const Advice& advice);

}  // namespace dsfs::app
