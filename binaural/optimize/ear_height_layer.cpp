#include "binaural/optimize/ear_height_layer.hpp"

#include <algorithm>

#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {

std::vector<LoudspeakerPower> loudspeaker_powers(const Scene& scene) {
  const std::vector<Arrival> direct = scene.model().direct_arrivals({});
  std::vector<LoudspeakerPower> powers;
  powers.reserve(direct.size());
  for (std::size_t l = 0; l < direct.size(); ++l) {
    powers.push_back(
        {.squared_gain = square(scene.layout().loudspeakers[l].gain), .at_central_seat = direct[l].power});
  }
  return powers;
}

std::vector<bool> at_ear_height_in(const Layout& layout) {
  std::vector<bool> flags;
  flags.reserve(layout.loudspeakers.size());
  for (const Loudspeaker& one : layout.loudspeakers) flags.push_back(at_ear_height(one.position_m));
  return flags;
}

EarHeightLayer::EarHeightLayer(std::vector<bool> is_member, std::span<const LoudspeakerPower> powers)
    : is_member_(std::move(is_member)), before_(shares_of(powers)) {}

double EarHeightLayer::growth_of_share(std::span<const LoudspeakerPower> powers) const {
  const Shares after = shares_of(powers);
  return std::min(after.of_squared_gains - before_.of_squared_gains,
                  after.at_central_seat - before_.at_central_seat);
}

EarHeightLayer::Shares EarHeightLayer::shares_of(std::span<const LoudspeakerPower> powers) const {
  // Walls may hide every loudspeaker from the central seat, so the divisors start just above zero.
  constexpr double almost_silent = 1e-300;
  LoudspeakerPower all{.squared_gain = almost_silent, .at_central_seat = almost_silent};
  LoudspeakerPower layer;
  for (std::size_t l = 0; l < powers.size(); ++l) {
    all.squared_gain += powers[l].squared_gain;
    all.at_central_seat += powers[l].at_central_seat;
    if (!holds(l)) continue;
    layer.squared_gain += powers[l].squared_gain;
    layer.at_central_seat += powers[l].at_central_seat;
  }
  return {.of_squared_gains = layer.squared_gain / all.squared_gain,
          .at_central_seat = layer.at_central_seat / all.at_central_seat};
}

}  // namespace dsfs::detail
