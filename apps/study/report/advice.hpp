#pragma once

#include "apps/study/output/results.hpp"
#include "apps/study/report/remedies.hpp"

namespace dsfs::app {

struct Advice {
  /// The best first. Each enlarges the enveloped area, or where none can, raises the mean direct envelopment.
  /// Each keeps the mean envelopment, and over half of the mean direct share.
  std::vector<Remedy> remedies;
  std::size_t seats = 0;  ///< On which they were computed.
};

/// Computes a sample of the seats for each change that applies.
Advice advise(const MapRun& run, const Progress& progress);

/// "Use columns of 2 m, for 96 % enveloped". In a room, it also gives the direct share.
std::string describe(const Remedy& remedy, bool in_room);
Json to_json(const Advice& advice);
/// Returns the HTML of the report's table of advice.
std::string advice_section(const MapRun& run, const Advice& advice);

}  // namespace dsfs::app
