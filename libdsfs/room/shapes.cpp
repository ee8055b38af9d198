#include "libdsfs/room/shapes.hpp"

#include <fmt/format.h>

#include <functional>

#include "libdsfs/io/files.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/frame.hpp"
#include "libdsfs/math/hull.hpp"
#include "libdsfs/math/polygon.hpp"
#include "libdsfs/room/obj_format.hpp"

namespace dsfs::detail {
namespace {

using Outline = std::vector<Vec3>;

/// The part of a convex face where `height`, which is linear, is not negative.
Outline part_above(const Outline& face, const std::function<double(Vec3)>& height) {
  Outline part;
  for (std::size_t i = 0; i < face.size(); ++i) {
    const Vec3 a = face[i];
    const Vec3 b = face[(i + 1) % face.size()];
    if (height(a) >= 0) part.push_back(a);
    if (height(a) * height(b) < 0) part.push_back(a + height(a) / (height(a) - height(b)) * (b - a));
  }
  return part;
}

Outline level_outline(const Polygon& plan, double z_m) {
  Outline outline;
  for (const Vec2& corner : plan) outline.push_back({corner.x, corner.y, z_m});
  return outline;
}

void add_walls(Faces& faces, const Polygon& plan, Interval z_m,
               const std::function<std::vector<std::string>(std::size_t)>& names) {
  for (std::size_t i = 0; i < plan.size(); ++i) {
    const Vec2 a = plan[i];
    const Vec2 b = plan[(i + 1) % plan.size()];
    faces.add(Outline{{a.x, a.y, z_m.low}, {b.x, b.y, z_m.low}, {b.x, b.y, z_m.high}, {a.x, a.y, z_m.high}},
              faces.surface_named(names(i)));
  }
}

Faces prism(const Polygon& plan, Interval z_m, const std::function<std::string(std::size_t)>& wall_name) {
  Faces faces;
  faces.add(level_outline(plan, z_m.low), faces.surface_named({"floor"}));
  faces.add(level_outline(plan, z_m.high), faces.surface_named({"ceiling"}));
  add_walls(faces, plan, z_m, [&](std::size_t i) { return std::vector<std::string>{wall_name(i), "walls"}; });
  return faces;
}

Faces box(Vec3 size_m, Vec3 seat_m) {
  const Vec3 low = -1 * seat_m;
  const Vec3 high = size_m - seat_m;
  return prism({{high.x, low.y}, {high.x, high.y}, {low.x, high.y}, {low.x, low.y}}, {low.z, high.z},
               [](std::size_t i) {
                 return std::array{"front", "left", "rear", "right"}.at(i);
               });
}

/// A dome's shell. Facets of 5.6 degrees stay within 0.25 % of the radius.
struct Hemisphere {
  static constexpr int rings = 16;
  static constexpr int sectors = 4 * rings;

  double radius_m = 0;
  double centre_z_m = 0;
  double lean_deg = 0;

  [[nodiscard]] Vec3 at(int ring, int sector) const {
    constexpr double step_deg = 90.0 / rings;
    const Vec3 upright = radius_m * unit_vector(sector * step_deg, ring * step_deg);
    return leaned_forwards(upright, lean_deg) + Vec3{0, 0, centre_z_m};
  }

  [[nodiscard]] Outline rim() const {
    Outline corners_m;
    for (int sector = 0; sector < sectors; ++sector) corners_m.push_back(at(0, sector));
    return corners_m;
  }

  void add_to(Faces& faces) const {
    const int shell = faces.surface_named({"dome", "ceiling"});
    for (int ring = 0; ring < rings; ++ring) {
      for (int sector = 0; sector < sectors; ++sector)
        faces.add(
            Outline{at(ring, sector), at(ring, sector + 1), at(ring + 1, sector + 1), at(ring + 1, sector)},
            shell);
    }
  }
};

Faces dome(double radius_m, Interval wall_m) {
  const Hemisphere shell{.radius_m = radius_m, .centre_z_m = wall_m.high};
  Polygon rim;
  for (const Vec3& corner : shell.rim()) rim.push_back({corner.x, corner.y});
  Faces faces;
  faces.add(level_outline(rim, wall_m.low), faces.surface_named({"floor"}));
  shell.add_to(faces);
  if (wall_m.high > wall_m.low)
    add_walls(faces, rim, wall_m, [](std::size_t) { return std::vector<std::string>{"walls"}; });
  return faces;
}

/// Gives the height of a plane floor at x.
using FloorHeight = std::function<double(double x_m)>;

/// Cuts off what lies under the floor, and closes the cut. The floor is the first surface.
Faces cut_by_floor(const Faces& flat, const FloorHeight& floor_m, bool is_convex) {
  const auto above = [&](Vec3 p) { return p.z - floor_m(p.x); };
  const auto lifted = [&](Outline face) {
    for (Vec3& corner : face) corner.z = floor_m(corner.x);
    return face;
  };
  const Bounds3 bounds = flat.bounds();
  Faces faces{.names = flat.names};
  Polygon cut;
  for (const Triangle& triangle : flat.triangles) {
    const Outline whole(triangle.corners_m.begin(), triangle.corners_m.end());
    const Outline kept = part_above(whole, above);
    faces.add(kept, triangle.surface);
    for (const Vec3& corner : kept) {
      if (above(corner) < 1e-9) cut.push_back({corner.x, corner.y});
    }
    if (is_convex || triangle.surface != 0) continue;
    faces.add(part_above(lifted(part_above(whole, [&](Vec3 p) { return -above(p); })),
                         [&](Vec3 p) { return bounds.high_m.z - p.z; }),
              0);
  }
  if (is_convex) faces.add(lifted(level_outline(convex_hull(cut), 0)), 0);
  return faces;
}

Faces with_raked_floor(const Faces& flat, double rake_deg, bool is_convex) {
  if (rake_deg == 0) return flat;
  return cut_by_floor(
      flat, [&](double x_m) { return raked_floor_m(rake_deg, x_m); }, is_convex);
}

/// Upright walls stand under the rim, and the floor cuts off what dips below it. The shell overhangs the wall
/// on its lower side, so the room is not convex. The space above the rim's plane is, and so is the space
/// below it. Each is therefore closed by that plane and cut by itself, and then the two are joined.
Faces leaning_dome(const Room& room, Interval wall_m) {
  const Hemisphere shell{
      .radius_m = room.dome_radius_m, .centre_z_m = wall_m.high, .lean_deg = room.lean_deg};
  const Outline rim = shell.rim();
  Faces whole{.names = {{"floor"}, {"dome", "ceiling"}, {"walls"}}};
  Faces above_rim = whole;
  shell.add_to(above_rim);

  Faces below_rim = whole;
  const int walls = below_rim.surface_named({"walls"});
  const double buried_m = wall_m.low - shell.radius_m;
  for (std::size_t i = 0; i < rim.size(); ++i) {
    const Vec3 a = rim[i];
    const Vec3 b = rim[(i + 1) % rim.size()];
    below_rim.add(Outline{{a.x, a.y, buried_m}, {b.x, b.y, buried_m}, b, a}, walls);
  }

  for (Faces* part : {&above_rim, &below_rim}) {
    const int partition = part->surface_named({"partition"});
    part->add(rim, partition);
    const Faces on_floor = cut_by_floor(
        *part, [&](double /*x_m*/) { return wall_m.low; }, true);
    for (const Triangle& triangle : with_raked_floor(on_floor, room.rake_deg, true).triangles) {
      if (triangle.surface != partition) whole.triangles.push_back(triangle);
    }
  }
  return whole;
}

void validate_plan(const Room& room) {
  require_within(static_cast<double>(room.plan_m.size()), "the number of corners in the room's plan",
                 {3, limits::plan_corners});
  for (const Vec2& corner : room.plan_m) {
    for (const double value : {corner.x, corner.y})
      require_within(value, "a corner of the room's plan", limits::coordinate_m);
  }
  if (crosses_itself(room.plan_m))
    throw InputError("`room`: the plan crosses itself; list its corners in order around it");
  if (polygon_area(room.plan_m) < 1e-4) throw InputError("`room`: the plan encloses no area");
  if (room.height_m == 0) throw InputError("`room`: a plan needs its height, as in `room_height: 4`");
}

void require_plausible_size(const RoomModel& model, Vec3 size_m) {
  const double shortest_m = std::min({size_m.x, size_m.y, size_m.z});
  const double longest_m = std::max({size_m.x, size_m.y, size_m.z});
  const std::string found =
      fmt::format("{} measures {:g} x {:g} x {:g} m", printable(model.file), size_m.x, size_m.y, size_m.z);
  if (longest_m > limits::size_m.high || (shortest_m > 60 && !model.metres_per_unit)) {
    throw InputError(found + (shortest_m > 1500 || longest_m > 5000
                                  ? ", which suggests millimetres: give `room_scale: 0.001`"
                                  : ", which suggests other units: give `room_scale: 0.01` for centimetres, "
                                    "0.0254 for inches or 1 for metres"));
  }
  if (longest_m < 1) throw InputError(found + ", which is too small for a room; check `room_scale`");
  if (shortest_m < limits::size_m.low) throw InputError(found + ", so it is flat and encloses no room");
}

}  // namespace

void validate_shape(const Room& room) {
  const bool is_model = !room.model.file.empty();
  const bool has_floor = !room.plan_m.empty() || room.dome_radius_m != 0;
  const std::array shapes{room.size_m.has_value(), !room.plan_m.empty(), room.dome_radius_m != 0, is_model};
  if (std::count(shapes.begin(), shapes.end(), true) > 1)
    throw InputError("a room is only one of a box, a plan, a dome and a model");
  if (room.seat_m && !room.size_m && !is_model)
    throw InputError("`room_seat` needs a box, as in `room: 6x5x3,0.3`, or a model");
  if ((room.height_m != 0 || room.floor_m) && !has_floor)
    throw InputError("`room_height` and `floor` need a plan or a dome, as in `room: dome:8`");
  if (room.lean_deg != 0 && room.dome_radius_m == 0)
    throw InputError("`room_lean` needs a dome, as in `room: dome:8`; `lean` tips the loudspeakers");
  if ((room.model.up || room.model.metres_per_unit) && !is_model)
    throw InputError("`room_up` and `room_scale` need a model, as in `room: hall.obj`");
  if (!room.surfaces.empty() && !has_walls(room))
    throw InputError("`surface` needs a room with walls, as in `room: 6x5x3`");
  for (const auto axis : vec3_axes) {
    if (room.size_m) require_within((*room.size_m).*axis, "the room's size in metres", limits::size_m);
    require_within(room.seat_m.value_or(Vec3{}).*axis, "`room_seat`", limits::coordinate_m);
  }
  if (!room.plan_m.empty()) validate_plan(room);
  if (room.dome_radius_m != 0)
    require_within(room.dome_radius_m, "the dome's radius in metres", limits::size_m);
  if (room.height_m != 0) require_within(room.height_m, "`room_height`", limits::size_m);
  require_within(room.floor_m.value_or(0), "`floor`", limits::coordinate_m);
  require_within(room.lean_deg, "`room_lean`", dome_lean_deg);
  require_within(room.rake_deg, "rake", limits::rake_deg);
  require_within(room.model.metres_per_unit.value_or(1), "`room_scale`", limits::scale);
}

Faces faces_of_shape(const Room& room) {
  const double floor_m = room.floor_m.value_or(-seated_ear_height_m);
  const Interval wall_m{floor_m, floor_m + room.height_m};
  if (room.lean_deg != 0) return leaning_dome(room, wall_m);
  const Vec3 size_m = room.size_m.value_or(Vec3{});
  const Faces flat =
      room.size_m ? box(size_m, room.seat_m.value_or(Vec3{size_m.x / 2, size_m.y / 2, seated_ear_height_m}))
      : room.plan_m.empty()
          ? dome(room.dome_radius_m, wall_m)
          : prism(room.plan_m, wall_m, [](std::size_t i) { return fmt::format("wall{}", i + 1); });
  return with_raked_floor(flat, room.rake_deg, room.plan_m.empty());
}

Faces faces_of_model(const Room& room) {
  const RoomModel& model = room.model;
  Faces faces = parse_obj(read_whole_file(model.file, limits::model_file_bytes, "a room's model"),
                          printable(model.file));
  for (Triangle& triangle : faces.triangles) {
    for (Vec3& p : triangle.corners_m) {
      if (model.up == RoomModel::Up::y) p = {p.x, -p.z, p.y};
      p = model.metres_per_unit.value_or(1) * p - room.seat_m.value_or(Vec3{});
      if (model.front == FrontAxis::y) p = {p.y, -p.x, p.z};
    }
  }
  require_plausible_size(model, faces.bounds().size_m());
  return faces;
}

}  // namespace dsfs::detail
