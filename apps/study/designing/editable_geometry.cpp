#include <fmt/format.h>

#include <algorithm>

#include "apps/study/core/resolve.hpp"
#include "apps/study/core/venue_file.hpp"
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

/// All blocks can be edited, even while only one is mapped.
GeometryJson audience_geometry(const app::Audience& audience) {
  GeometryJson corners = GeometryJson::array();
  // The polygon that stands in for a circle has no corner that the user gave.
  if (audience.shape.starts_with("circle:")) return corners;
  for (const AudienceBlock& block : audience.blocks) {
    for (const Vec3& corner_m : block.corners_m) {
      GeometryJson corner = GeometryJson::object();
      if (!block.name.empty()) corner["block"] = block.name;
      corner.update(corner_json({corner_m.x, corner_m.y}));
      if (block.has_heights) corner["z"] = corner_m.z;
      corners.push_back(corner);
    }
  }
  return corners;
}

GeometryJson editable_geometry(const app::Venue& venue) {
  GeometryJson geometry;
  const Room room = venue.scene.room.value_or(Room{});
  if (room.size_m) geometry["room"] = box_geometry(room, *room.size_m);
  if (!room.plan_m.empty()) geometry["room"] = plan_geometry(room);
  geometry["audience"] = audience_geometry(venue.audience);

  const std::optional<Vec2>& face_m = venue.hearing.settings.face_m;
  if (face_m) geometry["face"] = corner_json(*face_m);
  const std::optional<Vec3>& aim_m = venue.scene.aim_m;
  if (aim_m) geometry["aim"] = {{"x", aim_m->x}, {"y", aim_m->y}, {"z", aim_m->z}};
  return geometry;
}

}  // namespace

WrittenVenue write_venue(const Study& study) {
  const app::Venue venue = app::resolve(study);
  return {.json = app::venue_text(venue, true),
          .geometry = editable_geometry(venue),
          .warnings = app::warnings_lost_in_writing(venue)};
}

}  // namespace dsfs::designer
