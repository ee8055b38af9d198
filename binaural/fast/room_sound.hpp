#pragma once

#include <functional>

#include "binaural/fast/direction_table.hpp"
#include "libdsfs/scene/arrivals.hpp"

// What a room adds at a seat, in a form that can be blended between seats.
namespace dsfs::detail {

/// All that a seat's values need of its indirect arrivals.
struct RoomSound {
  SpreadSums spread;
  FieldSums field;
  std::vector<float> rows;  ///< One for each pose, for a unit of power.
};

/// Finds the room's sound at one seat after another, in the same memory.
class RoomEars {
 public:
  /// Changes the spectra of the indirect arrivals.
  using Colouring = std::function<void(Arrivals&)>;

  /// The scene and the listener must outlive this. `colouring` may be empty, and affects the rows alone.
  RoomEars(const Scene::Model& scene, const Listener::Model& listener, Colouring colouring);

  void listen(Vec3 seat_m, RoomSound& sound);
  /// The direct arrivals at the seat that was listened at last.
  [[nodiscard]] std::span<const Arrival> direct() const { return arrivals_.direct; }

 private:
  const Scene::Model& scene_;
  const Listener::Model& listener_;
  Colouring colouring_;
  Arrivals arrivals_;
  std::vector<Arrival> pooled_;
  Batch batch_;
};

/// An anchor is a place at which the room's sound is known. This is its weight at some seat.
struct AnchorWeight {
  int anchor = 0;
  double weight = 0;
};
/// A seat lies between four anchors. Those that it does not need have no weight.
using AnchorWeights = std::array<AnchorWeight, 4>;

/// A seat with its own direct sound, and with the room's sound blended from anchors. It refers to both.
struct BlendedSeat {
  BlendedSeat(std::span<const Arrival> direct_arrivals, std::span<const RoomSound> room_at_anchors,
              const AnchorWeights& anchor_weights);

  /// The share of the seat's whole power that one of its anchors gives, which is the factor of its rows.
  [[nodiscard]] float power_share(const AnchorWeight& part) const {
    return static_cast<float>(part.weight * anchors[part.anchor].spread.power() / whole_spread.power());
  }

  std::span<const Arrival> direct;
  std::span<const RoomSound> anchors;
  AnchorWeights weights;
  SpreadSums direct_spread;
  SpreadSums whole_spread;
  FieldSums field;
};

}  // namespace dsfs::detail
