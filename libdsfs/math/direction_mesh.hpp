#pragma once

#include <array>
#include <vector>

#include "libdsfs/math/hull.hpp"

namespace dsfs::detail {

/// Triangles between measured directions. Imaginary corners close large holes and get no weight, so a set in
/// one plane interpolates along its circle, and a direction in a hole takes the hole's rim.
class DirectionMesh {
 public:
  struct Share {
    int index = 0;
    double weight = 0;
  };

  explicit DirectionMesh(std::vector<Vec3> directions);

  /// Measured directions around `direction`, with weights that sum to 1. Unused ones have the weight 0.
  [[nodiscard]] std::array<Share, 3> neighbours(Vec3 direction) const;

  /// The angle to the nearest measured direction. Exact if it is over `enough_deg`; else at most that.
  [[nodiscard]] double gap_deg(Vec3 direction, double enough_deg = 0) const;

 private:
  [[nodiscard]] int nearest(Vec3 direction) const;
  [[nodiscard]] std::array<double, 3> barycentric(int triangle, Vec3 direction) const;
  [[nodiscard]] int locate(Vec3 direction, int start) const;

  std::vector<Vec3> points_;
  int measured_;
  std::vector<HullTriangle> triangles_;
  /// For each triangle, the vectors whose products with a direction are its barycentric weights.
  std::vector<std::array<Vec3, 3>> duals_;
  std::vector<int> start_by_cell_;
};

}  // namespace dsfs::detail
