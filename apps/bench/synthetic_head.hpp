#pragma once

#include <string>

namespace dsfs::harness {

/// Ways of storing one head: an ear hears a short pulse with the amplitude 1 + c / 2, where c is the cosine
/// of the angle between the source and that ear.
struct SofaQuirks {
  double rate_hz = 48000;
  int directions = 72;
  int taps = 192;
  bool whole_sphere = false;
  bool floats = false;
  bool netcdf3 = false;
  bool deflated = false;
  bool shuffled = false;
  bool separate_delay = false;
  bool cartesian = false;
  int copies = 1;              ///< Of every direction.
  bool nearer_copies = false;  ///< Those after the first are nearer, with a larger level difference.
  double view_deg = 0;         ///< ListenerView's azimuth.
  bool reverberant = false;
  bool unwritten = false;  ///< Data.IR is only declared.
  bool ears_swapped = false;
  bool without_time_differences = false;
  int wrapped_taps = 0;         ///< This many taps are moved from each response's start to its end.
  double echo = 0;              ///< The relative amplitude of a second pulse, 25 ms after the first.
  int silent_measurements = 0;  ///< The first ones are all zeros.
  int sources_at_listener = 0;  ///< The first sources have the distance 0. This needs `cartesian`.
  double seat_step_m = 0;    ///< Each copy's listener sits this much further along x. This needs `cartesian`.
  double view_step_deg = 0;  ///< Each copy's listener is turned this much further to the left.
};

void write_synthetic_head(const std::string& path, const SofaQuirks& quirks);

}  // namespace dsfs::harness
