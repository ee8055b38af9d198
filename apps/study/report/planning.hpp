#pragma once

#include "apps/study/core/map_run.hpp"
#include "apps/study/output/outputs.hpp"
#include "apps/study/output/results.hpp"

// A planner's results, and which of them is recommended.
namespace dsfs::app {

struct PlannedVenue {
  int count;
  MapRun run;
  MapSummary evenly_spaced;
  /// The enveloped share with another head, a shorter and a longer T60, and a narrower and a wider pattern,
  /// by the field's name. Those that do not apply are missing.
  std::vector<std::pair<std::string, double>> variants;

  [[nodiscard]] double share() const { return run.map.summary.enveloped_fraction; }
};

struct Planning {
  std::vector<PlannedVenue> plans;  ///< By rising count.
  double target = 0;
  std::optional<PlannedVenue>
      with_columns;   ///< Tried where no count reaches the target, and kept if they help.
  std::string rules;  ///< Sentences that say what the plans keep to.
  std::string title;  ///< The report's heading. It is the answer, if this is empty.

  /// The smallest count that reaches the target in every block; null if none does.
  [[nodiscard]] const PlannedVenue* recommended() const;
  /// That one, or else the smallest count within 0.02 of the best.
  [[nodiscard]] const PlannedVenue& shown() const;
};

/// The variants' patterns have their angles scaled by these factors.
inline constexpr double narrower_angles = 0.8;
inline constexpr double wider_angles = 1.25;

/// Maps the venue and its variants.
PlannedVenue assess_plan(int count, Venue venue, const MapSummary& evenly_spaced);

// plan_report.cpp gives the results as fields, as text and as files.
Outcome outcome_of(const Planning& planning);
void add_plan_files(const Planning& planning, const Warnings& warnings, Outputs& outputs);

/// Returns a share in per cent, with as many decimals as it takes to show on which side of the target it
/// lies.
std::string percent_against(double share, double target);

}  // namespace dsfs::app
