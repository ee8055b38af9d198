#include "libdsfs/room/patches.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "libdsfs/room/air.hpp"

namespace dsfs::detail {
namespace {

constexpr int patches_of_a_box = 300;
constexpr int line_octets = 10'000;
/// Faces closer than this are one face that was exported twice.
constexpr double doubled_m = 0.001;

/// Enters the box through its low face across `axis`, by Lambert's law. Roberts's R4 sequence spreads the
/// lines.
Ray line_into(Vec3 size_m, int axis, int number) {
  constexpr double root = 1.1673039782614187;  // Of x^5 = x + 1.
  std::array<double, 4> draws{};
  double step = 1;
  for (double& draw : draws) draw = std::fmod(0.5 + (number + 1) * (step /= root), 1);
  const auto across = vec3_axes.at(axis);
  const auto first = vec3_axes.at((axis + 1) % 3);
  const auto second = vec3_axes.at((axis + 2) % 3);
  // The mirror images fill the other quarters of the face.
  Ray line{.near_m = -doubled_m};
  line.start_m.*across = -(size_m.*across) / 2;
  line.start_m.*first = draws[0] * size_m.*first / 2;
  line.start_m.*second = draws[1] * size_m.*second / 2;
  line.way.*across = std::sqrt(1 - draws[2]);
  line.way.*first = std::sqrt(draws[2]) * std::cos(2 * pi * draws[3]);
  line.way.*second = std::sqrt(draws[2]) * std::sin(2 * pi * draws[3]);
  return line;
}

}  // namespace

Patches::Patches(const Walls& walls) : walls_(walls), surfaces_m2_(walls.faces().names.size()) {
  const Bounds3& box = walls.box();
  const Vec3 size_m = box.size_m();
  const double side_m = std::sqrt(box.surface_m2() / patches_of_a_box);
  std::array<int, 3> counts{};
  int keys = 0;
  for (int axis = 0; axis < 3; ++axis) {
    Vec3 cell_m{side_m, side_m, side_m};
    cell_m.*vec3_axes.at(axis) /= 2;
    keys = std::max(keys, 6 * grids_.emplace_back(box, cell_m, 60).size());
    const double face_m2 = size_m.x * size_m.y * size_m.z / size_m.*vec3_axes.at(axis);
    counts.at(axis) = static_cast<int>(std::lround(2 * line_octets * face_m2 / box.surface_m2()));
  }
  patch_of_key_.assign(keys, -1);
  for (const Triangle& triangle : walls.faces().triangles) normals_.push_back(triangle.area_m2());
  end_m2_ = box.surface_m2() / (16 * std::accumulate(counts.begin(), counts.end(), 0));

  std::vector<Stretch> stretches;
  std::vector<Hit> hits;
  for (int axis = 0; axis < 3; ++axis) {
    for (int number = 0; number < counts.at(axis); ++number) {
      const Ray line = line_into(size_m, axis, number);
      for (int image = 0; image < 8; ++image) {
        follow({box.middle_m() + in_octant(line.start_m, image), in_octant(line.way, image), line.near_m},
               hits, stretches);
      }
    }
  }
  link(stretches);
  refine_measures();
}

int Patches::key_of(const Ray& ray, Hit hit) const {
  const Vec3 normal = normals_[hit.triangle];
  // The factors settle the ties of faces at 45 degrees.
  const std::array sizes{std::abs(normal.x) * 1.02, std::abs(normal.y) * 1.01, std::abs(normal.z)};
  const auto axis = static_cast<int>(std::max_element(sizes.begin(), sizes.end()) - sizes.begin());
  const bool faces_up = (normal.*vec3_axes[axis] > 0) == (dot(normal, ray.way) < 0);
  const CellGrid& grid = grids_[axis];
  return 6 * grid.index_of(grid.cell_of(ray.at(hit.distance_m))) + 2 * axis + (faces_up ? 1 : 0);
}

int Patches::add_end(const Ray& ray, Hit hit) {
  int& place = patch_of_key_[key_of(ray, hit)];
  if (place < 0) {
    place = static_cast<int>(patches_.size());
    patches_.emplace_back();
  }
  const int surface = walls_.faces().triangles[hit.triangle].surface;
  patches_[place].area_m2 += static_cast<float>(end_m2_);
  patches_[place].surfaces_m2[surface] += static_cast<float>(end_m2_);
  surfaces_m2_[surface] += end_m2_;
  return place;
}

// By Cauchy's formula, the volume is a quarter of the surface times the mean length of a stretch.
void Patches::follow(const Ray& line, std::vector<Hit>& hits, std::vector<Stretch>& stretches) {
  walls_.find_hits(line, hits);
  const Ray reversed{line.start_m, -1 * line.way};
  const auto end_behind = [&](Hit hit) { return add_end(reversed, {-hit.distance_m, hit.triangle}); };
  for (std::size_t i = 1; i < hits.size(); ++i) {
    const double length_m = hits[i].distance_m - hits[i - 1].distance_m;
    if (length_m < doubled_m || !walls_.contains(line.at(hits[i].distance_m - length_m / 2))) continue;
    stretches.push_back({end_behind(hits[i - 1]), add_end(line, hits[i]), static_cast<float>(length_m)});
    volume_m3_ += length_m * end_m2_ / 2;
  }
  if (hits.empty() || walls_.is_plain()) return;
  constexpr double beside_m = 0.02;
  if (walls_.contains(line.at(hits.front().distance_m - beside_m))) {
    add_end(line, hits.front());
    openings_m2_ += end_m2_;
  }
  if (walls_.contains(line.at(hits.back().distance_m + beside_m))) {
    end_behind(hits.back());
    openings_m2_ += end_m2_;
  }
}

void Patches::link(const std::vector<Stretch>& stretches) {
  std::vector<std::vector<std::pair<int, float>>> arriving(patches_.size());
  for (const Stretch& stretch : stretches) {
    arriving[stretch.to].emplace_back(stretch.from, stretch.length_m);
    arriving[stretch.from].emplace_back(stretch.to, stretch.length_m);
  }
  std::vector<CoarseSpectrum> sums(patches_.size());
  starts_.push_back(0);
  for (std::size_t to = 0; to < patches_.size(); ++to) {
    for (const auto& [from, length_m] : arriving[to])
      add_scaled(sums[from], 1 / static_cast<float>(patches_[to].area_m2 / end_m2_),
                 air_in_coarse_bands(length_m));
    for (std::size_t from = 0; from < sums.size(); ++from) {
      if (sums[from][0] > 0) links_.push_back({static_cast<int>(from), std::exchange(sums[from], {})});
    }
    starts_.push_back(links_.size());
  }
}

// The lines measure within a few per cent. Where the faces' own sums agree with them, those are exact.
void Patches::refine_measures() {
  std::vector<double> areas_m2(surfaces_m2_.size());
  double enclosed_m3 = 0;
  std::vector<Hit> hits;
  for (const Triangle& triangle : walls_.faces().triangles) {
    const double area_m2 = norm(triangle.area_m2());
    const Ray across{triangle.middle_m(), 1 / area_m2 * triangle.area_m2(), -doubled_m, doubled_m};
    walls_.find_hits(across, hits);
    const double own_m2 = area_m2 / static_cast<double>(std::max<std::size_t>(hits.size(), 1));
    for (const double side : {-1, 1}) {
      if (!walls_.contains(across.at(2 * side * doubled_m))) continue;
      areas_m2[triangle.surface] += own_m2;
      enclosed_m3 -= side * own_m2 * dot(across.way, across.start_m) / 3;
    }
  }
  if (std::abs(enclosed_m3 - volume_m3_) < 0.02 * volume_m3_) volume_m3_ = enclosed_m3;
  for (std::size_t i = 0; i < areas_m2.size(); ++i) {
    if (std::abs(areas_m2[i] - surfaces_m2_[i]) < 0.01 * areas_m2[i] + 8 * std::sqrt(areas_m2[i] * end_m2_))
      surfaces_m2_[i] = areas_m2[i];
  }
}

}  // namespace dsfs::detail
