#include "binaural/map/seating.hpp"

#include <algorithm>

#include "binaural/map/blocks.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

/// Calls use(from, to) for each edge, at the height 0.
template <class Use>
void for_each_edge(const Polygon& outline, const Use& use) {
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Vec2 to = outline[(i + 1) % outline.size()];
    use(Vec3{outline[i].x, outline[i].y, 0}, Vec3{to.x, to.y, 0});
  }
}

}  // namespace

Seating::Seating(const MapSettings& settings) {
  if (settings.plane != Plane::xy || settings.tilt_deg != 0)
    throw InputError(
        "aiming across the audience and planning need its floor plan, and go with neither `plane` nor "
        "`tilt`");
  for (const MapSettings& part : parts_of(settings)) {
    const Cut cut(part);
    const Vec3 origin_m = cut.to_room({});
    const Vec3 normal = direction_of(cross(cut.to_room({1, 0}) - origin_m, cut.to_room({0, 1}) - origin_m));
    if (part.audience_m.empty()) continue;
    blocks_.push_back({.outline = part.audience_m, .cut = cut, .normal = normal});
    double signed_m2 = 0;
    Vec3 moment;
    for_each_edge(part.audience_m, [&](Vec3 a, Vec3 b) {
      signed_m2 += cross(a, b).z / 2;
      moment = moment + cross(a, b).z / 6 * (a + b);
    });
    area_m2_ += std::abs(signed_m2);
    centroid_m_ = centroid_m_ + std::copysign(1, signed_m2) * moment;
  }
  if (area_m2_ < 1e-9)
    throw InputError("there is no audience to aim at; name the seats, as in `audience: circle:2`");
  centroid_m_ = 1 / area_m2_ * centroid_m_;
}

Vec3 Seating::Block::nearest(Vec3 position_m) const {
  const Vec3 p = horizontal(position_m);
  Vec3 found = polygon_contains(outline, {p.x, p.y}) ? p : Vec3{1e9, 0, 0};
  for_each_edge(outline, [&](Vec3 a, Vec3 b) {
    const Vec3 foot =
        a + std::clamp(dot(p - a, b - a) / std::max(dot(b - a, b - a), 1e-30), 0.0, 1.0) * (b - a);
    if (norm(foot - p) < norm(found - p)) found = foot;
  });
  return cut.to_room({found.x, found.y});
}

Vec3 Seating::nearest_ears(Vec3 position_m) const {
  Vec3 found{1e9, 0, 0};
  for (const Block& block : blocks_) {
    if (const Vec3 ears_m = block.nearest(position_m);
        norm(horizontal(ears_m - position_m)) < norm(horizontal(found - position_m)) - 1e-9)
      found = ears_m;
  }
  return found;
}

// On a slope, the nearest ears lie under the foot of the perpendicular, or at an edge near it.
double Seating::distance_m(Vec3 position_m) const {
  double least_m = HUGE_VAL;
  for (const Block& block : blocks_) {
    const Vec3 origin_m = block.cut.to_room({});
    const Vec3 normal = block.normal;
    for (const Vec3 above_m : {position_m, position_m - dot(position_m - origin_m, normal) * normal})
      least_m = std::min(least_m, norm(block.nearest(above_m) - position_m));
  }
  return least_m;
}

Vec3 Seating::far_side_from(Vec3 position_m) const {
  const Vec3 way = centroid_m_ - horizontal(position_m);
  Vec3 found = nearest_ears(centroid_m_);
  double furthest = 0;
  for (const Block& block : blocks_) {
    for_each_edge(block.outline, [&](Vec3 a, Vec3 b) {
      const double along_edge = cross(centroid_m_ - a, way).z / cross(b - a, way).z;
      const Vec3 crossing = a + along_edge * (b - a);
      if (norm(way) < 0.01 || !(std::abs(along_edge - 0.5) < 0.5 + 1e-9) ||
          dot(crossing - centroid_m_, way) <= furthest + 1e-9)
        return;
      furthest = dot(crossing - centroid_m_, way);
      found = block.cut.to_room({crossing.x, crossing.y});
    });
  }
  return found;
}

double Seating::highest_ears_m() const {
  double highest_m = -HUGE_VAL;
  for (const Block& block : blocks_) {
    for (const Vec2& corner : block.outline) highest_m = std::max(highest_m, block.cut.to_room(corner).z);
  }
  return highest_m;
}

}  // namespace dsfs::detail
