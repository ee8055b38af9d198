#pragma once

#include "apps/study/core/map_run.hpp"
#include "apps/study/output/outputs.hpp"
#include "apps/study/output/results.hpp"

// A planner's results, as fields, as text and as files.
namespace dsfs::app {

struct PlannedVenue {
  int count;
  MapRun run;
  MapSummary evenly_spaced;
  /// The enveloped share with another head, and with T60 a quarter shorter and longer, by the field's name.
  std::vector<std::pair<std::string, double>> variants;
};

struct Planning {
  std::vector<PlannedVenue> plans;  ///< By rising count.
  double target = 0;
  std::optional<PlannedVenue> with_columns;  ///< Tried where no count reaches the target.

  /// The smallest count that reaches the target; null if none does.
  [[nodiscard]] const PlannedVenue* recommended() const;
  /// That one, or else the smallest count within 0.02 of the best.
  [[nodiscard]] const PlannedVenue& shown() const;
};

/// Maps the venue and its variants.
PlannedVenue assess_plan(int count, Venue venue, const MapSummary& evenly_spaced);

Outcome outcome_of(const Planning& planning);
void add_plan_files(const Planning& planning, const Warnings& warnings, Outputs& outputs);

}  // namespace dsfs::app
