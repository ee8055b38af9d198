#pragma once

#include <memory>

#include "binaural/cues/listener_model.hpp"
#include "binaural/feeds/coherence.hpp"
#include "binaural/feeds/correlations.hpp"
#include "binaural/feeds/density.hpp"
#include "dsfs/audio.hpp"

namespace dsfs {

struct FedScene::Model {
  Scene scene;
  std::shared_ptr<const detail::FeedCorrelations> correlations;
  std::shared_ptr<const detail::Coherence> coherence;
  std::string file;
  std::vector<double> levels;         ///< Each feed's rms, over the gain that the file holds already.
  bool holds_delays = false;          ///< The file has the layout's delays in it already.
  bool has_measured_density = false;  ///< The scene's density is that of the file, and was not given.

  /// Gives the scene the file's density, unless it has one.
  [[nodiscard]] static Model with_density(Model model);
  /// Of the file on this scene, whether or not that was given another.
  [[nodiscard]] detail::FeedDensity density() const;

  /// The same feeds on a scene with the same channels.
  [[nodiscard]] FedScene played_by(const Scene& other) const;
  /// The listener without the bands in which the feeds hold no signal. Throws an InputError if their rate is
  /// too low.
  [[nodiscard]] std::shared_ptr<const Listener::Model> ears_of(const Listener& listener,
                                                               Warnings& warnings) const;
};

}  // namespace dsfs
