#include "libdsfs/room/interior.hpp"

#include <algorithm>

namespace dsfs::detail {
namespace {

using Cell = std::array<int, 3>;

Vec3 air_cell_m(const Bounds3& box) {
  const Vec3 size = box.size_m();
  const double side_m = std::cbrt(size.x * size.y * size.z / 40'000);
  return {std::min(side_m, size.x / 7), std::min(side_m, size.y / 7), std::min(side_m, size.z / 7)};
}

}  // namespace

CellGrid::CellGrid(const Bounds3& box, Vec3 about_m, int most_per_axis) : low_m(box.low_m) {
  for (int k = 0; k < 3; ++k) {
    const auto axis = vec3_axes.at(k);
    // The odd constant keeps round sizes away from the step to the next count.
    counts.at(k) =
        static_cast<int>(std::min<double>(box.size_m().*axis / about_m.*axis + 0.0137, most_per_axis)) | 1;
    step_m.*axis = box.size_m().*axis / counts.at(k);
  }
}

Cell CellGrid::cell_of(Vec3 point_m) const {
  const Vec3 from_m = point_m - low_m;
  const auto place = [](double steps, int count) {
    return static_cast<int>(std::clamp(steps, 0.0, count - 1.0));
  };
  return {place(from_m.x / step_m.x, counts[0]), place(from_m.y / step_m.y, counts[1]),
          place(from_m.z / step_m.z, counts[2])};
}

bool CellGrid::has(Cell cell) const {
  return std::min({cell[0], cell[1], cell[2]}) >= 0 && cell[0] < counts[0] && cell[1] < counts[1] &&
         cell[2] < counts[2];
}

Vec3 CellGrid::middle_of(Cell cell) const {
  return low_m + Vec3{(cell[0] + 0.5) * step_m.x, (cell[1] + 0.5) * step_m.y, (cell[2] + 0.5) * step_m.z};
}

template <class Accept>
std::optional<Cell> Interior::nearest_cell(Vec3 point_m, int reach, const Accept& accept) const {
  const Cell own = grid_.cell_of(point_m);
  if (accept(own)) return own;
  std::optional<Cell> nearest;
  double least_m = HUGE_VAL;
  const int side = 2 * reach + 1;
  for (int i = 0; i < side * side * side; ++i) {
    const Cell cell{own[0] + i % side - reach, own[1] + i / side % side - reach,
                    own[2] + i / side / side - reach};
    if (!grid_.has(cell) || norm(grid_.middle_of(cell) - point_m) >= least_m || !accept(cell)) continue;
    nearest = cell;
    least_m = norm(grid_.middle_of(cell) - point_m);
  }
  return nearest;
}

void Interior::scan_row(Cell cell, int axis, std::vector<std::uint8_t>& open_sides) {
  const double step_m = grid_.step_m.*vec3_axes.at(axis);
  Ray ray{grid_.middle_of(cell), {}, -step_m};
  ray.way.*vec3_axes.at(axis) = 1;
  std::vector<Hit> hits;
  tree_.find_hits(ray, hits);
  constexpr double touch_m = 1e-4;
  auto next = hits.begin();
  for (int& place = cell.at(axis); place < grid_.counts.at(axis); ++place) {
    const double here_m = place * step_m;
    while (next != hits.end() && next->distance_m < here_m - touch_m) ++next;
    const double ahead_m = next == hits.end() ? HUGE_VAL : next->distance_m - here_m;
    flags_[grid_.index_of(cell)] |=
        (ahead_m < step_m ? wall_ahead << axis : 0) | (ahead_m < touch_m ? on_face : 0);
    open_sides[grid_.index_of(cell)] += (next == hits.begin() ? 1 : 0) + (next == hits.end() ? 1 : 0);
  }
}

Interior::Interior(const RayTree& tree, const Bounds3& box)
    : tree_(tree), grid_(box, air_cell_m(box), 200), flags_(grid_.size()) {
  std::vector<std::uint8_t> open_sides(flags_.size());
  for (int axis = 0; axis < 3; ++axis) {
    Cell cell{};
    for (int& i = cell.at((axis + 1) % 3) = 0; i < grid_.counts.at((axis + 1) % 3); ++i) {
      for (int& j = cell.at((axis + 2) % 3) = 0; j < grid_.counts.at((axis + 2) % 3); ++j)
        scan_row(cell, axis, open_sides);
    }
  }
  const auto is_free = [&](Cell cell) {
    return (flags_[grid_.index_of(cell)] & (on_face | air)) == 0 && open_sides[grid_.index_of(cell)] <= 1;
  };
  std::vector<Cell> reached;
  const auto reach = [&](Cell cell) {
    flags_[grid_.index_of(cell)] |= air;
    reached.push_back(cell);
  };
  if (const auto seat = nearest_cell({}, 2, [&](Cell cell) {
        return is_free(cell) && !tree.is_blocked(Ray::between({}, grid_.middle_of(cell)));
      }))
    reach(*seat);
  while (!reached.empty()) {
    const Cell from = reached.back();
    reached.pop_back();
    for (int side = 0; side < 6; ++side) {
      Cell to = from;
      to.at(side / 2) += side % 2 == 0 ? 1 : -1;
      if (grid_.has(to) && is_free(to) &&
          (flags_[grid_.index_of(std::min(from, to))] & wall_ahead << side / 2) == 0)
        reach(to);
    }
  }
}

std::optional<Vec3> Interior::air_seen_from(Vec3 point_m) const {
  const auto cell = nearest_cell(point_m, 2, [&](Cell one) {
    return (flags_[grid_.index_of(one)] & air) != 0 &&
           !tree_.is_blocked(Ray::between(point_m, grid_.middle_of(one)));
  });
  return cell ? std::optional(grid_.middle_of(*cell)) : std::nullopt;
}

std::optional<Vec3> Interior::air_near(Vec3 point_m) const {
  const auto cell =
      nearest_cell(point_m, 2, [&](Cell one) { return (flags_[grid_.index_of(one)] & air) != 0; });
  return cell ? std::optional(grid_.middle_of(*cell)) : std::nullopt;
}

}  // namespace dsfs::detail
