#pragma once

#include "apps/study/core/venue.hpp"

namespace dsfs::app {

/// A step of resolve(): moves the venue's room from the layout file's coordinates to those of the central
/// seat, and gives it the seats' rake. Throws InputError.
void place_room(const Study& study, Venue& venue);

}  // namespace dsfs::app
