#pragma once

#include "apps/study/output/results.hpp"
#include "binaural/map/sightlines.hpp"

// What results say of each loudspeaker.
namespace dsfs::app {

/// Lists the loudspeakers, as far as they do not depend on an audience.
Json loudspeakers_json(const Scene& scene);
/// Lists them with each one's miss and coverage.
Json loudspeakers_json(const Scene& scene, const std::vector<AimAssessment>& aims);

/// What an installer needs, in tables with a heading: what each loudspeaker is, where it hangs, and any
/// splays. Columns that are empty for all are left out. `aims` has one assessment for each loudspeaker, or
/// none at all.
std::vector<std::vector<std::vector<std::string>>> schedule_tables(const Scene& scene,
                                                                   const std::vector<AimAssessment>& aims);
/// Those tables for a terminal.
std::string schedule_text(const Scene& scene, const std::vector<AimAssessment>& aims);
/// The same for a spreadsheet. It keeps empty columns, and its headings end in their units.
std::string schedule_csv(const Scene& scene, const std::vector<AimAssessment>& aims);
/// Sentences that say what the schedule's measures count from.
std::string schedule_legend(const Scene& scene);

}  // namespace dsfs::app
