#pragma once

#include <array>

#include "binaural/measure/decay.hpp"
#include "dsfs/listener.hpp"

namespace dsfs::detail {

struct RoomMeasurement {
  BandCues bands;
  std::array<std::optional<double>, 6> t60_s;  ///< By octave; nothing above the responses' rate.
  /// Each octave's backward integral in dB, every `decay_step_s`.
  std::array<std::vector<double>, 6> decay_db;
  /// Between the loudest and the quietest tail of the loudspeakers that play.
  double level_span_db = 0;
  Warnings warnings;
};

/// The cues of what the scene plays, through these responses. With `tail_reference`, ILD counts from that of
/// all responses' tails. Only the listener's bands matter.
RoomMeasurement measure_room(RoomResponses responses, const Scene& scene, const ListenerSettings& listener,
                             bool tail_reference);

}  // namespace dsfs::detail
