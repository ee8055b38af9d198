#pragma once

#include <optional>

#include "libdsfs/room/interior.hpp"
#include "libdsfs/room/large_planes.hpp"

namespace dsfs::detail {

/// The point of a face that is nearest to some other point.
struct NearFace {
  Vec3 point_m;
  double distance_m = 0;
  int triangle = 0;
};

/// A room's geometry around the central seat, without its materials. A plain room answers questions about
/// points and rays from its few planes. Any other room traces rays through its triangles.
class Walls {
 public:
  /// What mirroring_surface() returns where there is no reflection.
  static constexpr int no_surface = -1;

  /// `name` is for messages. With `names_by_facing`, each face also answers to "floor", "ceiling" or "walls",
  /// by the way that it faces. Throws an InputError if there are no faces, or too many that overlap.
  Walls(Faces faces, const std::string& name, bool names_by_facing);
  Walls(const Walls&) = delete;
  Walls& operator=(const Walls&) = delete;
  ~Walls() = default;

  [[nodiscard]] const Faces& faces() const { return faces_; }
  [[nodiscard]] const Bounds3& box() const { return box_; }
  [[nodiscard]] const std::vector<LargePlane>& planes() const { return large_.planes; }
  /// Returns null for a triangle that is part of no large plane, and so only scatters.
  [[nodiscard]] const LargePlane* plane_of(int triangle) const {
    const int plane = large_.plane_of_triangle[triangle];
    return plane < 0 ? nullptr : &large_.planes[plane];
  }
  /// Whether the room is exactly the space above all of its large planes, each of which is one surface. Such
  /// a room is closed and convex.
  [[nodiscard]] bool is_plain() const { return is_plain_; }

  /// Whether the point is in the room. A point on a face counts as inside.
  [[nodiscard]] bool contains(Vec3 point_m) const;
  /// Returns a point of the room as it is. For any other, it returns one just inside a wall near it.
  [[nodiscard]] Vec3 moved_inside(Vec3 point_m) const;
  /// Moves a point of the room that lies on a face by a millimetre into the air, so that rays from it can
  /// meet that face. Any other point stays where it is.
  [[nodiscard]] Vec3 off_the_walls(Vec3 point_m) const;

  /// Returns the first face that a ray meets, which must start in the room. In a plain room, the hit names
  /// some triangle of the right plane, and not always the one that is met.
  [[nodiscard]] Hit first_hit(const Ray& ray) const;
  /// Whether a face lies between two points of the room.
  [[nodiscard]] bool blocks_sight(Vec3 from_m, Vec3 to_m) const {
    return !is_plain_ && tree_.is_blocked(Ray::between(from_m, to_m));
  }
  /// Returns the surface on which one of planes() mirrors the source to the seat, both of which must be in
  /// the room. That is `no_surface` if the path misses the plane's faces, or if another face blocks it.
  [[nodiscard]] int mirroring_surface(const LargePlane& plane, Vec3 source_m, Vec3 seat_m) const;

  /// Lists all faces that a ray meets, in the order of their distances. It may start outside the room.
  void find_hits(const Ray& ray, std::vector<Hit>& hits) const { tree_.find_hits(ray, hits); }

  /// Returns the nearest face within `reach_m`, of those whose triangle `accepts` takes. An empty function
  /// takes all. Of equally near ones, the first in faces() wins.
  [[nodiscard]] std::optional<NearFace> nearest_face(Vec3 point_m, double reach_m = HUGE_VAL,
                                                     const std::function<bool(int)>& accepts = {}) const;
  /// Whether a triangle slopes by 60 degrees or more, and so is part of a wall and not of a floor or a
  /// ceiling.
  [[nodiscard]] bool is_steep(int triangle) const;
  [[nodiscard]] int surface_of(int triangle) const { return faces_.triangles[triangle].surface; }

 private:
  void name_faces_by_facing();
  [[nodiscard]] const char* facing_of(const Triangle& triangle) const;
  [[nodiscard]] bool is_convex_with_one_surface_per_plane() const;
  [[nodiscard]] bool is_closed() const;
  [[nodiscard]] bool is_above_all_planes(Vec3 point_m) const;

  Faces faces_;
  Bounds3 box_;
  RayTree tree_;
  Interior interior_;
  LargePlanes large_;
  bool is_plain_ = false;
};

}  // namespace dsfs::detail
