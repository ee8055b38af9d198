#include "libdsfs/room/ray_tree.hpp"

#include <algorithm>
#include <numeric>

namespace dsfs::detail {
namespace {

constexpr int deepest_node = 60;
constexpr int split_bins = 12;

struct Split {
  double cost = HUGE_VAL;
  int axis = 0;
  int bins_below = 0;
};

int bin_of(const Triangle& triangle, const Bounds3& middles, int axis) {
  const auto along = vec3_axes.at(axis);
  return static_cast<int>(split_bins * (triangle.middle_m().*along - middles.low_m.*along) /
                          (middles.size_m().*along + 1e-9));
}

// The surface area heuristic: a box is met in proportion to its surface.
Split cheapest_split(std::span<const Triangle> triangles, std::span<const int> members,
                     const Bounds3& middles) {
  Split best;
  for (int axis = 0; axis < 3; ++axis) {
    std::array<Bounds3, split_bins> boxes;
    std::array<int, split_bins> counts{};
    for (const int member : members) {
      const int bin = bin_of(triangles[member], middles, axis);
      ++counts.at(bin);
      for (const Vec3& corner_m : triangles[member].corners_m) boxes.at(bin).include(corner_m);
    }
    const auto cost_of = [&](int first, int end) {
      Bounds3 box;
      int count = 0;
      for (int bin = first; bin < end; ++bin) {
        if (counts.at(bin) == 0) continue;
        box.include(boxes.at(bin).low_m);
        box.include(boxes.at(bin).high_m);
        count += counts.at(bin);
      }
      return count == 0 ? HUGE_VAL : count * box.surface_m2();
    };
    for (int below = 1; below < split_bins; ++below) {
      if (const double cost = cost_of(0, below) + cost_of(below, split_bins); cost < best.cost)
        best = {cost, axis, below};
    }
  }
  return best;
}

inline bool meets(const Bounds3& box, const Ray& ray, Vec3 per_m, double far_m) {
  const Vec3 low = box.low_m - ray.start_m;
  const Vec3 high = box.high_m - ray.start_m;
  const Vec3 a{low.x * per_m.x, low.y * per_m.y, low.z * per_m.z};
  const Vec3 b{high.x * per_m.x, high.y * per_m.y, high.z * per_m.z};
  return std::max(std::max(std::min(a.x, b.x), std::min(a.y, b.y)),
                  std::max(std::min(a.z, b.z), ray.near_m)) <=
         std::min(std::min(std::max(a.x, b.x), std::max(a.y, b.y)), std::min(std::max(a.z, b.z), far_m));
}

double distance_to_box_m(const Bounds3& box, Vec3 point_m) {
  Vec3 nearest_m;
  for (const auto axis : vec3_axes)
    nearest_m.*axis = std::clamp(point_m.*axis, box.low_m.*axis, box.high_m.*axis);
  return norm(nearest_m - point_m);
}

}  // namespace

RayTree::RayTree(std::span<const Triangle> triangles) : nodes_(1) {
  std::vector<int> members(triangles.size());
  std::iota(members.begin(), members.end(), 0);
  facets_.reserve(triangles.size());
  build(triangles, members, 0, 0);
}

void RayTree::build(std::span<const Triangle> triangles, std::span<int> members, int node, int depth) {
  Bounds3 box;
  Bounds3 middles;
  for (const int member : members) {
    middles.include(triangles[member].middle_m());
    for (const Vec3& corner_m : triangles[member].corners_m) box.include(corner_m);
  }
  constexpr Vec3 margin_m{1e-6, 1e-6, 1e-6};
  nodes_[node].box = {box.low_m - margin_m, box.high_m + margin_m};
  const Split split =
      members.size() > 3 && depth < deepest_node ? cheapest_split(triangles, members, middles) : Split{};
  if (split.cost >= (static_cast<double>(members.size()) - 1.5) * box.surface_m2() &&
      (members.size() <= 12 || split.bins_below == 0)) {
    nodes_[node].first = static_cast<int>(facets_.size());
    nodes_[node].count = static_cast<int>(members.size());
    for (const int member : members) {
      const auto& [a, b, c] = triangles[member].corners_m;
      const Vec3 normal = cross(b - a, c - a);
      const double scale = 1 / dot(normal, normal);
      facets_.push_back(
          {normal, dot(normal, a), a, scale * cross(c - a, normal), scale * cross(normal, b - a), member});
    }
    return;
  }
  const auto middle = std::partition(members.begin(), members.end(), [&](int member) {
    return bin_of(triangles[member], middles, split.axis) < split.bins_below;
  });
  const auto first = static_cast<int>(nodes_.size());
  nodes_[node].first = first;
  nodes_[node].axis = split.axis;
  nodes_.resize(first + 2);
  build(triangles, {members.begin(), middle}, first, depth + 1);
  build(triangles, {middle, members.end()}, first + 1, depth + 1);
}

template <class Found>
void RayTree::trace(const Ray& ray, const Found& found) const {
  const auto inverse = [](double value) { return 1 / (value == 0 ? 1e-100 : value); };
  const Vec3 per_m{inverse(ray.way.x), inverse(ray.way.y), inverse(ray.way.z)};
  const std::array backwards{ray.way.x < 0 ? 1 : 0, ray.way.y < 0 ? 1 : 0, ray.way.z < 0 ? 1 : 0};
  constexpr double overlap = 1e-9;  // No ray slips between two triangles.
  std::array<int, deepest_node + 2> waiting;
  waiting[0] = 0;
  double far_m = ray.far_m;
  for (int count = 1; count > 0 && far_m >= ray.near_m;) {
    const Node& node = nodes_[waiting[--count]];
    if (!meets(node.box, ray, per_m, far_m)) continue;
    if (node.count == 0) {
      waiting[count++] = node.first + 1 - backwards[node.axis];
      waiting[count++] = node.first + backwards[node.axis];
    }
    for (int i = node.first; i < node.first + node.count; ++i) {
      const Facet& facet = facets_[i];
      const double distance_m = (facet.offset - dot(facet.normal, ray.start_m)) / dot(facet.normal, ray.way);
      if (!(distance_m >= ray.near_m && distance_m < far_m)) continue;
      const Vec3 on_plane = ray.at(distance_m) - facet.corner;
      const double u = dot(facet.u, on_plane);
      const double v = dot(facet.v, on_plane);
      if (u >= -overlap && v >= -overlap && u + v <= 1 + overlap)
        far_m = found(Hit{distance_m, facet.triangle});
    }
  }
}

Hit RayTree::first_hit(const Ray& ray) const {
  Hit first;
  trace(ray, [&](Hit hit) { return (first = hit).distance_m; });
  return first;
}

bool RayTree::is_blocked(const Ray& ray) const {
  bool blocked = false;
  trace(ray, [&](Hit /*any*/) {
    blocked = true;
    return -HUGE_VAL;
  });
  return blocked;
}

void RayTree::find_hits(const Ray& ray, std::vector<Hit>& hits) const {
  hits.clear();
  trace(ray, [&](Hit hit) {
    hits.push_back(hit);
    return ray.far_m;
  });
  std::sort(hits.begin(), hits.end(), [](Hit a, Hit b) { return a.distance_m < b.distance_m; });
}

void RayTree::visit_near(Vec3 point_m, double reach_m, const std::function<double(int)>& visit) const {
  std::array<int, deepest_node + 2> waiting;
  waiting[0] = 0;
  for (int count = 1; count > 0;) {
    --count;
    const Node& node = nodes_[waiting[count]];
    if (distance_to_box_m(node.box, point_m) > reach_m) continue;
    if (node.count == 0) {
      waiting[count] = node.first;
      waiting[count + 1] = node.first + 1;
      count += 2;
    }
    for (int i = node.first; i < node.first + node.count; ++i) reach_m = visit(facets_[i].triangle);
  }
}

double RayTree::mean_tests() const {
  double sum = 0;
  for (const Node& node : nodes_) sum += node.count * node.box.surface_m2();
  return sum / nodes_[0].box.surface_m2();
}

}  // namespace dsfs::detail
