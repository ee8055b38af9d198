#include "libdsfs/room/walls.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "dsfs/error.hpp"

namespace dsfs::detail {
namespace {

constexpr double plane_depth_m = 0.02;
constexpr double on_wall_m = 1e-6;

/// Interior scans the tree at once, so a model that would take hours is refused here.
RayTree tree_of(const Faces& faces, const std::string& name) {
  if (faces.triangles.empty()) throw InputError(name + " has no face with an area");
  RayTree tree(faces.triangles);
  if (tree.mean_tests() > 1500)
    throw InputError(
        name +
        ": too many of its faces overlap to trace rays through it; leave out doubled and hidden faces");
  return tree;
}

}  // namespace

Walls::Walls(Faces faces, const std::string& name, bool sorts_faces)
    : faces_(std::move(faces)),
      box_(faces_.bounds()),
      tree_(tree_of(faces_, name)),
      interior_(tree_, box_),
      plane_of_(faces_.triangles.size(), -1) {
  if (sorts_faces) sort_faces();
  find_planes();
  is_plain_ = find_if_plain();
}

void Walls::sort_faces() {
  std::map<std::pair<int, int>, int> surfaces;
  std::vector<std::vector<std::string>> names;
  for (Triangle& triangle : faces_.triangles) {
    const bool is_level = std::abs(direction_of(triangle.area_m2()).z) > 0.5;
    const int kind = !is_level ? 0 : hold(triangle.middle_m() + Vec3{0, 0, 0.002}) ? 1 : 2;
    const auto [found, is_new] =
        surfaces.try_emplace({triangle.surface, kind}, static_cast<int>(names.size()));
    if (is_new)
      names.emplace_back(faces_.names[triangle.surface])
          .emplace_back(std::array{"walls", "floor", "ceiling"}.at(kind));
    triangle.surface = found->second;
  }
  faces_.names = std::move(names);
}

// Sorted by their planes, the faces of a large plane lie together, so that even steps of area meet each.
void Walls::find_planes() {
  struct Flat {
    Vec3 normal;
    Vec3 middle_m;
    double area_m2;
    int triangle;
    std::array<long, 4> key{std::lround(50 * normal.z), std::lround(50 * normal.y),
                            std::lround(50 * normal.x), std::lround(50 * dot(normal, middle_m))};
  };
  std::vector<Flat> flats;
  double total_m2 = 0;
  for (const Triangle& triangle : faces_.triangles) {
    const Vec3 area_m2 = triangle.area_m2();
    flats.push_back({(dot(area_m2, triangle.middle_m()) > 0 ? -1 : 1) / norm(area_m2) * area_m2,
                     triangle.middle_m(), norm(area_m2), static_cast<int>(flats.size())});
    total_m2 += norm(area_m2);
  }
  std::stable_sort(flats.begin(), flats.end(), [](const Flat& a, const Flat& b) { return a.key < b.key; });
  const double least_cosine = std::cos(radians(1));
  double untried_m2 = 0;
  for (const Flat& seed : flats) {
    if ((untried_m2 += seed.area_m2) < total_m2 / 300 || plane_of_[seed.triangle] >= 0) continue;
    untried_m2 = 0;
    std::vector<int> members;
    double area_m2 = 0;
    Vec3 normal;
    Vec3 moment;
    for (const Flat& flat : flats) {
      const double cosine = dot(flat.normal, seed.normal);
      if (std::abs(cosine) < least_cosine || plane_of_[flat.triangle] >= 0 ||
          std::abs(dot(seed.normal, flat.middle_m - seed.middle_m)) >= plane_depth_m)
        continue;
      members.push_back(flat.triangle);
      area_m2 += flat.area_m2;
      normal = normal + std::copysign(flat.area_m2, cosine) * flat.normal;
      moment = moment + flat.area_m2 * flat.middle_m;
    }
    if (area_m2 < 0.02 * total_m2) continue;
    LargePlane& plane = planes_.emplace_back(
        LargePlane{direction_of(normal), dot(direction_of(normal), moment) / area_m2, {}, seed.triangle});
    for (const int member : members) {
      plane_of_[member] = static_cast<int>(planes_.size()) - 1;
      for (const Vec3& corner_m : faces_.triangles[member].corners_m) plane.box.include(corner_m);
    }
  }
}

// A closed surface has no net area.
bool Walls::find_if_plain() const {
  Vec3 net_m2;
  Vec3 middle_m;
  for (int i = 0; i < std::ssize(plane_of_); ++i) {
    const Triangle& triangle = faces_.triangles[i];
    const LargePlane* const own = plane_of(i);
    if (own == nullptr || triangle.surface != faces_.triangles[own->triangle].surface) return false;
    net_m2 = net_m2 + norm(triangle.area_m2()) * own->normal;
    for (const Vec3& corner_m : triangle.corners_m) {
      if (own->height_m(corner_m) > on_wall_m ||
          std::any_of(planes_.begin(), planes_.end(),
                      [&](const LargePlane& plane) { return plane.height_m(corner_m) < -on_wall_m; }))
        return false;
    }
    middle_m = middle_m + triangle.middle_m();
  }
  const auto is_closed_towards = [&](const LargePlane& plane) {
    return tree_.is_blocked({1.0 / static_cast<double>(plane_of_.size()) * middle_m,
                             direction_of(plane.normal + Vec3{0.01, 0.02, 0.03})});
  };
  return norm(net_m2) < 1e-7 * box_.surface_m2() && planes_.size() >= 5 &&
         std::all_of(planes_.begin(), planes_.end(), is_closed_towards);
}

bool Walls::hold(Vec3 point_m) const {
  if (is_plain_)
    return std::all_of(planes_.begin(), planes_.end(),
                       [&](const LargePlane& plane) { return plane.height_m(point_m) >= -on_wall_m; });
  for (const auto axis : vec3_axes) {
    if (!(point_m.*axis >= box_.low_m.*axis - on_wall_m && point_m.*axis <= box_.high_m.*axis + on_wall_m))
      return false;
  }
  return interior_.air_seen_from(point_m).has_value();
}

Vec3 Walls::moved_inside(Vec3 point_m) const {
  if (hold(point_m)) return point_m;
  const Ray outwards = Ray::between(interior_.air_near(point_m).value_or(Vec3{}), point_m);
  const Hit hit = first_hit(outwards);
  return outwards.at(hit ? 0.999 * hit.distance_m : 0);
}

Vec3 Walls::off_the_walls(Vec3 point_m) const {
  constexpr double step_m = 0.001;
  const auto touches = [&](auto axis) {
    Ray across{point_m, {}, -step_m / 10, step_m / 10};
    across.way.*axis = 1;
    return tree_.is_blocked(across);
  };
  if (std::none_of(vec3_axes.begin(), vec3_axes.end(), touches)) return point_m;
  return point_m + step_m * direction_of(interior_.air_seen_from(point_m).value_or(Vec3{}) - point_m);
}

Hit Walls::first_hit(const Ray& ray) const {
  if (!is_plain_) return tree_.first_hit(ray);
  Hit first{ray.far_m};
  for (const LargePlane& plane : planes_) {
    const double approach = -dot(plane.normal, ray.way);
    const double height_m = std::max(plane.height_m(ray.start_m), 0.0);
    if (approach > 1e-12 && height_m < first.distance_m * approach)
      first = {height_m / approach, plane.triangle};
  }
  return first;
}

int Walls::mirroring_surface(const LargePlane& plane, Vec3 source_m, Vec3 seat_m) const {
  const double source_height_m = plane.height_m(source_m);
  const double seat_height_m = plane.height_m(seat_m);
  const double both_m = source_height_m + seat_height_m;
  if (!is_plain_ && source_height_m * seat_height_m <= 0) return -1;
  const Vec3 image_m = source_m - 2 * source_height_m * plane.normal;
  const Vec3 foot_m = seat_m + (std::abs(both_m) > 1e-9 ? seat_height_m / both_m : 0) * (image_m - seat_m);
  if (is_plain_) return hold(foot_m) ? faces_.triangles[plane.triangle].surface : -1;
  for (const auto axis : vec3_axes) {
    if (foot_m.*axis < plane.box.low_m.*axis - plane_depth_m ||
        foot_m.*axis > plane.box.high_m.*axis + plane_depth_m)
      return -1;
  }
  const Ray back{seat_m, direction_of(image_m - seat_m), 0, norm(image_m - seat_m) + plane_depth_m};
  const Hit hit = tree_.first_hit(back);
  if (!hit || plane_of(hit.triangle) != &plane || hide(back.at(hit.distance_m), source_m)) return -1;
  return faces_.triangles[hit.triangle].surface;
}

}  // namespace dsfs::detail
