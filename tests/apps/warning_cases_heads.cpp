#include "apps/bench/synthetic_head.hpp"
#include "tests/apps/warning_cases.hpp"

namespace dsfs::test {
namespace {

/// The case of a warning that `hrtf` gives for one synthetic head, and not for its twin.
WarningCase case_of_head(WarningCode code, const SofaQuirks& provokes, const std::string& words,
                         const SofaQuirks& twin = {}) {
  const auto write_heads = [=](const ScratchFolder& folder) {
    write_synthetic_head(folder / "a.sofa", provokes);
    write_synthetic_head(folder / "b.sofa", twin);
  };
  return {
      .code = code, .prepare = write_heads, .provokes = "hrtf a.sofa", .words = words, .twin = "hrtf b.sofa"};
}

}  // namespace

std::vector<WarningCase> head_warning_cases() {
  using enum WarningCode;
  constexpr int taps_in_30_ms = 1440;
  return {
      // The default head was measured down to an elevation of -40 degrees.
      {.code = hrtf_coverage,
       .files = {{"a.csv", "azimuth,elevation,distance\n0,-60,2\n"},
                 {"b.csv", "azimuth,elevation,distance\n0,-50,2\n"}},
       .provokes = "probe a.csv --at 0,0",
       .words = "20 degrees",
       .twin = "probe b.csv --at 0,0"},
      case_of_head(hrtf_partial, {}, "100 % of the horizon", {.directions = 200, .whole_sphere = true}),
      case_of_head(hrtf_mirrored, {.ears_swapped = true}, "wrong sign"),
      case_of_head(hrtf_no_time_difference, {.without_time_differences = true}, "delays were removed",
                   {.separate_delay = true}),
      case_of_head(hrtf_distances, {.copies = 2, .nearer_copies = true}, "at 2 m", {.copies = 2}),
      case_of_head(hrtf_repeated_directions, {.copies = 2}, "72 measurements",
                   {.copies = 2, .nearer_copies = true}),
      case_of_head(hrtf_no_direction, {.cartesian = true, .sources_at_listener = 3}, "3 measurements",
                   {.cartesian = true}),
      case_of_head(hrtf_silent_directions, {.silent_measurements = 3}, "3 measurements"),
      // The pulses lie between the taps 24 and 56.
      case_of_head(hrtf_wrapped, {.wrapped_taps = 30}, "rotated", {.wrapped_taps = 15}),
      // The echoes hold 0.5 % and 0.04 % of the energy.
      case_of_head(hrtf_shortened, {.taps = taps_in_30_ms, .echo = 0.07}, "0.5 %",
                   {.taps = taps_in_30_ms, .echo = 0.02}),
      // libmysofa accepts no synthetic head, so this has no twin. sofa_test.cpp has a file that it accepts.
      {.code = hrtf_libmysofa,
       .prepare =
           [](const ScratchFolder& folder) { write_synthetic_head(folder / "a.sofa", {.netcdf3 = true}); },
       .provokes = "hrtf a.sofa",
       .words = "how the file is stored"},
  };
}

}  // namespace dsfs::test
