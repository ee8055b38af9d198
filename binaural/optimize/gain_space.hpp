#pragma once

#include <optional>
#include <span>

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
  /// The smaller gain in the ear-height layer's share: of the summed squared gains, or of the power at the
  /// origin.
  [[nodiscard]] double share_margin(std::span<const double> gains) const;
  [[nodiscard]] double share(std::span<const double> gains, bool at_origin) const;

  double max_gain_db_;
  std::vector<double> input_gains_;
  std::vector<double> reach_;  ///< The power at the origin for a gain of 1.
  std::vector<bool> at_ear_height_;
  std::vector<int> group_;
  double input_share_ = 0;
  double input_share_at_origin_ = 0;
};

}  // namespace dsfs::detail
