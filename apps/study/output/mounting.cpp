#include "apps/study/output/mounting.hpp"

#include <algorithm>

#include "libdsfs/room/shapes.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::app {

namespace {

/// Returns the first face straight above or below. `way` is a vertical unit vector.
std::optional<NearSurface> first_face_along(const Scene& scene, Vec3 position_m, Vec3 way) {
  const detail::Walls* const walls = detail::walls_of(scene);
  if (walls == nullptr) return std::nullopt;
  const Vec3 start_m = walls->off_the_walls(walls->moved_inside(position_m));
  const detail::Hit hit = walls->first_hit({.start_m = start_m, .way = way});
  if (!hit) return std::nullopt;
  const double face_z_m = start_m.z + way.z * hit.distance_m;
  return NearSurface{.name = walls->faces().names[walls->surface_of(hit.triangle)].front(),
                     .distance_m = std::max(0.0, way.z * (face_z_m - position_m.z))};
}

}  // namespace

std::optional<double> height_above_floor_m(const Scene& scene, Vec3 position_m) {
  const std::optional<NearSurface> floor = first_face_along(scene, position_m, {0, 0, -1});
  if (!floor) return std::nullopt;
  return floor->distance_m;
}

std::optional<NearSurface> ceiling_above(const Scene& scene, Vec3 position_m) {
  return first_face_along(scene, position_m, {0, 0, 1});
}

std::optional<NearSurface> nearest_wall(const Scene& scene, Vec3 position_m) {
  const detail::Walls* const walls = detail::walls_of(scene);
  if (walls == nullptr) return std::nullopt;
  const bool is_dome = detail::room_kind_of(scene.settings().room.value()) == detail::RoomKind::dome;
  const auto name_of_face = [&](int triangle) -> const std::string& {
    return walls->faces().names[walls->surface_of(triangle)].front();
  };
  const auto is_wall = [&](int triangle) {
    return walls->is_steep(triangle) || (is_dome && name_of_face(triangle) == "dome");
  };
  const std::optional<detail::NearFace> face = walls->nearest_face(position_m, HUGE_VAL, is_wall);
  if (!face) return std::nullopt;
  return NearSurface{.name = name_of_face(face->triangle), .distance_m = face->distance_m};
}

}  // namespace dsfs::app
