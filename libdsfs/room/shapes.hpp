#pragma once

#include "dsfs/room.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/room/faces.hpp"

namespace dsfs::detail {

/// Built domes lean by up to about 30 degrees. At 90, the walls under the rim would enclose nothing.
inline constexpr Range dome_lean_deg{-60, 60};

/// Which of a Room's ways to give a shape is in use. validate_shape() refuses several at once.
enum class RoomKind { none, volume, box, plan, dome, model };

inline RoomKind room_kind_of(const Room& room) {
  if (!room.model.file.empty()) return RoomKind::model;
  if (room.dome_radius_m != 0) return RoomKind::dome;
  if (room.size_m) return RoomKind::box;
  if (!room.plan_m.empty()) return RoomKind::plan;
  return room.volume_m3 > 0 ? RoomKind::volume : RoomKind::none;
}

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
