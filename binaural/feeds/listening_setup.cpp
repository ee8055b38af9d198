#include "binaural/feeds/listening_setup.hpp"

#include "binaural/feeds/coherent_evaluator.hpp"
#include "binaural/feeds/fed_model.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {

using namespace detail;

ListeningSetup::ListeningSetup(Scene scene, const Listener& listener)
    : scene_(std::move(scene)),
      ears_(std::make_shared<Listener>(listener), &listener.model()),
      coherence_(scene_.model().mixing ? coherence_of(scene_.model().mixing) : nullptr) {}

ListeningSetup::ListeningSetup(const FedScene& scene, const Listener& listener)
    : scene_(scene.scene()),
      ears_(scene.model().ears_of(listener, warnings_)),
      coherence_(scene.model().coherence) {}

Seat ListeningSetup::probe(Vec3 seat_m) const {
  static_cast<void>(scene_.model().check_seat(seat_m));
  SeatSound sound = ears_->independent_sound(scene_, seat_m);
  if (coherence_) {
    sound.direct = ArrivingFeeds(scene_, *coherence_, *ears_, seat_m);
    coherence_->colour_indirect(scene_, sound.indirect);
  }
  Seat seat = ears_->judge(scene_, seat_m, sound);
  seat.enveloped = seat.enveloped && !one_signal_;
  merge_warnings(seat.warnings, warnings_);
  return seat;
}

SeatEvaluator ListeningSetup::evaluator() const {
  SeatEvaluator evaluate =
      coherence_ ? coherent_evaluator(scene_, *coherence_, *ears_) : table_evaluator(scene_, *ears_);
  if (!one_signal_) return evaluate;
  return [evaluate](std::span<const Vec3> seats_m, std::span<MapPoint> points) {
    evaluate(seats_m, points);
    for (MapPoint& point : points) point.enveloped = false;
  };
}

Seat probe(const Scene& scene, const Listener& listener, Vec3 seat_m) {
  return ListeningSetup(scene, listener).probe(seat_m);
}

Seat probe(const FedScene& scene, const Listener& listener, Vec3 seat_m) {
  return ListeningSetup(scene, listener).probe(seat_m);
}

}  // namespace dsfs
