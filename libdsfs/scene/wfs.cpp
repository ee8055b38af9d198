#include "libdsfs/scene/wfs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

/// In ring radii, from the ring or from a focus. Keeps the power finite there.
constexpr double least_gap = 1e-4;

}  // namespace

void validate_wfs(const Wfs& wfs) {
  require_within(wfs.distance_ratio, "the distance ratio m of WFS", {0.01, HUGE_VAL});
  if (wfs.distance_ratio < 1 && !wfs.focused) {
    throw InputError(fmt::format(
        "`wfs`: '{}' puts the virtual sources inside the ring, which needs `focused`", wfs.distance_ratio));
  }
}

double wfs_ring_radius_m(const Layout& layout) {
  double radius_m = 0;
  for (const Loudspeaker& loudspeaker : layout.loudspeakers)
    radius_m += norm(loudspeaker.position_m) / static_cast<double>(layout.loudspeakers.size());
  for (const Loudspeaker& loudspeaker : layout.loudspeakers) {
    const Vec3 p = loudspeaker.position_m;
    if (norm(p - radius_m * direction_of(horizontal(p))) < 0.03 * radius_m) continue;
    throw InputError(
        fmt::format("`wfs` needs loudspeakers on a horizontal circle around the centre, but channel {} of {} "
                    "is over 3 % off the one of {:.2f} m",
                    loudspeaker.channel, layout.name, radius_m));
  }
  return radius_m;
}

// m - r = (m^2 - r^2) / (m + r)
VirtualPath::VirtualPath(const Wfs& wfs, Vec3 u0, Vec3 point) {
  const double inverse_m = 1 / wfs.distance_ratio;
  const Vec3 path = u0 - inverse_m * point;
  direction = norm(path) > 1e-12 ? direction_of(path) : u0;
  relative_distance = std::max(norm(path), least_gap);
  advance = (2 * dot(u0, point) - inverse_m * dot(point, point)) / (1 + relative_distance);
}

// P = |(m - r0) / (r - r0)| m / r, the paper's eqs. (65) and (66). The stationary-phase loudspeaker is r1 =
// |r - r0| from the seat: towards an ordinary source, and away from a focused one, on which the wave
// converges after it has passed the seat.
Arrival wfs_arrival(const Wfs& wfs, Vec3 u0, double ring_radius_m, Vec3 seat_m) {
  Vec3 seat = (1 / ring_radius_m) * horizontal(seat_m);
  if (norm(seat) > 1 - least_gap) seat = (1 - least_gap) * direction_of(seat);
  const VirtualPath path(wfs, direction_of(horizontal(u0)), seat);
  const double side = wfs.focused ? -1 : 1;
  const Vec3 direction = side * path.direction;
  const double along = dot(seat, direction);
  const double r1 = std::sqrt(square(along) + 1 - dot(seat, seat)) - along;
  return {direction, std::abs(path.advance + side * r1) / (r1 * path.relative_distance),
          -side * path.advance * ring_radius_m / speed_of_sound_m_s};
}

}  // namespace dsfs::detail
