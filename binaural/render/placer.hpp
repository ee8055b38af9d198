#pragma once

#include <span>
#include <vector>

#include "binaural/render/signals.hpp"
#include "dsfs/scene.hpp"

namespace dsfs::detail {

/// Where one event sounds: the gains of consecutive inputs, whose squares sum to 1.
struct Placement {
  std::size_t first_input = 0;
  std::vector<float> gains;

  /// Adds the event's samples to the inputs, from the block's frame `start` on.
  void add_to(Block& inputs, std::size_t start, std::span<const float> samples) const;
  bool operator==(const Placement&) const = default;
};

/// Chooses places by chance among a scene's inputs, which are its playback's signals or else its
/// loudspeakers. An event goes to one input that can be heard, or as a plane wave to all those of Ambisonics.
/// In the long run, these inputs are uncorrelated and equally strong, as the prediction assumes.
class Placer {
 public:
  explicit Placer(const Scene& scene);

  [[nodiscard]] int inputs() const { return inputs_; }
  /// How many inputs share the events' power.
  [[nodiscard]] int sounding_inputs() const;
  [[nodiscard]] Placement choose(Random& random) const;

 private:
  [[nodiscard]] std::vector<float> plane_wave(Random& random) const;

  int inputs_ = 0;
  int ambisonic_order_ = 0;  // It is 0 for any other playback.
  bool is_circular_ = false;
  std::vector<std::size_t> heard_;
};

/// The number of the scene's inputs.
int input_count(const Scene& scene);

}  // namespace dsfs::detail
