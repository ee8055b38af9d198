#include "binaural/fast/evaluator.hpp"

#include <algorithm>
#include <array>

#include "binaural/fast/pose_batch.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {

namespace {

class TableSeats {
 public:
  TableSeats(const Scene::Model& scene, const Listener::Model& listener)
      : scene_(scene), listener_(listener), whole_(listener), direct_(listener) {}

  void evaluate_each(std::span<const Vec3> seats_m, std::span<MapPoint> points) {
    evaluate(points, [&](std::size_t i) {
      scene_.find_arrivals(seats_m[i], arrivals_);
      whole_.add(direct(), indirect(), seats_m[i]);
      return seats_m[i];
    });
  }

  void evaluate_square(const RoomSquare& square, std::span<const Vec3> seats_m, std::span<MapPoint> points) {
    RoomEars ears(scene_, listener_);
    const std::vector<RoomSound> anchors = square.listen_at_anchors(ears);
    for (const RoomSound& sound : anchors) whole_.add_anchor(sound);
    const auto blended = [&](std::span<const int> seats, std::span<MapPoint> found) {
      evaluate(found, [&](std::size_t i) {
        const RoomSquare::Shares shares = square.shares_at(seats[i]);
        scene_.find_direct_arrivals(seats_m[seats[i]], arrivals_);
        whole_.add_between(arrivals_, shares, seats_m[seats[i]]);
        for (const auto& [anchor, weight] : shares)
          arrivals_.emplace_back(anchors[anchor].flow).power *= weight;
        return seats_m[seats[i]];
      });
    };
    const auto own = [&](std::span<const int> seats, std::span<MapPoint> found) {
      std::vector<Vec3> picked_m;
      for (const int seat : seats) picked_m.push_back(seats_m[seat]);
      evaluate_each(picked_m, found);
    };
    square.evaluate(blended, own, points);
  }

 private:
  [[nodiscard]] std::span<const Arrival> direct() const {
    return std::span(arrivals_).first(scene_.sources.size());
  }
  [[nodiscard]] std::span<const Arrival> indirect() const {
    return std::span(arrivals_).subspan(scene_.sources.size());
  }

  /// add_whole(i) finds a seat's arrivals, adds it to the batch of the whole sound and returns its position.
  template <class AddWhole>
  void evaluate(std::span<MapPoint> points, const AddWhole& add_whole) {
    const bool in_room = has_room(scene_.settings);
    for (std::size_t i = 0, first = 0; i < points.size(); ++i) {
      const Vec3 seat_m = add_whole(i);
      points[i] = point_of(scene_.field_of(arrivals_));
      if (in_room) direct_.add(direct(), {}, seat_m);
      if (i + 1 < points.size() && !whole_.is_full()) continue;

      whole_.evaluate();
      if (in_room) direct_.evaluate();
      for (std::size_t k = 0; first + k <= i; ++k) {
        const Heard alone = in_room ? direct_.heard(k) : Heard{};
        judge_poses(listener_, whole_.heard(k), in_room ? &alone : nullptr, points[first + k]);
      }
      first = i + 1;
      whole_.clear();
      direct_.clear();
    }
  }

  const Scene::Model& scene_;
  const Listener::Model& listener_;
  PoseBatch whole_;
  PoseBatch direct_;
  std::vector<Arrival> arrivals_;
};

}  // namespace

MapPoint point_of(const Field& field) {
  const auto narrow = [](double value) { return static_cast<float>(value); };
  return {narrow(field.level_db),
          narrow(field.diffuseness),
          {narrow(field.intensity.x), narrow(field.intensity.y), narrow(field.intensity.z)}};
}

SeatEvaluator field_evaluator(const Scene& scene) {
  return [&scene](std::span<const Vec3> seats_m, std::span<MapPoint> points) {
    for (std::size_t i = 0; i < seats_m.size(); ++i) points[i] = point_of(scene.field(seats_m[i]));
  };
}

void judge_poses(const Listener::Model& listener, const Heard& whole, const Heard* direct, MapPoint& point) {
  for (const Poses::Judged& judged : listener.poses.judged()) {
    point.ic = std::max(point.ic, std::min(whole.poses[judged.pose].ic, 1.0F));
    point.ild_db = std::max(point.ild_db, std::abs(whole.poses[judged.pose].ild_db));
  }
  point.sweet = listener.verdict.is_sweet(point.ic, point.ild_db);
  grade_seat(listener.poses, whole, direct, listener.brightness, point);
  point.enveloped = point.sweet && listener.verdict.surrounds(point.direct_envelopment);
}

SeatEvaluator table_evaluator(const Scene& scene, const Listener::Model& listener) {
  return [&model = scene.model(), &listener](std::span<const Vec3> seats_m, std::span<MapPoint> points) {
    TableSeats seats(model, listener);
    const std::optional<RoomSquare> square = RoomSquare::of(model, seats_m);
    square ? seats.evaluate_square(*square, seats_m, points) : seats.evaluate_each(seats_m, points);
  };
}

}  // namespace dsfs::detail
