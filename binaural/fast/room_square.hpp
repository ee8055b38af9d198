#pragma once

#include <functional>

#include "binaural/fast/direction_table.hpp"
#include "dsfs/map.hpp"

namespace dsfs::detail {

/// All that a seat's values need of what reaches it through the room.
struct RoomSound {
  SpreadSums sums;
  Arrival flow;             ///< One that gives the same field. Its direction is their mean.
  std::vector<float> rows;  ///< For each pose, and a unit of power.
};

/// Finds that for one seat after another.
class RoomEars {
 public:
  /// `colour` may change the indirect arrivals' spectra, for the rows alone.
  RoomEars(const Scene::Model& scene, const Listener::Model& listener,
           std::function<void(std::span<Arrival>)> colour = {});

  void listen(Vec3 seat_m, RoomSound& sound);
  /// At the last seat.
  [[nodiscard]] std::span<const Arrival> direct() const;

 private:
  const Scene::Model& scene_;
  const Listener::Model& listener_;
  std::function<void(std::span<Arrival>)> colour_;
  std::vector<Arrival> arrivals_;
  std::vector<Arrival> pooled_;
  Batch batch_;
};

/// A batch's seats, where they are a small square of a grid. The room's sound changes slowly there, so it is
/// found at a few anchors and blended between them.
class RoomSquare {
 public:
  struct Share {
    int anchor;
    double weight;
  };
  using Shares = std::array<Share, 4>;

  /// Nothing if the seats are no such square. They must outlive the result.
  static std::optional<RoomSquare> of(const Scene::Model& scene, std::span<const Vec3> seats_m);

  [[nodiscard]] std::vector<RoomSound> listen_at_anchors(RoomEars& ears) const;
  [[nodiscard]] Shares shares_at(int seat) const;

  /// Evaluates the seats at these places of the square.
  using Evaluate = std::function<void(std::span<const int> seats, std::span<MapPoint> points)>;
  /// Blends if that agrees with the seats' own sound where it errs most, as it does not across a wall or next
  /// to a mirrored loudspeaker.
  void evaluate(const Evaluate& blended, const Evaluate& own, std::span<MapPoint> points) const;

 private:
  RoomSquare(std::span<const Vec3> seats_m, int cells) : seats_m_(seats_m), cells_(cells) {}

  /// Bilinear, with both from 0 to 1.
  [[nodiscard]] Vec3 position_at(double along, double across) const;

  std::span<const Vec3> seats_m_;
  int cells_;  ///< Between the anchors along each side.
};

}  // namespace dsfs::detail
