#include "binaural/plan/mounting_path.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "binaural/map/section.hpp"
#include "libdsfs/io/numbers.hpp"

namespace dsfs::detail {
namespace {

constexpr double off_walls_m = 0.2;

bool is_over_room(const Walls& walls, Vec3 spot_m) {
  for (int level = 1; level < 20; ++level) {
    if (walls.hold({spot_m.x, spot_m.y, std::lerp(walls.box().low_m.z, walls.box().high_m.z, level / 20.0)}))
      return true;
  }
  return false;
}

}  // namespace

MountingPath::MountingPath(const Polygon& corners_m, const Walls* walls) {
  for (const Vec2& corner : corners_m) corners_m_.push_back({corner.x, corner.y, 0});
  measure();
  if (length_m() < Site::step_m) throw InputError("`along`: the path needs two or more different corners");
  is_closed_ = norm(corners_m_.front() - corners_m_.back()) < 1e-9;
  for (int i = 0; i <= 500 && walls != nullptr; ++i) {
    if (const Vec3 spot_m = at(length_m() * i / 500); !is_over_room(*walls, spot_m))
      throw InputError(fmt::format("`along`: the path is outside the room at {},{} from the central seat",
                                   format_number(spot_m.x, 2), format_number(spot_m.y, 2)));
  }
  std::size_t edge = 0;
  Vec3 front_m{-HUGE_VAL, 0, 0};
  for (std::size_t i = 1; i < corners_m_.size() && is_closed_; ++i) {
    const Vec3 a = corners_m_[i - 1];
    const Vec3 b = corners_m_[i];
    if ((a.y > 0) == (b.y > 0)) continue;
    if (const Vec3 crossing_m = a + a.y / (a.y - b.y) * (b - a); crossing_m.x > front_m.x)
      std::tie(edge, front_m) = std::pair(i, crossing_m);
  }
  if (edge == 0) return;
  std::rotate(corners_m_.begin(), corners_m_.begin() + static_cast<std::ptrdiff_t>(edge), corners_m_.end());
  corners_m_.insert(corners_m_.begin(), front_m);
  corners_m_.push_back(front_m);
  measure();
}

void MountingPath::measure() {
  ends_m_ = {0};
  for (std::size_t i = 1; i < corners_m_.size(); ++i)
    ends_m_.push_back(ends_m_.back() + norm(corners_m_[i] - corners_m_[i - 1]));
}

// Points beside the outline, without those that a corner brings too near to another wall.
MountingPath MountingPath::along_walls(const Site& site) {
  const Walls* const walls = site.walls();
  if (walls == nullptr)
    throw InputError(
        "`along: walls` needs a room with walls, as in `room: 24x16x10,1.6`; or give a path, as in `along: "
        "5,4;-5,4;-5,-4;5,-4`");
  const Polygon outline = room_outline(*walls, Cut({.height_m = site.seating().highest_ears_m()}));
  Polygon inset;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Vec2 to = outline[(i + 1) % outline.size()];
    const Vec3 from{outline[i].x, outline[i].y, 0};
    const Vec3 edge = Vec3{to.x, to.y, 0} - from;
    const int steps = 1 + static_cast<int>(std::min(norm(edge) / 0.02, 2000.0));
    for (int k = 0; k < 2 * steps; ++k) {
      const int step = k / 2;
      const Vec3 p = from + (step + 0.5) / steps * edge +
                     (k % 2 == 0 ? off_walls_m : -off_walls_m) * cross(Vec3{0, 0, 1}, direction_of(edge));
      if (polygon_contains(outline, {p.x, p.y}) &&
          distance_to_outline(outline, {p.x, p.y}) > off_walls_m - 0.002)
        inset.push_back({p.x, p.y});
    }
  }
  if (inset.size() < 3)
    throw InputError("`along: walls`: the room has no walls at the height of the ears; give a path");
  inset.push_back(inset.front());
  return {inset, nullptr};
}

bool MountingPath::is_mirrored() const {
  for (int i = 0; i <= 50; ++i) {
    const Vec3 p = at(length_m() * i / 100);
    if (norm(at(length_m() * (100 - i) / 100) - Vec3{p.x, -p.y, 0}) > 0.05 + 0.002 * length_m()) return false;
  }
  return true;
}

Vec3 MountingPath::at(double along_m) const {
  along_m = is_closed_ ? along_m - length_m() * std::floor(along_m / length_m())
                       : std::clamp(along_m, 0.0, length_m());
  const auto next = std::clamp<std::size_t>(
      std::upper_bound(ends_m_.begin(), ends_m_.end(), along_m) - ends_m_.begin(), 1, ends_m_.size() - 1);
  return corners_m_[next - 1] +
         (along_m - ends_m_[next - 1]) * direction_of(corners_m_[next] - corners_m_[next - 1]);
}

}  // namespace dsfs::detail
