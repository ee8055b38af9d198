#include <fmt/format.h>

#include "tests/apps/warning_cases.hpp"

namespace dsfs::test {
namespace {

/// A CLF file whose pattern is the same all round its axis, in the octaves from 250 Hz to `highest_hz`.
std::string round_balloon(int highest_hz) {
  std::string text =
      fmt::format("<CLF1>\n<MINBAND>\t250\n<MAXBAND>\t{}\n<BALLOON-SYMMETRY>\t<rotational>\n", highest_hz);
  for (int hz = 250; hz <= highest_hz; hz *= 2) {
    text += fmt::format("<BAND>\t{}\n0", hz);
    for (int angle_deg = 10; angle_deg <= 180; angle_deg += 10) text += fmt::format("\t{}", -angle_deg / 10);
    text += "\n";
  }
  return text + "<CLF1END>\n";
}

}  // namespace

std::vector<WarningCase> scene_warning_cases() {
  using enum WarningCode;
  const std::string matched_lines = " --gains mode-match --source line";
  const std::string focused = "probe ring:32,radius=4 --focused --wfs 0.5";
  // A ring of 1 m with 100 loudspeakers aliases from 343 * 100 / (4 pi) = 2730 Hz on.
  const std::string full_wave = "wfs --x 0 --full-wave 100 --frequency ";
  return {
      {.code = stays_point_source,
       .files = {{"a.csv", "azimuth,elevation,distance\n0,0,2\n180,60,2\n"},
                 {"b.csv", "azimuth,elevation,distance\n0,0,2\n180,5,2\n"}},
       .provokes = "layout a.csv --source line",
       .words = "channel 2",
       .twin = "layout b.csv --source line"},
      {.code = beta_overridden,
       .files = {{"a.csv", "x,y,beta\n2,1,0.5\n"}},
       .provokes = "layout a.csv --beta 1",
       .words = "channel 1",
       .twin = "layout a.csv --beta 0.5"},
      {.code = option_ignored,
       .provokes = "probe ring:4 --at 1,0 --length 2",
       .words = "length",
       .twin = "probe ring:4 --at 1,0 --length 2 --source column"},
      {.code = seat_on_loudspeaker,
       .provokes = "probe ring:4,radius=2 --at 0,1.91",
       .words = "channel 2",
       .twin = "probe ring:4,radius=2 --at 0,1.89"},
      {.code = mode_match_failed,
       .provokes = "layout stereo" + matched_lines,
       .words = "does not surround",
       .twin = "layout quad" + matched_lines},
      {.code = mode_match_muted,
       .provokes = "layout 7.1.4 --gains mode-match",
       .words = "channel 9, 10, 11, 12",
       .twin = "layout tdesign:5 --gains mode-match"},
      {.code = mode_match_inexact,
       .provokes = "layout ring:8 --gains mode-match",
       .words = "line sources",
       .twin = "layout ring:8" + matched_lines},
      {.code = balloon_assumed,
       .files = {{"a.tab", round_balloon(4000)}, {"b.tab", round_balloon(8000)}},
       .provokes = "layout ring:4 --directivity a.tab",
       .words = "250 to 4000 Hz",
       .twin = "layout ring:4 --directivity b.tab"},
      {.code = column_straight,
       .provokes = "probe ring:4,radius=3 --at 0,0 --source column --length 1 --splay audience",
       .words = "channel 1, 2, 3, 4",
       .twin = "probe ring:4,radius=3 --at 0,0 --source column --length 1 --splay audience --raise 1"},
      {.code = max_spl_missing,
       .provokes = "probe ring:4 --at 0,0 --only front --max-spl 110",
       .words = "channel 2, 3, 4",
       .twin = "probe ring:4 --at 0,0 --max-spl 110"},
      {.code = seat_outside_wfs,
       .provokes = "probe ring:32,radius=4 --wfs 2 --at 0,4.3",
       .words = "ring of 4 m",
       .twin = "probe ring:32,radius=4 --wfs 2 --at 0,3.7"},
      {.code = wfs_beyond_focus,
       .provokes = focused + " --at 0,2.1",
       .words = "from 2 m",
       .twin = focused + " --at 0,1.9"},
      {.code = wfs_aliasing, .provokes = full_wave + "2800", .words = "2730 Hz", .twin = full_wave + "2700"},
      {.code = wfs_near_field,
       .provokes = full_wave + "500",
       .words = "wavelength",
       .twin = full_wave + "600"},
  };
}

}  // namespace dsfs::test
