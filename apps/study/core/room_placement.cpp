#include "apps/study/core/room_placement.hpp"

#include "apps/study/core/option_row.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/room/shapes.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

void place_plan_and_floor(Room& room, Venue& venue) {
  const FileCoordinates& coordinates = venue.coordinates;
  std::vector<std::string> placed;
  if (!room.plan_m.empty()) {
    for (Vec2& corner : room.plan_m) corner = coordinates.corner_m(corner);
    placed.emplace_back("the corners of the room's plan");
  }
  if (room.floor_m) {
    // Whatever the file's axes, the floor's height is along our z.
    room.floor_m = coordinates.position_m(coordinates.frame.to_file({0, 0, *room.floor_m})).z;
    placed.emplace_back("--floor");
  }
  if (placed.empty()) return;
  note_use(venue, coordinates.options_in_use());
  merge_warnings(venue.layout.warnings, coordinates.warn_of_scale(join(placed, " and ")));
}

/// A model shares the layout file's origin and its front, unless it is given its own.
void place_model(Room& room, const Study& study, Venue& venue) {
  const FileCoordinates& coordinates = venue.coordinates;
  note_use(venue, {"--room-front"});
  if (!room.seat_m || seat_follows_center(study)) {
    room.seat_m = coordinates.settings.center_m;
    note_use(venue, {"--center"});
  }
  if (venue.stated.contains("--room-front")) return;

  const Vec3 x = coordinates.direction({1, 0, 0});
  const Vec3 y = coordinates.direction({0, 1, 0});
  const bool x_is_front = x.x == 1 && y.y == 1;
  const bool y_is_front = y.x == 1 && x.y == -1;
  if (!x_is_front && !y_is_front)
    throw InputError(
        "--room: the layout file's axes cannot be those of a model; give the model's own with --room-front, "
        "--room-up and --room-seat");
  room.model.front = y_is_front ? FrontAxis::y : FrontAxis::x;
  if (venue.layout.loudspeakers.empty()) note_use(venue, {"--front"});
}

/// The seat of a box that starts at the layout file's origin. It lies along the file's axes, some of which
/// may point to the rear or to the right.
Vec3 seat_in_files_box(Vec3 size_m, const FileCoordinates& coordinates) {
  const Vec3 into_box = coordinates.direction({1, 1, 1});
  Vec3 seat_m = Vec3{} - coordinates.position_m({});
  for (const auto axis : vec3_axes) {
    if (into_box.*axis < 0) seat_m.*axis += size_m.*axis;
  }
  return seat_m;
}

}  // namespace

void place_room(const Study& study, Venue& venue) {
  if (!venue.scene.room) return;
  Room& room = *venue.scene.room;
  const RoomKind kind = room_kind_of(room);
  if (study.map.rake_deg != 0) room.rake_deg = study.map.rake_deg;
  if (has_walls(room) && kind != RoomKind::model) {
    note_use(venue, {"--rake"});
    venue.also_in_scene.insert("--rake");
  }
  place_plan_and_floor(room, venue);
  if (kind == RoomKind::model) place_model(room, study, venue);
  if (room.size_m && seat_follows_center(study)) {
    room.seat_m = seat_in_files_box(*room.size_m, venue.coordinates);
    note_use(venue, {"--center", "--front"});
  }
}

}  // namespace dsfs::app
