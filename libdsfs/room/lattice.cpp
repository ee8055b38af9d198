#include "libdsfs/room/lattice.hpp"

#include <algorithm>
#include <numbers>

#include "libdsfs/room/cells.hpp"

namespace dsfs::detail {
namespace {

Vec3 lattice_step_m(Vec3 size_m) {
  const double side_m = std::max(std::sqrt(size_m.x * size_m.y) / 13, std::max(size_m.x, size_m.y) / 40);
  return {side_m, side_m, std::clamp(side_m, size_m.z / 20, size_m.z / 5)};
}

/// A Fibonacci lattice in one octant, with its mirror images, by cell.
const std::array<std::vector<Vec3>, cell_count>& gathering_rays() {
  static const auto rays = [] {
    constexpr int in_an_octant = 256;
    std::array<std::vector<Vec3>, cell_count> by_cell;
    for (int i = 0; i < 8 * in_an_octant; ++i) {
      const double place = i % in_an_octant + 0.5;
      const Vec3 way = in_octant(
          unit_vector(90 * std::fmod(place * std::numbers::phi, 1), degrees(std::asin(place / in_an_octant))),
          i / in_an_octant);
      by_cell.at(cell_of(way)).push_back(way);
    }
    return by_cell;
  }();
  return rays;
}

std::array<int, 3> nodes_up_to(Vec3 corner_m, Vec3 step_m) {
  const auto steps = [&](auto axis) { return static_cast<int>(std::floor(corner_m.*axis / step_m.*axis)); };
  return {steps(&Vec3::x), steps(&Vec3::y), steps(&Vec3::z)};
}

std::array<int, 3> node_counts(const Bounds3& box, Vec3 step_m) {
  std::array<int, 3> counts = nodes_up_to(box.size_m(), step_m);
  for (int& count : counts) count += 3;
  return counts;
}

}  // namespace

Lattice::Lattice(const Walls& walls, const Patches& patches)
    : walls_(walls),
      patches_(patches),
      step_m_(lattice_step_m(walls.box().size_m())),
      first_(nodes_up_to(walls.box().low_m, step_m_)),
      counts_(node_counts(walls.box(), step_m_)),
      positions_(size()),
      views_(size()) {}

const Vec3& Lattice::position_of(std::size_t node) const {
  return positions_.at(node, [&] {
    const auto index = static_cast<int>(node);
    const std::array place{index % counts_[0] + first_[0], index / counts_[0] % counts_[1] + first_[1],
                           index / counts_[0] / counts_[1] + first_[2]};
    return walls_.off_the_walls(
        walls_.moved_inside({place[0] * step_m_.x, place[1] * step_m_.y, place[2] * step_m_.z}));
  });
}

Lattice::Blend Lattice::blend_at(Vec3 seat_m) const {
  std::array<int, 3> below{};
  std::array<double, 3> rest{};
  for (int k = 0; k < 3; ++k) {
    const double steps =
        std::clamp(seat_m.*vec3_axes[k] / step_m_.*vec3_axes[k] - first_[k], 0.0, counts_[k] - 1.000001);
    below[k] = static_cast<int>(steps);
    rest[k] = steps - below[k];
  }
  Blend blend;
  float total = 0;
  for (int corner = 0; corner < 8; ++corner) {
    double weight = 1;
    std::size_t node = 0;
    for (int k = 2; k >= 0; --k) {
      const int above = corner >> k & 1;
      weight *= above == 1 ? rest[k] : 1 - rest[k];
      node = node * counts_[k] + below[k] + above;
    }
    if (weight < 1e-9 || (!walls_.is_plain() && walls_.blocks_sight(seat_m, position_of(node)))) continue;
    blend.shares[blend.count++] = {node, static_cast<float>(weight)};
    total += static_cast<float>(weight);
  }
  for (std::size_t i = 0; i < blend.count; ++i) blend.shares[i].weight /= total;
  return blend;
}

const std::vector<VisiblePatch>& Lattice::view_from(std::size_t node) const {
  return views_.at(node, [&] { return view_from(position_of(node)); });
}

std::vector<VisiblePatch> Lattice::view_from(Vec3 point_m) const {
  std::vector<VisiblePatch> view;
  std::vector<int> places(patches_.all().size(), -1);
  for (int cell = 0; cell < cell_count; ++cell) {
    const std::vector<Vec3>& ways = gathering_rays().at(cell);
    const float each = 4.0F / cell_count / static_cast<float>(ways.size());
    for (const Vec3& way : ways) {
      const Ray ray{point_m, way};
      const Hit hit = walls_.first_hit(ray);
      const int patch = hit ? patches_.patch_at(ray, hit) : -1;
      if (patch < 0) continue;
      if (places[patch] < 0 || view[places[patch]].cell != cell) {
        places[patch] = static_cast<int>(view.size());
        view.push_back({cell, patch, 0, 0});
      }
      VisiblePatch& visible = view[places[patch]];
      visible.solid_angle_over_pi += each;
      visible.distance_m +=
          (static_cast<float>(hit.distance_m) - visible.distance_m) * each / visible.solid_angle_over_pi;
    }
  }
  view.shrink_to_fit();
  return view;
}

}  // namespace dsfs::detail
