#pragma once

#include <optional>
#include <span>

#include "binaural/optimize/ear_height_layer.hpp"
#include "dsfs/map.hpp"
#include "libdsfs/math/polygon.hpp"

namespace dsfs::detail {

/// The gains that the optimiser may choose from. It sets one level in dB for each group of symmetric
/// partners.
class GainSpace {
 public:
  GainSpace(const Scene& input, const MapSettings& seats, double max_gain_db,
            const ListenerSettings& listener = {});

  [[nodiscard]] double max_gain_db() const { return max_gain_db_; }
  /// The levels of these gains, centred and brought into the range.
  [[nodiscard]] std::vector<double> levels_near(std::span<const double> gains) const;
  /// With the layers shifted against each other until the one at ear height has its share. Nothing if the
  /// range does not allow that.
  [[nodiscard]] std::optional<std::vector<double>> gains(std::span<const double> levels_db) const;

 private:
  /// Returns the gains of these levels, with the ear-height layer raised by `shift_db` and all other
  /// loudspeakers lowered by as much. The largest gain equals the input's largest.
  [[nodiscard]] std::vector<double> shifted_gains(std::span<const double> levels_db, double shift_db) const;
  [[nodiscard]] std::vector<LoudspeakerPower> powers_with(std::span<const double> gains) const;

  double max_gain_db_;
  std::vector<double> input_gains_;
  std::vector<int> group_;
  std::vector<LoudspeakerPower> at_unit_gain_;
  EarHeightLayer layer_;
};

}  // namespace dsfs::detail
