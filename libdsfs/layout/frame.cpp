#include "libdsfs/layout/frame.hpp"

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

Vec3 FileFrame::to_ours(Vec3 in_file) const {
  return in_file.x * axes[0] + in_file.y * axes[1] + in_file.z * axes[2];
}

Vec3 FileFrame::to_file(Vec3 ours) const {
  return {dot(ours, axes[0]), dot(ours, axes[1]), dot(ours, axes[2])};
}

bool FileFrame::has_our_axes() const { return axes[0].x == 1 && axes[1].y == 1 && axes[2].z == 1; }

Placement::Placement(const FileFrame& stated, const LayoutSettings& settings)
    : frame_(stated),
      turns_(settings.front == FrontAxis::y && stated.has_our_axes()),
      mirrors_(settings.clockwise && !stated.clockwise),
      metres_per_unit_(settings.metres_per_unit.value_or(1)) {
  require_within(metres_per_unit_, "scale", limits::scale);
  if (turns_) frame_ = y_front_frame;
  center_m_ = frame_.to_ours(settings.center_m);
}

Vec3 Placement::direction(Vec3 read) const {
  const Vec3 ours = turns_ ? frame_.to_ours(read) : read;
  return {ours.x, mirrors_ ? 0 - ours.y : ours.y, ours.z};
}

Vec3 Placement::position_m(Vec3 read) const { return metres_per_unit_ * direction(read) - center_m_; }

Vec3 Placement::center_at(Vec3 placed_m) const { return frame_.to_file(center_m_ + placed_m); }

Vec3 leaned_forwards(Vec3 v, double lean_deg) {
  const Vec3 turn = unit_vector(lean_deg);
  return {turn.x * v.x + turn.y * v.z, v.y, turn.x * v.z - turn.y * v.x};
}

}  // namespace dsfs::detail
