#include <fmt/format.h>

#include "libdsfs/io/input_file.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/room/enclosure.hpp"
#include "libdsfs/room/shapes.hpp"

namespace dsfs::detail {
namespace {

/// It changes when the shape or its file does.
std::string shape_key(const Room& room) {
  const Vec3 size_m = room.size_m.value_or(Vec3{});
  const Vec3 seat_m = room.seat_m.value_or(Vec3{HUGE_VAL});
  const RoomModel& model = room.model;
  std::vector<double> numbers{size_m.x,           size_m.y,      size_m.z,
                              seat_m.x,           seat_m.y,      seat_m.z,
                              room.dome_radius_m, room.height_m, room.floor_m.value_or(HUGE_VAL),
                              room.rake_deg,      room.lean_deg, model.metres_per_unit.value_or(0)};
  for (const Vec2& corner : room.plan_m) numbers.insert(numbers.end(), {corner.x, corner.y});
  return fmt::format("{} {} {} {} {}", exact_numbers(numbers, ","), model.up == RoomModel::Up::y,
                     model.front == FrontAxis::y, model.file,
                     model.file.empty() ? "" : input_stamp(model.file).value_or(""));
}

const Walls& holding_the_seat(const Walls& walls, const Room& room) {
  if (walls.contains({})) return walls;
  const Vec3 seat_m = -1 * walls.box().low_m;
  if (room.size_m)
    throw InputError(fmt::format("`room_seat`: the central seat at {:g},{:g},{:g} is outside {}", seat_m.x,
                                 seat_m.y, seat_m.z, name_of(room)));
  throw InputError(fmt::format("the central seat is outside {}{}. {}", name_of(room),
                               room.model.file.empty() ? "" : ", or that is open on several sides",
                               hints_on_fit(room, walls)));
}

const char* settings_that_place_the_walls(const Room& room) {
  if (room.size_m) return "`room_seat`";
  if (room.lean_deg != 0) return "`center`, `floor`, `room_height` and `room_lean`";
  if (room.model.file.empty()) return "`center`, `floor` and `room_height`";
  return "`center` and `room_scale`";
}

}  // namespace

std::shared_ptr<const Shell> Shell::of(const Room& room) {
  static auto& shells = *new Recent<std::string, std::shared_ptr<const Shell>>(3);
  return shells.get(shape_key(room), [&] { return std::make_shared<const Shell>(room); });
}

Shell::Shell(const Room& room)
    : walls(room.model.file.empty() ? faces_of_shape(room) : faces_of_model(room), name_of(room),
            !room.model.file.empty()),
      patches(holding_the_seat(walls, room)),
      lattice(walls, patches) {}

bool may_lie_on_its_side(const Room& room, const Walls& walls) {
  const Vec3 size_m = walls.box().size_m();
  return !room.model.file.empty() && !room.model.up &&
         1.1 * (room.model.front == FrontAxis::x ? size_m.y : size_m.x) < size_m.z;
}

std::string name_of(const Room& room) {
  if (room.size_m)
    return fmt::format("the box of {:g}x{:g}x{:g} m", room.size_m->x, room.size_m->y, room.size_m->z);
  if (!room.model.file.empty()) return printable(room.model.file);
  return room.plan_m.empty() ? "the dome" : "the room's plan";
}

std::string hints_on_fit(const Room& room, const Walls& walls) {
  const auto [low, high] = walls.box();
  const auto both = [](double a, double b) { return format_number(a, 2) + " and " + format_number(b, 2); };
  return fmt::format("The {}walls are at x = {}, y = {}, z = {}; check the layout's size, `room` and {}{}",
                     room.size_m ? "" : "outermost ", both(low.x, high.x), both(low.y, high.y),
                     both(low.z, high.z), settings_that_place_the_walls(room),
                     may_lie_on_its_side(room, walls)
                         ? ". The model seems to lie on its side, which `room_up: y` mends"
                         : "");
}

}  // namespace dsfs::detail
