#pragma once

#include "apps/study/core/map_run.hpp"

// A map's answer in words.
namespace dsfs::app {

/// The answer in one sentence, without its full stop.
std::string headline(const MapSummary& summary);

/// Why seats are not enveloped, in a sentence or two. Empty if there are no such seats.
std::string reason_text(const MapRun& run);

/// Which cue fails at the seats that are not sweet. Empty if there are none.
std::string failing_cue_text(const MapRun& run);

}  // namespace dsfs::app
