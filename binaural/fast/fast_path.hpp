#pragma once

#include "binaural/fast/evaluator.hpp"
#include "binaural/fast/room_square.hpp"

namespace dsfs::detail {

/// Evaluates one batch of seats. This class decides which seats get the room's sound blended from anchors and
/// which get their own, and it judges them. A subclass turns a seat's sound into the cues of its poses.
class FastPath {
 public:
  FastPath(const FastPath&) = delete;
  FastPath& operator=(const FastPath&) = delete;
  virtual ~FastPath() = default;

  /// Fills in the batch's results. Call it once.
  void evaluate();

 protected:
  /// The scene, the listener and the batch's memory must outlive this.
  FastPath(const Scene::Model& scene, const Listener::Model& listener, const SeatBatch& batch,
           RoomEars::Colouring colouring = {});

  [[nodiscard]] const Scene::Model& scene() const { return scene_; }
  [[nodiscard]] const Listener::Model& listener() const { return listener_; }
  [[nodiscard]] RoomEars& room_ears() { return room_ears_; }
  [[nodiscard]] Vec3 position_m(int seat) const { return batch_.seats_m[seat]; }

  /// Stores a seat's results. Without a room, `direct` is null.
  void report(int seat, const FieldSums& field, const Heard& whole, const Heard* direct) const;

 private:
  // A subclass reports each seat that is added, at the latest in the next call of flush().

  /// Adds a seat whose arrivals are all found at its own position.
  virtual void add_exact(int seat) = 0;
  /// Is told of the anchors before any seat is blended from them.
  virtual void prepare_anchors(std::span<const RoomSound> /*anchors*/) {}
  virtual void add_blended(int seat, const BlendedSeat& sound) = 0;
  virtual void flush() {}

  void evaluate_square(const RoomSquare& square);
  void evaluate_exactly(std::span<const int> seats);
  void evaluate_blended(std::span<const int> seats, const RoomSquare& square,
                        std::span<const RoomSound> anchors);

  const Scene::Model& scene_;
  const Listener::Model& listener_;
  SeatBatch batch_;
  RoomEars room_ears_;
  std::vector<Arrival> direct_;
};

}  // namespace dsfs::detail
