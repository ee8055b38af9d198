#pragma once

#include "apps/study/core/value.hpp"

// From the layout file's frame, in which a study gives its room and its audience, to that of the central
// seat.
namespace dsfs::app {

/// With the seats' rake.
std::optional<Room> room_of(const Study& study);

MapSettings map_settings_of(const Study& study, Warnings& warnings);

}  // namespace dsfs::app
