#pragma once

#include "binaural/feeds/listening_setup.hpp"

namespace dsfs::detail {

/// Why a seat is not enveloped. The first that holds counts.
enum class Cause {
  few_signals,       ///< All loudspeakers play one signal, or independent ones would envelop the seat.
  room,              ///< It is sweet, but its direct sound alone is not.
  near_loudspeaker,  ///< The direct sound would surround it if its levels were balanced there.
  few_directions     ///< Not even then.
};

struct Causes {
  std::array<double, 4>
      shares{};  ///< By cause, of the seats that are not enveloped. All are 0 without such seats.
  /// The loudspeaker that is the strongest at most of the seats where a near one takes over, and their share.
  std::size_t leading = 0;
  double leading_share = 0;
};

/// From up to 128 of the map's points in the audience.
Causes find_causes(const ListeningSetup& setup, const Map& map);

}  // namespace dsfs::detail
