#pragma once

#include <optional>
#include <span>
#include <vector>

#include "dsfs/scene.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

/// The waves that reach one seat, by kind. A free field has only direct ones, a room that is given by its
/// volume adds the isotropic one, and a room with walls has all four kinds.
struct Arrivals {
  /// One for each loudspeaker, in the layout's order. That of a hidden loudspeaker has no power.
  std::vector<Arrival> direct{};
  /// The first reflections at the room's large planes. Each names its loudspeaker, and has a spectrum.
  std::vector<Arrival> mirrored{};
  /// One for each cell of direction, in the order of cells.hpp. Each has a spectrum.
  std::vector<Arrival> scattered{};
  /// The part of the room's field that comes equally from all directions.
  std::optional<Arrival> isotropic{};

  [[nodiscard]] bool has_room() const { return isotropic.has_value(); }

  /// Calls use(arrival) for the scattered and the isotropic ones, which all loudspeakers feed together.
  template <class Use>
  void for_each_late(const Use& use) const {
    for (const Arrival& cell : scattered) use(cell);
    if (isotropic) use(*isotropic);
  }

  /// Calls use(arrival) for all but the direct ones.
  template <class Use>
  void for_each_indirect(const Use& use) const {
    for (const Arrival& image : mirrored) use(image);
    for_each_late(use);
  }
};

/// The summed power. It is never quite 0, so that callers can divide by it.
double total_power(std::span<const Arrival> arrivals);
double total_power(const Arrivals& arrivals);

/// w = sum P, I = -sum P u, psi = 1 - |I| / w: the paper's eqs. (4) and (2).
struct FieldSums {
  double power = 0;
  Vec3 flow;

  void add(const Arrival& arrival) {
    power += arrival.power;
    flow = flow - arrival.power * arrival.direction;
  }

  void add_direct(std::span<const Arrival> direct) {
    for (const Arrival& arrival : direct) add(arrival);
  }

  void add_indirect(const Arrivals& arrivals) {
    arrivals.for_each_indirect([this](const Arrival& arrival) { add(arrival); });
  }

  void add(const FieldSums& other, double weight) {
    power += weight * other.power;
    flow = flow + weight * other.flow;
  }

  [[nodiscard]] Field field(double power_at_origin) const;
};

}  // namespace dsfs::detail
