#pragma once

#include "binaural/fast/evaluator.hpp"
#include "binaural/feeds/coherence.hpp"
#include "dsfs/audio.hpp"

namespace dsfs::detail {

/// A scene, what it plays and who listens: all that judging a seat needs, by either path. Cheap to copy.
class ListeningSetup {
 public:
  ListeningSetup(Scene scene, const Listener& listener);
  /// Throws an InputError if the feeds' rate is too low for the listener's bands.
  ListeningSetup(const FedScene& scene, const Listener& listener);

  [[nodiscard]] const Scene& scene() const { return scene_; }
  /// Without the bands in which the feeds hold no signal.
  [[nodiscard]] const Listener::Model& ears() const { return *ears_; }
  /// Of those bands, and of the density.
  [[nodiscard]] const Warnings& warnings() const { return warnings_; }
  /// Correlated feeds make the cues vary within a wavelength.
  [[nodiscard]] bool interferes() const { return coherence_ != nullptr; }
  [[nodiscard]] bool is_one_signal() const { return one_signal_; }

  /// The plain path.
  [[nodiscard]] Seat probe(Vec3 seat_m) const;
  /// The fast path that fits what the loudspeakers play. This object must outlive it.
  [[nodiscard]] SeatEvaluator evaluator() const;
  /// The same for callers that also need what the grades rest on.
  [[nodiscard]] BatchEvaluator batch_evaluator() const;

 private:
  Scene scene_;
  Warnings warnings_;
  std::shared_ptr<const Listener::Model> ears_;
  std::shared_ptr<const Coherence> coherence_;
  bool one_signal_ = plays_one_signal(scene_, coherence_.get());
};

}  // namespace dsfs::detail
