#include "libdsfs/room/faces.hpp"

#include <algorithm>

namespace dsfs::detail {
namespace {

/// Whether the corner turns with the face, and no other corner lies in the triangle that it cuts off.
bool is_ear(const std::vector<Vec3>& corners, std::size_t place, Vec3 normal) {
  const Vec3 a = corners[(place + corners.size() - 1) % corners.size()];
  const Vec3 b = corners[place];
  const Vec3 c = corners[(place + 1) % corners.size()];
  const auto side = [&](Vec3 from, Vec3 to, Vec3 p) { return dot(cross(to - from, p - from), normal); };
  if (std::abs(side(a, b, c)) < 1e-12) return true;
  return side(a, b, c) > 0 && std::none_of(corners.begin(), corners.end(), [&](Vec3 p) {
           return side(a, b, p) > -1e-12 && side(b, c, p) > -1e-12 && side(c, a, p) > -1e-12 &&
                  std::min({norm(p - a), norm(p - b), norm(p - c)}) > 1e-9;
         });
}

}  // namespace

void Bounds3::include(Vec3 point_m) {
  for (const auto axis : vec3_axes) {
    low_m.*axis = std::min(low_m.*axis, point_m.*axis);
    high_m.*axis = std::max(high_m.*axis, point_m.*axis);
  }
}

double Bounds3::surface_m2() const {
  const Vec3 size = size_m();
  return size.x < 0 ? 0 : 2 * (size.x * size.y + size.y * size.z + size.z * size.x);
}

int Faces::surface_named(const std::vector<std::string>& own) {
  const auto place = static_cast<std::size_t>(std::find(names.begin(), names.end(), own) - names.begin());
  if (place == names.size()) names.push_back(own);
  return static_cast<int>(place);
}

// Ear clipping. A face that crosses itself runs out of ears, and its rest becomes a fan.
void Faces::add(std::span<const Vec3> corners_m, int surface) {
  std::vector<Vec3> rest(corners_m.begin(), corners_m.end());
  Vec3 normal;
  for (std::size_t i = 2; i < rest.size(); ++i)
    normal = normal + cross(rest[i - 1] - rest[0], rest[i] - rest[0]);
  normal = direction_of(normal);
  for (std::size_t place = 0, tried = 0; rest.size() >= 3; place %= rest.size()) {
    if (rest.size() > 3 && tried++ < rest.size() && !is_ear(rest, place, normal)) {
      ++place;
      continue;
    }
    const Triangle ear{
        {rest[(place + rest.size() - 1) % rest.size()], rest[place], rest[(place + 1) % rest.size()]},
        surface};
    if (norm(ear.area_m2()) > 1e-12) triangles.push_back(ear);
    if (tried <= rest.size()) tried = 0;
    rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(place));
  }
}

Bounds3 Faces::bounds() const {
  Bounds3 box;
  for (const Triangle& triangle : triangles) {
    for (const Vec3& corner_m : triangle.corners_m) box.include(corner_m);
  }
  return box;
}

}  // namespace dsfs::detail
