#pragma once

#include <span>
#include <vector>

#include "dsfs/scene.hpp"

namespace dsfs {
namespace detail {

/// Keeps every result finite on top of a loudspeaker.
inline constexpr double least_distance_m = 0.01;

/// A loudspeaker as the field sees it.
struct Source {
  Vec3 position_m;
  SourceModel model = SourceModel::point;
  double beta = 1;
  double variance = 1;  ///< The gain squared, times `power_scale`.
  /// For a point among lines, their mean distance. The mix then does not depend on the unit of length.
  double power_scale = 1;
  Vec3 outward;           ///< Unit vector from the origin.
  Vec3 line_axis;         ///< Unit vector along a line source; zero for the others.
  Vec3 facing;            ///< The direction from which the origin hears it; it aims the opposite way.
  double room_power = 0;  ///< Its share of the diffuse field.
};

}  // namespace detail

struct Scene::Model {
  Layout layout;
  SceneSettings settings;
  Warnings warnings;
  std::vector<detail::Source> sources;
  double power_at_origin = 0;
  double room_power = 0;
  double wfs_radius_m = 0;  ///< Of the ring; 0 without WFS.

  /// As Scene::arrivals, into a buffer that the caller reuses.
  void find_arrivals(Vec3 seat_m, std::vector<Arrival>& arrivals) const;
  /// The loudspeakers' own, without the room's.
  [[nodiscard]] std::vector<Arrival> direct_arrivals(Vec3 seat_m) const;
  [[nodiscard]] double total_power(std::span<const Arrival> arrivals) const;
  [[nodiscard]] Field field_of(std::span<const Arrival> arrivals) const;

  /// Throws for a seat that is not finite; warns of one at which the model does not hold.
  [[nodiscard]] Warnings check_seat(Vec3 seat_m) const;
  /// Warns if the seat is outside the ring of WFS or that of its foci, or off its plane.
  [[nodiscard]] Warnings check_within_wfs_ring(Vec3 seat_m) const;
};

namespace detail {

/// The same scene with other gains, in the layout's order.
Scene with_gains(const Scene& scene, std::span<const double> gains);

std::vector<double> gains_of(const Layout& layout);

}  // namespace detail
}  // namespace dsfs
