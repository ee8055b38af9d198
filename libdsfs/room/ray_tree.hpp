#pragma once

#include <functional>

#include "libdsfs/room/faces.hpp"

namespace dsfs::detail {

struct Hit {
  double distance_m = HUGE_VAL;
  int triangle = -1;

  explicit operator bool() const { return triangle >= 0; }
};

/// The points start + t way, for t from `near_m` to `far_m`. `way` is a unit vector.
struct Ray {
  Vec3 start_m;
  Vec3 way;
  double near_m = 0;
  double far_m = HUGE_VAL;

  [[nodiscard]] Vec3 at(double distance_m) const { return start_m + distance_m * way; }
  /// Leaves out the faces that either end lies on.
  static Ray between(Vec3 from_m, Vec3 to_m) {
    constexpr double slack_m = 1e-5;
    return {from_m, direction_of(to_m - from_m), slack_m, norm(to_m - from_m) - slack_m};
  }
};

/// A hierarchy of bounding boxes, which finds a ray's triangles in logarithmic time.
class RayTree {
 public:
  explicit RayTree(std::span<const Triangle> triangles);

  [[nodiscard]] Hit first_hit(const Ray& ray) const;
  [[nodiscard]] bool is_blocked(const Ray& ray) const;
  /// In the order of their distances. Of doubled faces, all are listed.
  void find_hits(const Ray& ray, std::vector<Hit>& hits) const;
  /// Calls `visit` for each triangle that may lie within reach of a point. It returns the reach from then on.
  void visit_near(Vec3 point_m, double reach_m, const std::function<double(int triangle)>& visit) const;
  /// The triangles that a line through the room is tested against, on average.
  [[nodiscard]] double mean_tests() const;

 private:
  struct Node {
    Bounds3 box;
    int first = 0;  ///< Of its facets, or of its two children.
    int count = 0;  ///< Of its facets; 0 if it has children.
    int axis = 0;   ///< Along which its children are ordered.
  };
  /// The plane is normal . p = offset, and a point's barycentric coordinates are u . (p - corner) and the
  /// same with v.
  struct Facet {
    Vec3 normal;
    double offset;
    Vec3 corner;
    Vec3 u;
    Vec3 v;
    int triangle;
  };

  void build(std::span<const Triangle> triangles, std::span<int> members, int node, int depth);
  /// `found` gets each hit, and returns the distance up to which the search goes on.
  template <class Found>
  void trace(const Ray& ray, const Found& found) const;

  std::vector<Node> nodes_;
  std::vector<Facet> facets_;
};

}  // namespace dsfs::detail
