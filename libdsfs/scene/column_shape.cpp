#include "libdsfs/scene/column_shape.hpp"

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

std::vector<Vec3> ColumnShape::joints_m() const {
  const std::size_t boxes = splay_deg.size() + 1;
  const double box_m = length_m / static_cast<double>(boxes);
  std::vector<Vec3> joints{Vec3{}};
  double tilt_rad = 0;
  for (std::size_t box = 0; box < boxes; ++box) {
    if (box > 0) tilt_rad += radians(splay_deg[box - 1]);
    joints.push_back(joints.back() - box_m * Vec3{std::sin(tilt_rad), 0, std::cos(tilt_rad)});
  }
  // The middle is a joint of an even chain, and the middle of a box of an odd one.
  const Vec3 middle_m = 0.5 * (joints[boxes / 2] + joints[(boxes + 1) / 2]);
  for (Vec3& joint : joints) joint = joint - middle_m;
  return joints;
}

// By stationary phase, a line with the curvature k gives the power 1 / (r (1 + k r)), so 3 dB a doubling
// needs k ~ 1 / r. Over a flat audience, tan(tilt / 2) then grows by one factor from box to box. Gölles and
// Zotter (Acta Acustica 7, 52, 2023) have the general theory.
std::vector<double> tilts_for_audience_deg(double farthest_deg, double nearest_deg, int boxes) {
  const double first = std::tan(radians(farthest_deg) / 2);
  const double last = std::tan(radians(nearest_deg) / 2);
  std::vector<double> tilts_deg;
  tilts_deg.reserve(boxes);
  for (int box = 0; box < boxes; ++box)
    tilts_deg.push_back(2 * degrees(std::atan(first * std::pow(last / first, box / (boxes - 1.0)))));
  return tilts_deg;
}

}  // namespace dsfs::detail
