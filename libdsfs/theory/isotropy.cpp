#include <algorithm>
#include <cmath>
#include <map>
#include <span>

#include "dsfs/theory.hpp"
#include "libdsfs/math/polygon.hpp"
#include "libdsfs/math/sampling.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs {
namespace {

using namespace detail;

/// Each azimuth's share of the circle: half of the way to both neighbours.
std::vector<double> shares_of_circle(const std::vector<Vec3>& directions) {
  std::multimap<double, std::size_t> by_azimuth;
  for (std::size_t i = 0; i < directions.size(); ++i) by_azimuth.emplace(azimuth_deg(directions[i]), i);
  std::vector<double> shares(directions.size());
  std::pair<double, std::size_t> before{by_azimuth.rbegin()->first - 360, by_azimuth.rbegin()->second};
  for (const auto& here : by_azimuth) {
    for (const std::size_t i : {before.second, here.second}) shares[i] += (here.first - before.first) / 720;
    before = here;
  }
  return shares;
}

/// The share of the sphere that the Voronoi cell of u has. In the plane that touches the sphere at u, the
/// cell's edges are straight. It ends 89 degrees from u.
double share_of_sphere(Vec3 u, std::vector<Vec3> directions) {
  // The nearest first: they leave little for the others to cut.
  std::partial_sort(directions.begin(),
                    directions.begin() + std::min<std::ptrdiff_t>(std::ssize(directions), 10),
                    directions.end(), [&](Vec3 a, Vec3 b) { return dot(a, u) > dot(b, u); });
  const Vec3 first = perpendicular(u);
  const Vec3 second = cross(u, first);
  Polygon cell;
  for (const Vec3& corner : ring_directions(12)) cell.push_back({60 * corner.x, 60 * corner.y});
  for (const Vec3& other : directions) {
    const Vec2 normal{-dot(other, first), -dot(other, second)};
    const double offset = 1 - dot(other, u);
    const auto is_cut_off = [&](Vec2 p) { return normal.x * p.x + normal.y * p.y + offset < 0; };
    if (offset > 1e-14 && std::any_of(cell.begin(), cell.end(), is_cut_off))
      cell = clip_half_plane(cell, normal, offset);
  }
  // Van Oosterom and Strackee's solid angle of a triangle.
  double solid_angle = 0;
  const auto corner = [&](std::size_t i) {
    return direction_of(u + cell[i % cell.size()].x * first + cell[i % cell.size()].y * second);
  };
  for (std::size_t i = 0; i < cell.size(); ++i) {
    const Vec3 a = corner(i);
    const Vec3 b = corner(i + 1);
    solid_angle += 2 * std::atan2(dot(u, cross(a, b)), 1 + dot(u, a) + dot(a, b) + dot(b, u));
  }
  return solid_angle / (4 * pi);
}

/// Waves from the same direction, pooled.
struct Beams {
  std::vector<Vec3> directions;
  std::vector<double> powers;

  std::size_t add(Vec3 direction, double power) {
    const double least_cosine = std::cos(radians(0.001));
    const std::size_t beam = std::find_if(directions.begin(), directions.end(),
                                          [&](Vec3 other) { return dot(other, direction) > least_cosine; }) -
                             directions.begin();
    if (beam == directions.size()) {
      directions.push_back(direction);
      powers.push_back(0);
    }
    powers[beam] += power;
    return beam;
  }
};

/// Power per share within some 4 degrees of u. No dense set of points divides the sphere into equal cells,
/// and the ripple from that would count as anisotropy.
double smoothed_density(const Beams& beams, const std::vector<double>& shares, Vec3 u) {
  double power = 0;
  double share = 0;
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const double exponent = (dot(u, beams.directions[i]) - 1) / square(radians(4));
    if (exponent < -20) continue;
    power += std::exp(exponent) * beams.powers[i];
    share += std::exp(exponent) * shares[i];
  }
  return power / share;
}

}  // namespace

// The paper's eq. (47), with each loudspeaker's cell as its solid angle. Reflections count as part of the
// room.
Isotropy isotropy(const Scene& scene, Vec3 seat_m) {
  static_cast<void>(scene.model().check_seat(seat_m));
  const Arrivals all = scene.model().arrivals(seat_m);
  const std::vector<Arrival>& arrivals = all.direct;
  double room_power = 0;
  all.for_each_indirect([&](const Arrival& arrival) { room_power += arrival.power; });
  Isotropy result{.directional_intensity_db = std::vector<std::optional<double>>(arrivals.size())};
  result.horizontal = std::all_of(arrivals.begin(), arrivals.end(), [](const Arrival& a) {
    return a.power == 0 || at_ear_height(a.direction);
  });

  Beams beams;
  std::map<std::size_t, std::size_t> beam_of;
  double total = room_power;
  for (std::size_t l = 0; l < arrivals.size(); ++l) {
    const Vec3 direction = arrivals[l].direction;
    const double power = arrivals[l].power;
    if (power > 0)
      beam_of[l] = beams.add(result.horizontal ? direction_of(horizontal(direction)) : direction, power);
    total += power;
  }
  if (beam_of.empty()) return result;

  std::vector<double> shares = shares_of_circle(beams.directions);
  for (std::size_t i = 0; i < shares.size() && !result.horizontal; ++i)
    shares[i] = share_of_sphere(beams.directions[i], beams.directions);
  std::vector<double> levels_db(shares.size());
  for (std::size_t i = 0; i < levels_db.size(); ++i) {
    const double density = result.horizontal ? beams.powers[i] / shares[i]
                                             : smoothed_density(beams, shares, beams.directions[i]);
    levels_db[i] = power_to_db((density + room_power) / total);
  }
  for (const auto& [loudspeaker, beam] : beam_of)
    result.directional_intensity_db[loudspeaker] = levels_db[beam];
  const auto [least, most] = std::minmax_element(levels_db.begin(), levels_db.end());
  if (levels_db.size() >= (result.horizontal ? 3 : 4)) result.anisotropy_db = *most - *least;
  return result;
}

}  // namespace dsfs
