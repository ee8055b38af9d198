#pragma once

#include "libdsfs/room/interior.hpp"

namespace dsfs::detail {

/// Faces within 1 degree and 2 cm of one plane, which hold at least 2 % of the surface.
struct LargePlane {
  Vec3 normal;  ///< Towards the central seat.
  double offset_m = 0;
  Bounds3 box;
  int triangle = 0;  ///< One of its own.

  [[nodiscard]] double height_m(Vec3 point_m) const { return dot(normal, point_m) - offset_m; }
  [[nodiscard]] Vec3 mirrored(Vec3 direction) const {
    return direction - 2 * dot(normal, direction) * normal;
  }
};

/// A room's geometry around the central seat, without its materials.
class Walls {
 public:
  /// `name` is for messages. With `sorts_faces`, each face also answers to "floor", "ceiling" or "walls", by
  /// the way that it faces. Throws InputError.
  Walls(Faces faces, const std::string& name, bool sorts_faces);
  Walls(const Walls&) = delete;
  Walls& operator=(const Walls&) = delete;
  ~Walls() = default;

  [[nodiscard]] const Faces& faces() const { return faces_; }
  [[nodiscard]] const Bounds3& box() const { return box_; }
  [[nodiscard]] const std::vector<LargePlane>& planes() const { return planes_; }
  /// Null for a triangle that scatters.
  [[nodiscard]] const LargePlane* plane_of(int triangle) const {
    return plane_of_[triangle] < 0 ? nullptr : &planes_[plane_of_[triangle]];
  }
  /// The room is the space that is above all of its large planes, each of which is one surface.
  [[nodiscard]] bool is_plain() const { return is_plain_; }

  /// A point on a face counts as inside.
  [[nodiscard]] bool hold(Vec3 point_m) const;
  /// A point of the room stays. Another becomes one just inside a wall near it.
  [[nodiscard]] Vec3 moved_inside(Vec3 point_m) const;
  /// A point of the room, moved by a millimetre into the air, so that rays from it meet a face that it lies
  /// on.
  [[nodiscard]] Vec3 off_the_walls(Vec3 point_m) const;

  // These three take points of the room.
  [[nodiscard]] Hit first_hit(const Ray& ray) const;
  [[nodiscard]] bool hide(Vec3 from_m, Vec3 to_m) const {
    return !is_plain_ && tree_.is_blocked(Ray::between(from_m, to_m));
  }
  /// The surface on which this plane mirrors the source to the seat; -1 if a leg is not free or the path
  /// misses it.
  [[nodiscard]] int mirroring_surface(const LargePlane& plane, Vec3 source_m, Vec3 seat_m) const;

  /// All faces that a ray from anywhere meets.
  void find_hits(const Ray& ray, std::vector<Hit>& hits) const { tree_.find_hits(ray, hits); }

 private:
  void find_planes();
  void sort_faces();
  [[nodiscard]] bool find_if_plain() const;

  Faces faces_;
  Bounds3 box_;
  RayTree tree_;
  Interior interior_;
  std::vector<LargePlane> planes_;
  std::vector<int> plane_of_;
  bool is_plain_ = false;
};

}  // namespace dsfs::detail
