#pragma once

#include <memory>

#include "binaural/cues/listener_model.hpp"
#include "binaural/feeds/coherence.hpp"
#include "binaural/feeds/correlations.hpp"
#include "dsfs/audio.hpp"

namespace dsfs {

struct FedScene::Model {
  Scene scene;
  std::shared_ptr<const detail::FeedCorrelations> correlations;
  std::shared_ptr<const detail::Coherence> coherence;
  std::string file;
  std::vector<double> levels;  ///< Each feed's rms, over the gain that the file holds already.
  bool holds_delays = false;   ///< The file has the layout's delays in it already.

  /// The same feeds on a scene with the same channels.
  [[nodiscard]] FedScene played_by(const Scene& other) const;
  /// The listener without the bands in which the feeds hold no signal. Throws an InputError if their rate is
  /// too low.
  [[nodiscard]] std::shared_ptr<const Listener::Model> ears_of(const Listener& listener,
                                                               Warnings& warnings) const;
};

}  // namespace dsfs
