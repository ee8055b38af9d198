#include "libdsfs/room/large_planes.hpp"

#include <algorithm>

namespace dsfs::detail {
namespace {

/// A triangle, as the search for planes sees it.
struct PlanePiece {
  int triangle;
  Vec3 normal;  ///< The unit vector that points to the central seat's side.
  Vec3 middle_m;
  double area_m2;
  /// The rounded normal and offset. Sorting by it brings the pieces of one plane together.
  std::array<long, 4> sort_key;
};

PlanePiece plane_piece_of(const Triangle& triangle, int index) {
  constexpr double key_steps_per_unit = 50;
  const auto rounded = [&](double value) { return std::lround(key_steps_per_unit * value); };
  const Vec3 middle_m = triangle.middle_m();
  const Vec3 directed_area_m2 = triangle.area_m2();
  const double area_m2 = norm(directed_area_m2);
  const double sign_towards_seat = dot(directed_area_m2, middle_m) > 0 ? -1 : 1;
  const Vec3 normal = sign_towards_seat / area_m2 * directed_area_m2;
  return {
      .triangle = index,
      .normal = normal,
      .middle_m = middle_m,
      .area_m2 = area_m2,
      .sort_key = {rounded(normal.z), rounded(normal.y), rounded(normal.x), rounded(dot(normal, middle_m))}};
}

/// Pieces that lie in one plane, with the sums that give their mean plane.
struct CoplanarPieces {
  std::vector<int> triangles;
  double area_m2 = 0;
  Vec3 directed_area_m2;  ///< The sum of area times normal.
  Vec3 moment_m3;         ///< The sum of area times middle.
};

/// Collects the pieces that lie in the seed's plane, and that no large plane has taken yet.
CoplanarPieces pieces_in_plane_of(const PlanePiece& seed, const std::vector<PlanePiece>& pieces,
                                  const std::vector<int>& plane_of_triangle) {
  constexpr double most_tilt_deg = 1;
  const double least_cosine = std::cos(radians(most_tilt_deg));
  CoplanarPieces found;
  for (const PlanePiece& piece : pieces) {
    // The normals of a plane that passes close to the central seat may point either way.
    const double cosine = dot(piece.normal, seed.normal);
    if (std::abs(cosine) < least_cosine) continue;
    if (plane_of_triangle[piece.triangle] != LargePlanes::no_plane) continue;
    if (std::abs(dot(seed.normal, piece.middle_m - seed.middle_m)) >= large_plane_depth_m) continue;
    found.triangles.push_back(piece.triangle);
    found.area_m2 += piece.area_m2;
    found.directed_area_m2 = found.directed_area_m2 + std::copysign(piece.area_m2, cosine) * piece.normal;
    found.moment_m3 = found.moment_m3 + piece.area_m2 * piece.middle_m;
  }
  return found;
}

/// Returns the plane through the pieces' centroid that has their mean normal.
LargePlane mean_plane_of(const CoplanarPieces& pieces, const PlanePiece& seed,
                         std::span<const Triangle> triangles) {
  const Vec3 normal = direction_of(pieces.directed_area_m2);
  LargePlane plane{.normal = normal,
                   .offset_m = dot(normal, pieces.moment_m3) / pieces.area_m2,
                   .triangle = seed.triangle};
  for (const int triangle : pieces.triangles) {
    for (const Vec3& corner_m : triangles[triangle].corners_m) plane.box.include(corner_m);
  }
  return plane;
}

}  // namespace

// Trying every triangle as the seed of a plane would take quadratic time. Once the triangles are sorted by
// their planes, those of a large plane form a long run. Seeds are therefore taken at even steps of area,
// which are several times shorter than the smallest large plane.
LargePlanes find_large_planes(std::span<const Triangle> triangles) {
  constexpr double least_share_of_surface = 0.02;
  constexpr double most_seeds = 300;

  std::vector<PlanePiece> pieces;
  pieces.reserve(triangles.size());
  double surface_m2 = 0;
  for (int i = 0; i < std::ssize(triangles); ++i) {
    pieces.push_back(plane_piece_of(triangles[i], i));
    surface_m2 += pieces.back().area_m2;
  }
  std::stable_sort(pieces.begin(), pieces.end(),
                   [](const PlanePiece& a, const PlanePiece& b) { return a.sort_key < b.sort_key; });

  LargePlanes found{.plane_of_triangle = std::vector<int>(triangles.size(), LargePlanes::no_plane)};
  double since_last_seed_m2 = 0;
  for (const PlanePiece& seed : pieces) {
    since_last_seed_m2 += seed.area_m2;
    if (since_last_seed_m2 < surface_m2 / most_seeds) continue;
    if (found.plane_of_triangle[seed.triangle] != LargePlanes::no_plane) continue;
    since_last_seed_m2 = 0;

    const CoplanarPieces members = pieces_in_plane_of(seed, pieces, found.plane_of_triangle);
    if (members.area_m2 < least_share_of_surface * surface_m2) continue;
    const auto index = static_cast<int>(found.planes.size());
    found.planes.push_back(mean_plane_of(members, seed, triangles));
    for (const int triangle : members.triangles) found.plane_of_triangle[triangle] = index;
  }
  return found;
}

}  // namespace dsfs::detail
