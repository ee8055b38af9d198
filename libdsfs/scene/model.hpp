#pragma once

#include <memory>
#include <span>
#include <vector>

#include "dsfs/scene.hpp"
#include "libdsfs/playback/mixing.hpp"
#include "libdsfs/scene/arrivals.hpp"
#include "libdsfs/scene/inspect.hpp"
#include "libdsfs/scene/source.hpp"

namespace dsfs {
namespace detail {
class Mirrors;
class ScatteredField;
}  // namespace detail

struct Scene::Model {
  Layout layout;
  SceneSettings settings;
  Warnings warnings;
  std::vector<detail::Source> sources;
  double power_at_origin = 0;
  std::shared_ptr<const detail::Enclosure> enclosure;  ///< Null without walls, as are the next two.
  std::shared_ptr<const detail::Mirrors> mirrors;
  std::shared_ptr<const detail::ScatteredField> scattered;
  double scattered_scale = 0;                    ///< The power of its unit.
  std::shared_ptr<const detail::Mixing> mixing;  ///< Null if all feeds are independent.
  Arrival late;  ///< The room's unmirrored field at the central seat; without a room, its power is 0.
  double wfs_radius_m = 0;  ///< Of the ring; 0 without WFS.

  /// A seat outside the room counts as one just inside it.
  [[nodiscard]] detail::Arrivals arrivals(Vec3 seat_m) const;
  /// The same, into buffers that the caller reuses.
  void find_arrivals(Vec3 seat_m, detail::Arrivals& arrivals) const;
  /// The loudspeakers' own, without the room's.
  [[nodiscard]] std::vector<Arrival> direct_arrivals(Vec3 seat_m) const;
  void find_direct_arrivals(Vec3 seat_m, std::vector<Arrival>& arrivals) const;
  /// The decay of the room's tail; nothing without a T60.
  [[nodiscard]] std::optional<OctaveValues> t60_s() const;

  /// Sets the gains and all that follows from them, and makes a scene of the result.
  [[nodiscard]] static Scene finish(Model model, std::span<const double> gains);
  /// The same scene with this density, and with these warnings added.
  [[nodiscard]] Scene with_events(double events_per_s, const Warnings& more) const;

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
