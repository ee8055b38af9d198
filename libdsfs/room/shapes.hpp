#pragma once

#include "dsfs/room.hpp"
#include "libdsfs/room/faces.hpp"

namespace dsfs::detail {

inline bool has_walls(const Room& room) {
  return room.size_m || !room.plan_m.empty() || room.dome_radius_m != 0 || !room.model.file.empty();
}

/// Throws an InputError for a shape that is incomplete, out of range or given in two ways.
void validate_shape(const Room& room);

/// Of a box, a plan or a dome, around the central seat and with its raked floor.
Faces faces_of_shape(const Room& room);

/// Of a model, upright, in metres and around the central seat. Throws InputError.
Faces faces_of_model(const Room& room);

/// The height of the plane that a raked floor lies in.
inline double raked_floor_m(double rake_deg, double x_m) {
  return -seated_ear_height_m - x_m * std::tan(radians(rake_deg));
}

}  // namespace dsfs::detail
