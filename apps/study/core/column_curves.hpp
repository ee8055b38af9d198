#pragma once

#include "apps/study/core/option_row.hpp"
#include "apps/study/core/venue.hpp"

namespace dsfs::app {

/// A step of resolve(): curves and tilts each column that asks for it, for the seats on the bearing of its
/// aim. `requests` has one for each loudspeaker. Those must be placed and aimed, and the venue's settings
/// must hold no aim. Throws an InputError for a room that the loudspeakers do not fit.
void curve_columns_for_audience(const std::vector<CurveRequest>& requests, const Seating& seating,
                                Venue& venue);

}  // namespace dsfs::app
