#include "apps/study/figures/aim_lines.hpp"

#include <algorithm>

#include "libdsfs/scene/inspect.hpp"

namespace dsfs::app {
namespace {

using namespace detail;

using EarBlocks = std::vector<Seating::Block>;

/// Returns infinity if the axis passes the block.
double distance_to_ears_m(const Seating::Block& block, Vec3 start_m, Vec3 axis) {
  constexpr double in_plane_m = 1e-6;
  const double height_m = dot(start_m - block.cut.to_room({}), block.normal);
  const double descent = -dot(axis, block.normal);
  if (std::abs(height_m) < in_plane_m || height_m * descent <= 0) return HUGE_VAL;
  const double distance_m = height_m / descent;
  const Vec3 met_m = start_m + distance_m * axis;
  return polygon_contains(block.outline, {met_m.x, met_m.y}) ? distance_m : HUGE_VAL;
}

double distance_to_farthest_ears_m(const EarBlocks& blocks, Vec3 start_m) {
  double farthest_m = blocks.empty() ? norm(start_m) : 0;
  for (const Seating::Block& block : blocks) {
    for (const Vec2& corner : block.outline)
      farthest_m = std::max(farthest_m, norm(block.cut.to_room(corner) - start_m));
  }
  return farthest_m;
}

AimLine line_along(Vec3 start_m, Vec3 axis, const EarBlocks& blocks, const Walls* walls) {
  double length_m = distance_to_farthest_ears_m(blocks, start_m);
  for (const Seating::Block& block : blocks)
    length_m = std::min(length_m, distance_to_ears_m(block, start_m, axis));
  if (walls != nullptr) {
    const Vec3 in_air_m = walls->off_the_walls(walls->moved_inside(start_m));
    if (const Hit face = walls->first_hit({.start_m = in_air_m, .way = axis}))
      length_m = std::min(length_m, face.distance_m);
  }
  return {.start_m = start_m, .end_m = start_m + length_m * axis};
}

}  // namespace

std::vector<AimLine> aim_lines(const Scene& scene, const EarBlocks& blocks) {
  const Walls* const walls = walls_of(scene);
  std::vector<AimLine> lines;
  for (const Emitter& one : emitters_of(scene)) {
    if (one.is_omnidirectional) continue;
    const std::vector<Vec3> joints_m = one.joints_m();
    const bool is_curved = joints_m.size() > 2;
    if (!is_curved) {
      lines.push_back(line_along(one.position_m, one.aim, blocks, walls));
      continue;
    }
    for (const std::size_t box : {std::size_t{0}, joints_m.size() - 2}) {
      const Vec3 top_m = joints_m[box];
      const Vec3 bottom_m = joints_m[box + 1];
      const Vec3 axis = direction_of(cross(one.axes.left, top_m - bottom_m));
      lines.push_back(line_along(0.5 * (top_m + bottom_m), axis, blocks, walls));
    }
  }
  return lines;
}

}  // namespace dsfs::app
