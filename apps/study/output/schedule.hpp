#pragma once

#include "apps/study/output/results.hpp"
#include "binaural/map/sightlines.hpp"

// What results say of each loudspeaker.
namespace dsfs::app {

/// Lists the loudspeakers, as far as they do not depend on an audience.
Json loudspeakers_json(const Scene& scene);
/// Lists them with each one's miss and coverage.
Json loudspeakers_json(const Scene& scene, const std::vector<AimAssessment>& aims);

/// What an installer needs of each loudspeaker, with a heading.
std::vector<std::vector<std::string>> schedule_rows(const Scene& scene,
                                                    const std::vector<AimAssessment>& aims);
/// The same for a terminal.
std::string schedule_text(const Scene& scene, const std::vector<AimAssessment>& aims);

}  // namespace dsfs::app
