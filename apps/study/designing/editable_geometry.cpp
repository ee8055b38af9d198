#include <fmt/format.h>

#include <algorithm>

#include "apps/study/core/placing.hpp"
#include "apps/study/designing/designing.hpp"
#include "libdsfs/room/shapes.hpp"

namespace dsfs::designer {
namespace {

using GeometryJson = nlohmann::ordered_json;

GeometryJson corner_json(Vec2 corner_m) { return {{"x", corner_m.x}, {"y", corner_m.y}}; }

GeometryJson outline_json(const std::vector<Vec2>& corners_m) {
  GeometryJson corners = GeometryJson::array();
  for (const Vec2& corner_m : corners_m) corners.push_back(corner_json(corner_m));
  return corners;
}

/// Returns one value if all octaves agree, as a venue file does.
GeometryJson t60_json(const OctaveValues& t60_s) {
  const bool is_even = std::count(t60_s.begin(), t60_s.end(), t60_s.front()) == std::ssize(t60_s);
  return is_even ? GeometryJson::array({t60_s.front()}) : GeometryJson(t60_s);
}

/// The corners start at the front right, and run counter-clockwise as seen from above.
GeometryJson box_geometry(const Room& room, Vec3 size_m) {
  const Vec3 seat_m = room.seat_m.value_or(Vec3{size_m.x / 2, size_m.y / 2, detail::seated_ear_height_m});
  const Vec3 low_m = Vec3{} - seat_m;
  const Vec3 high_m = size_m - seat_m;
  const std::vector<Vec2> corners_m{
      {high_m.x, low_m.y}, {high_m.x, high_m.y}, {low_m.x, high_m.y}, {low_m.x, low_m.y}};
  GeometryJson box{{"corners", outline_json(corners_m)},
                   {"floor_m", low_m.z},
                   {"height_m", size_m.z},
                   {"wall_names", {"front", "left", "rear", "right"}}};
  if (room.t60_s.front() > 0) box["box_t60_s"] = t60_json(room.t60_s);
  return box;
}

GeometryJson plan_geometry(const Room& room) {
  GeometryJson wall_names = GeometryJson::array();
  for (std::size_t wall = 1; wall <= room.plan_m.size(); ++wall)
    wall_names.push_back(fmt::format("wall{}", wall));
  return {{"corners", outline_json(room.plan_m)},
          {"floor_m", room.floor_m.value_or(-detail::seated_ear_height_m)},
          {"height_m", room.height_m},
          {"wall_names", wall_names}};
}

GeometryJson block_corners_json(const std::vector<AudienceBlock>& blocks) {
  GeometryJson corners = GeometryJson::array();
  for (const AudienceBlock& block : blocks) {
    for (const Vec3& corner_m : block.corners_m) {
      GeometryJson corner{{"block", block.name}, {"x", corner_m.x}, {"y", corner_m.y}};
      if (block.has_heights) corner["z"] = corner_m.z;
      corners.push_back(corner);
    }
  }
  return corners;
}

GeometryJson audience_geometry(Study study) {
  // The polygon that stands in for a circle has no corner that the user gave.
  if (study.audience.starts_with("circle:")) return GeometryJson::array();
  study.block.clear();  // All blocks can be edited, even while only one is mapped.
  Warnings reported_by_map;
  const MapSettings settings = app::map_settings_of(study, reported_by_map);
  return settings.blocks.empty() ? outline_json(settings.audience_m) : block_corners_json(settings.blocks);
}

}  // namespace

nlohmann::ordered_json editable_geometry(const Study& study) {
  GeometryJson geometry;
  const Room room = app::room_of(study).value_or(Room{});
  if (room.size_m) geometry["room"] = box_geometry(room, *room.size_m);
  if (!room.plan_m.empty()) geometry["room"] = plan_geometry(room);
  geometry["audience"] = audience_geometry(study);

  const std::optional<Vec2>& face_m = study.listener.face_m;
  if (face_m) geometry["face"] = corner_json(*face_m);
  const std::optional<Vec3>& aim_m = study.scene.aim_m;
  if (aim_m) geometry["aim"] = {{"x", aim_m->x}, {"y", aim_m->y}, {"z", aim_m->z}};
  return geometry;
}

}  // namespace dsfs::designer
