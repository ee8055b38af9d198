#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "dsfs/layout.hpp"

namespace dsfs {

struct Material {
  OctaveValues absorption{};  ///< From 0 to 1.
  std::string name;           ///< Only for reports.
};

/// One of docs/rooms.md, such as "audience", "curtain" or "concrete". Throws InputError.
Material material_named(const std::string& name);

/// A Wavefront OBJ file.
struct RoomModel {
  enum class Up { z, y };

  std::string file;
  std::optional<Up> up;                   ///< z, unless it is given.
  std::optional<double> metres_per_unit;  ///< 1, unless it is given.
  FrontAxis front = FrontAxis::x;         ///< Of the model when it stands upright.
};

/// A room with walls has one of a size, a plan, a dome's radius and a model. Without any, it is the diffuse
/// field of its volume.
struct Room {
  std::optional<Vec3> size_m;  ///< Of a box: its length from the rear to the front, its width and its height.
  double volume_m3 = 0;        ///< Counts only without walls.
  OctaveValues t60_s{};        ///< Zeros if every surface has a material.
  /// The central seat. In a box it counts from the floor's rear right corner, and is by default the
  /// middle, 1.2 m up. In a model it counts from the model's origin, in metres, with z up.
  std::optional<Vec3> seat_m;
  std::vector<Vec2> plan_m;  ///< The floor plan's corners, around the central seat.
  double dome_radius_m = 0;  ///< Of a hemisphere around the central seat.
  double height_m = 0;       ///< Of a plan's walls, or of the round wall under a dome.
  /// Of a plan or a dome, from the central seat. By default -1.2.
  std::optional<double> floor_m;
  RoomModel model;
  /// The floor of a box, plan or dome rises towards the back by this angle, 1.2 m below the ears.
  double rake_deg = 0;
  /// By the names of surfaces. The others share the one absorption that gives `t60_s`.
  std::map<std::string, Material> surfaces;
  /// Tips a dome's shell forwards about its centre, which stays `height_m` above the floor.
  double lean_deg = 0;
};

/// Seats whose ears lie in one plane, such as the stalls or a balcony.
struct AudienceBlock {
  std::string name;
  std::vector<Vec3> corners_m;  ///< In order around it, from the central seat.
  bool has_heights = true;      ///< Without them, the ears are in the map's own plane.
};

}  // namespace dsfs
