#include "libdsfs/math/hull.hpp"

#include <libqhull_r/libqhull_r.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <set>
#include <string>
#include <unordered_map>

#include "dsfs/error.hpp"
#include "libdsfs/math/polygon.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/system/system.hpp"

namespace dsfs::detail {
namespace {

/// One run of Qhull. Its messages are dropped, since the library never prints.
class Qhull {
 public:
  Qhull(std::vector<double> coordinates, int dimensions, std::string command)
      : coordinates_(std::move(coordinates)), log_(system::open_null_stream()) {
    if (log_ == nullptr) throw std::bad_alloc();
    qh_zero(state(), log_);
    status_ = qh_new_qhull(state(), dimensions, static_cast<int>(coordinates_.size()) / dimensions,
                           coordinates_.data(), 0, command.data(), nullptr, log_);
  }
  Qhull(const Qhull&) = delete;
  Qhull& operator=(const Qhull&) = delete;
  ~Qhull() {
    int blocks_left = 0;
    int bytes_left = 0;
    qh_freeqhull(state(), 0);
    qh_memfreeshort(state(), &blocks_left, &bytes_left);
    std::fclose(log_);
  }

  qhT* state() { return state_.get(); }
  [[nodiscard]] bool succeeded() const { return status_ == 0; }

 private:
  std::unique_ptr<qhT> state_ = std::make_unique<qhT>();
  std::vector<double> coordinates_;

  std::FILE* log_;
  int status_ = 0;
};

}  // namespace

std::vector<HullTriangle> convex_hull(const std::vector<Vec3>& points) {
  if (points.size() < 4) return {};
  std::vector<double> coordinates;
  for (const Vec3& point : points) coordinates.insert(coordinates.end(), {point.x, point.y, point.z});
  // QJ joggles the input by a fixed, tiny pattern, so that regular grids give proper triangles.
  Qhull hull(std::move(coordinates), 3, "qhull QJ Pp");
  if (!hull.succeeded()) throw Error("Qhull could not triangulate the points");

  std::vector<const facetT*> facets;
  std::unordered_map<const facetT*, int> index;
  for (facetT* facet = hull.state()->facet_list; facet->next != nullptr; facet = facet->next) {
    index[facet] = static_cast<int>(facets.size());
    facets.push_back(facet);
  }
  std::vector<HullTriangle> triangles(facets.size());
  for (std::size_t i = 0; i < facets.size(); ++i) {
    for (int k = 0; k < 3; ++k) {
      triangles[i].corners[k] = qh_pointid(hull.state(), SETelemt_(facets[i]->vertices, k, vertexT)->point);
      triangles[i].neighbours[k] = index.at(SETelemt_(facets[i]->neighbors, k, facetT));
    }
  }
  return triangles;
}

std::vector<HullFace> hull_faces(const std::vector<Vec3>& points) {
  constexpr double flat_within_deg = 0.9;
  const std::vector<HullTriangle> triangles = convex_hull(points);
  const auto normal_of = [&](int triangle) {
    const auto [a, b, c] = triangles[triangle].corners;
    return direction_of(cross(points[b] - points[a], points[c] - points[a]));
  };
  const auto are_flat = [&](int one, int other) {
    return std::abs(dot(normal_of(one), normal_of(other))) > std::cos(radians(flat_within_deg));
  };

  std::vector<HullFace> faces;
  std::vector<bool> taken(triangles.size());
  for (int first = 0; first < std::ssize(triangles); ++first) {
    if (taken[first]) continue;
    taken[first] = true;
    HullFace face{normal_of(first)};
    std::set<int> corners;
    std::vector<int> members{first};
    for (std::size_t next = 0; next < members.size(); ++next) {
      const HullTriangle& triangle = triangles[members[next]];
      for (int k = 0; k < 3; ++k) {
        corners.insert(triangle.corners[k]);
        const int neighbour = triangle.neighbours[k];
        if (!are_flat(members[next], neighbour)) {
          face.edges.emplace_back(triangle.corners[(k + 1) % 3], triangle.corners[(k + 2) % 3]);
        } else if (!taken[neighbour]) {
          taken[neighbour] = true;
          members.push_back(neighbour);
        }
      }
    }
    face.corners.assign(corners.begin(), corners.end());
    // In a dense cluster, joining would swallow a corner.
    if (face.corners.size() == face.edges.size()) {
      faces.push_back(std::move(face));
      continue;
    }
    for (const int member : members) {
      const auto [a, b, c] = triangles[member].corners;
      faces.push_back({normal_of(member), {a, b, c}, {{a, b}, {b, c}, {c, a}}});
    }
  }
  return faces;
}

std::vector<Vec2> convex_hull(const std::vector<Vec2>& points) {
  if (points.size() < 3) return {};
  std::vector<double> coordinates;
  for (const Vec2& point : points) coordinates.insert(coordinates.end(), {point.x, point.y});
  Qhull hull(std::move(coordinates), 2, "qhull Pp");
  if (!hull.succeeded()) return {};  // The points lie on a line.

  std::vector<Vec2> corners;
  Vec2 sum;
  for (vertexT* vertex = hull.state()->vertex_list; vertex->next != nullptr; vertex = vertex->next) {
    corners.push_back({vertex->point[0], vertex->point[1]});
    sum = {sum.x + vertex->point[0], sum.y + vertex->point[1]};
  }
  const auto count = static_cast<double>(corners.size());
  const auto angle = [&](Vec2 p) { return std::atan2(p.y - sum.y / count, p.x - sum.x / count); };
  std::sort(corners.begin(), corners.end(), [&](Vec2 a, Vec2 b) { return angle(a) < angle(b); });
  return polygon_area(corners) > 1e-6 ? corners : std::vector<Vec2>{};
}

}  // namespace dsfs::detail
