#include "binaural/feeds/listening_setup.hpp"

#include "binaural/cues/sparseness.hpp"
#include "binaural/feeds/coherent_evaluator.hpp"
#include "binaural/feeds/fed_model.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {

using namespace detail;

ListeningSetup::ListeningSetup(Scene scene, const Listener& listener)
    : scene_(std::move(scene)),
      warnings_(check_density(scene_, listener.model().verdict)),
      ears_(std::make_shared<Listener>(listener), &listener.model()),
      coherence_(scene_.model().mixing ? coherence_of(scene_.model().mixing) : nullptr) {}

ListeningSetup::ListeningSetup(const FedScene& scene, const Listener& listener)
    : scene_(scene.scene()),
      warnings_(check_density(scene_, listener.model().verdict,
                              scene.model().has_measured_density ? scene.model().file : "")),
      ears_(scene.model().ears_of(listener, warnings_)),
      coherence_(scene.model().coherence) {}

Seat ListeningSetup::probe(Vec3 seat_m) const {
  static_cast<void>(scene_.model().check_seat(seat_m));
  SeatSound sound = ears_->independent_sound(scene_, seat_m);
  if (coherence_) {
    sound.direct = ArrivingFeeds(scene_, *coherence_, *ears_, seat_m);
    coherence_->colour_indirect(scene_, sound.arrivals);
  }
  Seat seat = ears_->judge(scene_, seat_m, sound);
  seat.enveloped = seat.enveloped && !one_signal_;
  merge_warnings(seat.warnings, warnings_);
  return seat;
}

BatchEvaluator ListeningSetup::batch_evaluator() const {
  BatchEvaluator evaluate =
      coherence_ ? coherent_evaluator(scene_, *coherence_, *ears_) : table_batch_evaluator(scene_, *ears_);
  if (!one_signal_) return evaluate;
  return [evaluate](const SeatBatch& batch) {
    evaluate(batch);
    for (MapPoint& point : batch.points) point.enveloped = false;
  };
}

SeatEvaluator ListeningSetup::evaluator() const { return points_only(batch_evaluator()); }

Seat probe(const Scene& scene, const Listener& listener, Vec3 seat_m) {
  return ListeningSetup(scene, listener).probe(seat_m);
}

Seat probe(const FedScene& scene, const Listener& listener, Vec3 seat_m) {
  return ListeningSetup(scene, listener).probe(seat_m);
}

}  // namespace dsfs
