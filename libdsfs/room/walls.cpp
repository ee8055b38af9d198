#include "libdsfs/room/walls.hpp"

#include <algorithm>
#include <map>
#include <string_view>

#include "dsfs/error.hpp"

namespace dsfs::detail {
namespace {

/// A point that is this close to a face lies on it.
constexpr double on_wall_m = 1e-6;

/// Interior traces many rays as soon as it has the tree, so a model that would take hours is refused here.
RayTree traceable_tree_of(const Faces& faces, const std::string& name) {
  constexpr double most_tests_per_ray = 1500;
  if (faces.triangles.empty()) throw InputError(name + " has no face with an area");
  RayTree tree(faces.triangles);
  if (tree.mean_tests() > most_tests_per_ray)
    throw InputError(
        name +
        ": too many of its faces overlap to trace rays through it; leave out doubled and hidden faces");
  return tree;
}

/// Whether the point is in the box, once that has grown by the margin on every side.
bool is_in_grown_box(Vec3 point_m, const Bounds3& box, double margin_m) {
  const auto is_between = [&](double at_m, double low_m, double high_m) {
    return at_m >= low_m - margin_m && at_m <= high_m + margin_m;
  };
  return is_between(point_m.x, box.low_m.x, box.high_m.x) &&
         is_between(point_m.y, box.low_m.y, box.high_m.y) && is_between(point_m.z, box.low_m.z, box.high_m.z);
}

bool is_steep_triangle(const Triangle& triangle) {
  constexpr double cosine_of_least_slope = 0.5;
  return std::abs(direction_of(triangle.area_m2()).z) <= cosine_of_least_slope;
}

// That is the foot of the perpendicular if this lies inside all three edges, and else a point of an edge.
Vec3 nearest_point_of(const Triangle& triangle, Vec3 point_m) {
  const Vec3 normal = direction_of(triangle.area_m2());
  const auto& corners_m = triangle.corners_m;
  Vec3 on_edge_m = corners_m[0];
  bool is_inside = true;
  for (std::size_t i = 0; i < corners_m.size(); ++i) {
    const Vec3 edge_m = corners_m[(i + 1) % corners_m.size()] - corners_m[i];
    const Vec3 from_corner_m = point_m - corners_m[i];
    if (dot(cross(edge_m, from_corner_m), normal) < 0) is_inside = false;
    const Vec3 foot_m =
        corners_m[i] + std::clamp(dot(from_corner_m, edge_m) / dot(edge_m, edge_m), 0.0, 1.0) * edge_m;
    if (norm(foot_m - point_m) < norm(on_edge_m - point_m)) on_edge_m = foot_m;
  }
  return is_inside ? point_m - dot(point_m - corners_m[0], normal) * normal : on_edge_m;
}

}  // namespace

Walls::Walls(Faces faces, const std::string& name, bool names_by_facing)
    : faces_(std::move(faces)),
      box_(faces_.bounds()),
      tree_(traceable_tree_of(faces_, name)),
      interior_(tree_, box_),
      large_(find_large_planes(faces_.triangles)) {
  if (names_by_facing) name_faces_by_facing();
  is_plain_ = is_convex_with_one_surface_per_plane() && is_closed();
}

// A face that slopes by less than 60 degrees is a floor if the room's air is above it, and else a ceiling.
const char* Walls::facing_of(const Triangle& triangle) const {
  constexpr Vec3 just_above_m{.z = 0.002};
  if (is_steep_triangle(triangle)) return "walls";
  return contains(triangle.middle_m() + just_above_m) ? "floor" : "ceiling";
}

// Each surface is split into one for each facing that it has. That keeps its names, and gains the facing as
// the least specific one.
void Walls::name_faces_by_facing() {
  std::map<std::pair<int, std::string_view>, int> split_surfaces;
  std::vector<std::vector<std::string>> split_names;
  for (Triangle& triangle : faces_.triangles) {
    const std::string_view facing = facing_of(triangle);
    const std::pair surface_and_facing{triangle.surface, facing};
    if (!split_surfaces.contains(surface_and_facing)) {
      std::vector<std::string> names = faces_.names[triangle.surface];
      names.emplace_back(facing);
      split_surfaces[surface_and_facing] = static_cast<int>(split_names.size());
      split_names.push_back(std::move(names));
    }
    triangle.surface = split_surfaces.at(surface_and_facing);
  }
  faces_.names = std::move(split_names);
}

bool Walls::is_above_all_planes(Vec3 point_m) const {
  return std::all_of(planes().begin(), planes().end(),
                     [&](const LargePlane& plane) { return plane.height_m(point_m) >= -on_wall_m; });
}

// Every corner of a convex room lies on its own plane, and below no other.
bool Walls::is_convex_with_one_surface_per_plane() const {
  for (int triangle = 0; triangle < std::ssize(faces_.triangles); ++triangle) {
    const LargePlane* const plane = plane_of(triangle);
    if (plane == nullptr || surface_of(triangle) != surface_of(plane->triangle)) return false;
    for (const Vec3& corner_m : faces_.triangles[triangle].corners_m) {
      if (plane->height_m(corner_m) > on_wall_m || !is_above_all_planes(corner_m)) return false;
    }
  }
  return true;
}

// This takes a convex room, all of whose triangles have a plane. The directed areas of a closed surface add
// up to zero. So do those of a tube, which is why a face must also lie across from each plane.
bool Walls::is_closed() const {
  // A room with a floor and a ceiling has at least so many. One with fewer is traced as any other room is.
  constexpr std::size_t fewest_planes = 5;
  constexpr double most_open_share = 1e-7;
  constexpr Vec3 tilt_off_the_edges{.x = 0.01, .y = 0.02, .z = 0.03};

  Vec3 net_area_m2;
  Vec3 sum_of_middles_m;
  for (std::size_t i = 0; i < faces_.triangles.size(); ++i) {
    const Triangle& triangle = faces_.triangles[i];
    const LargePlane& plane = planes()[large_.plane_of_triangle[i]];
    net_area_m2 = net_area_m2 + norm(triangle.area_m2()) * plane.normal;
    sum_of_middles_m = sum_of_middles_m + triangle.middle_m();
  }
  const Vec3 middle_m = 1.0 / static_cast<double>(faces_.triangles.size()) * sum_of_middles_m;
  const auto has_face_across = [&](const LargePlane& plane) {
    return tree_.is_blocked({.start_m = middle_m, .way = direction_of(plane.normal + tilt_off_the_edges)});
  };
  return norm(net_area_m2) < most_open_share * box_.surface_m2() && planes().size() >= fewest_planes &&
         std::all_of(planes().begin(), planes().end(), has_face_across);
}

bool Walls::contains(Vec3 point_m) const {
  if (is_plain_) return is_above_all_planes(point_m);
  return is_in_grown_box(point_m, box_, on_wall_m) && interior_.air_seen_from(point_m).has_value();
}

// The way from the nearest air, or else from the central seat, to the point is followed until just before it
// leaves the room.
Vec3 Walls::moved_inside(Vec3 point_m) const {
  constexpr double share_of_way_to_wall = 0.999;
  if (contains(point_m)) return point_m;
  const Vec3 air_m = interior_.air_near(point_m).value_or(Vec3{});
  const Ray outwards = Ray::between(air_m, point_m);
  const Hit hit = first_hit(outwards);
  return outwards.at(hit ? share_of_way_to_wall * hit.distance_m : 0);
}

// A face through the point crosses at least one of three short lines along the axes.
Vec3 Walls::off_the_walls(Vec3 point_m) const {
  constexpr double step_m = 0.001;
  constexpr double reach_m = step_m / 10;
  const auto meets_face_along = [&](Vec3 way) {
    return tree_.is_blocked({.start_m = point_m, .way = way, .near_m = -reach_m, .far_m = reach_m});
  };
  const bool is_on_face =
      meets_face_along({.x = 1}) || meets_face_along({.y = 1}) || meets_face_along({.z = 1});
  if (!is_on_face) return point_m;
  const Vec3 air_m = interior_.air_seen_from(point_m).value_or(Vec3{});
  return point_m + step_m * direction_of(air_m - point_m);
}

// A ray leaves a convex room through the nearest of the planes that it descends to. Its distance to one is
// its height over that plane, divided by the height that it loses with each metre.
Hit Walls::first_hit(const Ray& ray) const {
  constexpr double least_descent = 1e-12;
  if (!is_plain_) return tree_.first_hit(ray);
  Hit first{.distance_m = ray.far_m};
  for (const LargePlane& plane : planes()) {
    const double descent = -dot(plane.normal, ray.way);
    const double height_m = std::max(plane.height_m(ray.start_m), 0.0);
    if (descent > least_descent && height_m < first.distance_m * descent)
      first = {.distance_m = height_m / descent, .triangle = plane.triangle};
  }
  return first;
}

std::optional<NearFace> Walls::nearest_face(Vec3 point_m, double reach_m,
                                            const std::function<bool(int)>& accepts) const {
  std::optional<NearFace> nearest;
  tree_.visit_near(point_m, reach_m, [&](int triangle) {
    if (accepts && !accepts(triangle)) return reach_m;
    const Vec3 on_face_m = nearest_point_of(faces_.triangles[triangle], point_m);
    const double distance_m = norm(on_face_m - point_m);
    const bool wins_tie = distance_m == reach_m && (!nearest || triangle < nearest->triangle);
    if (distance_m < reach_m || wins_tie) {
      nearest = {.point_m = on_face_m, .distance_m = distance_m, .triangle = triangle};
      reach_m = distance_m;
    }
    return reach_m;
  });
  return nearest;
}

bool Walls::is_steep(int triangle) const { return is_steep_triangle(faces_.triangles[triangle]); }

// By the image-source method, sound is reflected where the line from the seat to the source's mirror image
// crosses the plane. That point divides the line as the heights of the seat and the source do.
int Walls::mirroring_surface(const LargePlane& plane, Vec3 source_m, Vec3 seat_m) const {
  constexpr double least_heights_m = 1e-9;
  const double source_height_m = plane.height_m(source_m);
  const double seat_height_m = plane.height_m(seat_m);
  if (!is_plain_ && source_height_m * seat_height_m <= 0) return no_surface;  // The plane parts the two.

  const Vec3 image_m = source_m - 2 * source_height_m * plane.normal;
  const Vec3 to_image_m = image_m - seat_m;
  const double heights_m = source_height_m + seat_height_m;
  const double share_to_plane = std::abs(heights_m) > least_heights_m ? seat_height_m / heights_m : 0;
  const Vec3 reflection_m = seat_m + share_to_plane * to_image_m;
  if (is_plain_) return is_above_all_planes(reflection_m) ? surface_of(plane.triangle) : no_surface;

  // The box rules out most paths before a ray is traced along each of the two legs.
  if (!is_in_grown_box(reflection_m, plane.box, large_plane_depth_m)) return no_surface;
  const Ray from_seat{
      .start_m = seat_m, .way = direction_of(to_image_m), .far_m = norm(to_image_m) + large_plane_depth_m};
  const Hit hit = tree_.first_hit(from_seat);
  if (!hit || plane_of(hit.triangle) != &plane) return no_surface;
  if (blocks_sight(from_seat.at(hit.distance_m), source_m)) return no_surface;
  return surface_of(hit.triangle);
}

}  // namespace dsfs::detail
