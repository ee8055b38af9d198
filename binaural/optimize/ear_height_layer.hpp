#pragma once

#include <span>

#include "dsfs/scene.hpp"

namespace dsfs::detail {

/// The two measures of how much one loudspeaker contributes.
struct LoudspeakerPower {
  double squared_gain = 0;
  double at_central_seat = 0;  ///< The power of its direct sound there.
};

/// Returns one entry for each loudspeaker, in the layout's order.
std::vector<LoudspeakerPower> loudspeaker_powers(const Scene& scene);

/// Says for each loudspeaker whether it is at ear height.
std::vector<bool> at_ear_height_in(const Layout& layout);

/// The loudspeakers that stand at ear height before a change, and their share of the power. They remain the
/// layer's members wherever the change hangs them.
class EarHeightLayer {
 public:
  /// `powers` are those of the layout's loudspeakers before the change.
  EarHeightLayer(const Layout& layout, std::span<const LoudspeakerPower> powers)
      : EarHeightLayer(at_ear_height_in(layout), powers) {}
  EarHeightLayer(std::vector<bool> is_member, std::span<const LoudspeakerPower> powers);

  [[nodiscard]] bool holds(std::size_t loudspeaker) const { return is_member_[loudspeaker]; }
  /// Returns how much the layer's share has grown with these powers, by the measure in which it has grown
  /// less. The result is negative if the share has fallen by either measure.
  [[nodiscard]] double growth_of_share(std::span<const LoudspeakerPower> powers) const;

 private:
  struct Shares {
    double of_squared_gains = 0;
    double at_central_seat = 0;
  };

  [[nodiscard]] Shares shares_of(std::span<const LoudspeakerPower> powers) const;

  std::vector<bool> is_member_;
  Shares before_;
};

}  // namespace dsfs::detail
