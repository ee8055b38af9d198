#pragma once

#include "binaural/feeds/listening_setup.hpp"

namespace dsfs::detail {

/// Why a seat is not enveloped. docs/model.md has the order in which they are tested.
enum class Cause {
  few_signals,       ///< All loudspeakers play one signal, or independent ones would envelop the seat.
  room,              ///< It is sweet, but its direct sound alone is not.
  near_loudspeaker,  ///< The direct sound would surround it if its levels were balanced there.
  few_directions,    ///< Not even then.
  /// Steady sound would envelop it, no grade could pass, or balanced levels would surround it only with
  /// steady sound.
  sparse
};

struct Causes {
  /// Each cause's share of the area that is not enveloped. All are 0 if there is no such area.
  std::array<double, 5> shares{};
  /// The loudspeaker that is the strongest at most of the seats where a near one takes over, and their share.
  std::size_t leading = 0;
  double leading_share = 0;
};

/// Judges about 128 of the map's points in the audience. Each block counts by its area that is not enveloped,
/// and the order of the blocks does not matter.
Causes find_causes(const ListeningSetup& setup, const Map& map);

}  // namespace dsfs::detail
