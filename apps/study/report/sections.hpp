#pragma once

#include "apps/study/core/map_run.hpp"

// The parts of a page that the reports of a map and of a plan share.
namespace dsfs::app {

/// Returns the caption of the plan and section, as plain text.
std::string dimensions_of(const Scene& scene);
/// Returns the HTML of the schedule, with its heading.
std::string schedule_section(const Scene& scene, const std::vector<AimAssessment>& aims);
/// Returns the HTML of the blocks' shares, the schedule and the room's materials.
std::string venue_section(const MapRun& run);
/// Returns the HTML that says what the verdict rests on.
std::string assumptions_section(const MapRun& run);

}  // namespace dsfs::app
