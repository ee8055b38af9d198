#pragma once

#include <optional>

#include "binaural/measure/responses.hpp"

// How room responses decay, and where they sink into their noise.
namespace dsfs::detail {

inline constexpr double decay_step_s = 0.001;

/// Of all responses together, in one octave.
struct Decay {
  /// Schroeder's backward integral from the onsets, every `decay_step_s`.
  std::vector<double> levels_db;
  std::optional<double> t60_s;
  /// Whether 35 dB of it were measured, and not continued beyond the noise or the end.
  bool is_reliable = false;
};

Decay decay_in_octave(const RoomResponses& responses, double centre_hz);

/// Cuts the response where it meets its noise.
void cut_off_noise(RoomResponse& response, int rate_hz);

}  // namespace dsfs::detail
