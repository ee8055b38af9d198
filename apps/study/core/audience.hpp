#pragma once

#include "apps/study/core/venue.hpp"

namespace dsfs::app {

/// A step of resolve(): gives the venue its grid and, with `needs_seats`, its audience around the central
/// seat. The study keeps the corners that were read for that. Throws InputError.
void place_audience(Study& study, bool needs_seats, Venue& venue);

}  // namespace dsfs::app
