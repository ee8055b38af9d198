#include "binaural/fast/evaluator.hpp"

#include <algorithm>
#include <array>

#include "binaural/fast/fast_path.hpp"
#include "binaural/fast/pose_batch.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {

namespace {

/// The fast path for independent feeds. It collects seats until their taps fill the cache, and then evaluates
/// them together. In a room, the direct sound is also evaluated alone, since the verdict rests on it.
class TableSeats final : public FastPath {
 public:
  TableSeats(const Scene::Model& scene, const Listener::Model& listener, const SeatBatch& batch)
      : FastPath(scene, listener, batch),
        in_room_(has_room(scene.settings)),
        whole_(listener),
        direct_alone_(listener) {
    waiting_.reserve(batch.seats_m.size());
  }

 private:
  struct WaitingSeat {
    int seat;
    FieldSums field;
  };

  void add_exact(int seat) override {
    const Vec3 seat_m = position_m(seat);
    scene().find_arrivals(seat_m, arrivals_);
    FieldSums field;
    field.add_direct(arrivals_.direct);
    if (in_room_) {
      field.add_indirect(arrivals_);
      whole_.add_whole(arrivals_, seat_m, direct_alone_);
    } else {
      whole_.add_direct(arrivals_.direct, seat_m);
    }
    enqueue(seat, field);
  }

  void prepare_anchors(std::span<const RoomSound> anchors) override {
    for (const RoomSound& sound : anchors) whole_.add_anchor(sound);
  }

  void add_blended(int seat, const BlendedSeat& sound) override {
    whole_.add_blended(sound, position_m(seat), direct_alone_);
    enqueue(seat, sound.field);
  }

  void enqueue(int seat, FieldSums field) {
    waiting_.push_back({.seat = seat, .field = field});
    if (whole_.is_full()) flush();
  }

  void flush() override {
    if (waiting_.empty()) return;
    whole_.evaluate();
    if (in_room_) direct_alone_.evaluate();
    for (std::size_t i = 0; i < waiting_.size(); ++i) {
      if (in_room_) {
        const Heard direct = direct_alone_.heard(i);
        report(waiting_[i].seat, waiting_[i].field, whole_.heard(i), &direct);
      } else {
        report(waiting_[i].seat, waiting_[i].field, whole_.heard(i), nullptr);
      }
    }
    waiting_.clear();
    whole_.clear();
    direct_alone_.clear();
  }

  bool in_room_;
  PoseBatch whole_;
  PoseBatch direct_alone_;
  std::vector<WaitingSeat> waiting_;  ///< In the order of both batches.
  Arrivals arrivals_;
};

}  // namespace

MapPoint point_of(const Field& field) {
  const auto narrow = [](double value) { return static_cast<float>(value); };
  return {narrow(field.level_db),
          narrow(field.diffuseness),
          {narrow(field.intensity.x), narrow(field.intensity.y), narrow(field.intensity.z)}};
}

SeatEvaluator points_only(BatchEvaluator evaluate) {
  return [evaluate = std::move(evaluate)](std::span<const Vec3> seats_m, std::span<MapPoint> points) {
    evaluate({.seats_m = seats_m, .points = points});
  };
}

BatchEvaluator field_evaluator(const Scene& scene) {
  return [&scene](const SeatBatch& batch) {
    for (std::size_t i = 0; i < batch.seats_m.size(); ++i)
      batch.points[i] = point_of(scene.field(batch.seats_m[i]));
  };
}

void judge_poses(const Listener::Model& listener, const Heard& whole, const Heard* direct,
                 double density_factor, MapPoint& point) {
  for (const Poses::Judged& judged : listener.poses.judged()) {
    point.ic = std::max(point.ic, std::min(whole.poses[judged.pose].ic, 1.0F));
    point.ild_db = std::max(point.ild_db, std::abs(whole.poses[judged.pose].ild_db));
  }
  point.sweet = listener.verdict.is_sweet(point.ic, point.ild_db);
  grade_seat(listener.poses, whole, direct, listener.brightness, density_factor, point);
  point.enveloped = point.sweet && listener.verdict.surrounds(point.direct_envelopment);
}

BatchEvaluator table_batch_evaluator(const Scene& scene, const Listener::Model& listener) {
  return [&model = scene.model(), &listener](const SeatBatch& batch) {
    TableSeats(model, listener, batch).evaluate();
  };
}

SeatEvaluator table_evaluator(const Scene& scene, const Listener::Model& listener) {
  return points_only(table_batch_evaluator(scene, listener));
}

}  // namespace dsfs::detail
