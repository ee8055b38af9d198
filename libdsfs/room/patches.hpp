#pragma once

#include <map>

#include "libdsfs/math/spectrum.hpp"
#include "libdsfs/room/walls.hpp"

namespace dsfs::detail {

/// The walls in a few hundred patches, and how these exchange scattered sound.
///
/// A patch is what faces one way within one cell of a grid, so it does not depend on how the walls are cut
/// into faces. Lines cross the room evenly from all sides (Sbert's global lines). Each stretch through the
/// air links two patches, and each of its ends stands for the same area. So the exchange is reciprocal, and
/// conserves energy.
class Patches {
 public:
  /// The walls must outlive this.
  explicit Patches(const Walls& walls);

  struct Patch {
    float area_m2 = 0;
    std::map<int, float> surfaces_m2;
  };
  struct Link {
    int from;
    CoarseSpectrum share;  ///< Of that patch's exitance in this one's irradiance, after the air.
  };

  [[nodiscard]] const std::vector<Patch>& all() const { return patches_; }
  [[nodiscard]] std::span<const Link> links_to(std::size_t patch) const {
    return {links_.data() + starts_[patch], links_.data() + starts_[patch + 1]};
  }
  /// The patch that a ray lights; -1 for a sliver that no line has met.
  [[nodiscard]] int patch_at(const Ray& ray, Hit hit) const { return patch_of_key_[key_of(ray, hit)]; }

  // Only what the air touches counts, and a face that stands free counts twice.
  [[nodiscard]] const std::vector<double>& surfaces_m2() const { return surfaces_m2_; }
  [[nodiscard]] double volume_m3() const { return volume_m3_; }
  [[nodiscard]] double openings_m2() const { return openings_m2_; }

 private:
  struct Stretch {
    int from;
    int to;
    float length_m;
  };

  [[nodiscard]] int key_of(const Ray& ray, Hit hit) const;
  int add_end(const Ray& ray, Hit hit);
  void follow(const Ray& line, std::vector<Hit>& hits, std::vector<Stretch>& stretches);
  void link(const std::vector<Stretch>& stretches);
  void refine_measures();

  const Walls& walls_;
  std::vector<CellGrid> grids_;  ///< For faces across each axis, along which the cells are thin.
  std::vector<Vec3> normals_;
  std::vector<int> patch_of_key_;
  std::vector<Patch> patches_;
  std::vector<Link> links_;
  std::vector<std::size_t> starts_;
  double end_m2_ = 0;
  std::vector<double> surfaces_m2_;
  double volume_m3_ = 0;
  double openings_m2_ = 0;
};

}  // namespace dsfs::detail
