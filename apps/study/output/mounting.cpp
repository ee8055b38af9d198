#include "apps/study/output/mounting.hpp"

#include <algorithm>

#include "libdsfs/room/shapes.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::app {

std::optional<double> height_above_floor_m(const Scene& scene, Vec3 position_m) {
  const detail::Walls* const walls = detail::walls_of(scene);
  if (walls == nullptr) return std::nullopt;
  const Vec3 start_m = walls->off_the_walls(walls->moved_inside(position_m));
  const detail::Hit floor = walls->first_hit({.start_m = start_m, .way = {0, 0, -1}});
  if (!floor) return std::nullopt;
  const double floor_z_m = start_m.z - floor.distance_m;
  return std::max(position_m.z - floor_z_m, 0.0);
}

std::optional<NearSurface> ceiling_above(const Scene& scene, Vec3 position_m) {
  const detail::Walls* const walls = detail::walls_of(scene);
  if (walls == nullptr) return std::nullopt;
  const Vec3 start_m = walls->off_the_walls(walls->moved_inside(position_m));
  const detail::Hit hit = walls->first_hit({.start_m = start_m, .way = {0, 0, 1}});
  if (!hit) return std::nullopt;
  return NearSurface{.name = walls->faces().names[walls->surface_of(hit.triangle)].front(),
                     .distance_m = std::max(start_m.z + hit.distance_m - position_m.z, 0.0)};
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
