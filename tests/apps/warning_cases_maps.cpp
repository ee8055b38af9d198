#include "tests/apps/warning_cases.hpp"
#include "tests/audio_support.hpp"

namespace dsfs::test {
namespace {

/// For a ring of four. The right loudspeaker is silent for 3 s, and then the left one.
void write_left_then_right(const ScratchFolder& folder) {
  constexpr int rate_hz = 32000;
  constexpr std::ptrdiff_t half = std::ptrdiff_t{3} * rate_hz;
  Channels feeds;
  for (unsigned channel = 1; channel <= 4; ++channel)
    feeds.push_back(gaussian_noise(2 * half, channel, channel % 2 == 0 ? 0.1 : 0.05));
  std::fill_n(feeds[3].begin(), half, 0);
  std::fill_n(feeds[1].rbegin(), half, 0);
  write_audio(folder / "a.wav", feeds, rate_hz);
}

}  // namespace

std::vector<WarningCase> map_warning_cases() {
  using enum WarningCode;
  const std::string map = "map --hrtf sphere --grid 5 ";
  const std::string optimize = "optimize --hrtf sphere --grid 5 ";
  const std::string plan = "plan --hrtf sphere --grid 9 --target 0 ";
  const std::string experiment = "experiment ring:8 --hrtf sphere --grid 9 --seconds 0.5 -o test";
  // The loudspeaker at the back is twice as far as the others, so that it gains from a higher level.
  const std::string far_back = "azimuth,distance,group\n0,3,front\n90,3,side\n-90,3,side\n180,6,back\n";
  return {
      {.code = audience_empty,
       .provokes = map + "stereo",
       .words = "no area",
       .twin = map + "stereo --audience circle:1"},
      {.code = audience_clipped,
       .provokes = map + "ring:4,radius=2 --extent 0,2,-2,2",
       .words = "50.0 %",
       .twin = map + "ring:4,radius=2 --extent -2,2,-2,2"},
      {.code = audience_outside_room,
       .provokes = map + "ring:4,radius=2 --room 6x5x3,0.5 --audience rect:7x4",
       .words = "15 %",
       .twin = map + "ring:4,radius=2 --room 6x5x3,0.5 --audience rect:5x4"},
      {.code = audience_sliver,
       .provokes = map + "hemisphere:40 --tilt 15",
       .words = "--rake",
       .twin = map + "sphere:40 --tilt 15"},
      {.code = audience_off_centre,
       .provokes = map + "ring:4 --audience polygon:1,-1;2,0;1,1",
       .words = "central seat",
       .twin = map + "ring:4 --audience polygon:-1,-1;2,0;-1,1"},
      {.code = envelopment_extrapolated,
       .provokes = map + "ring:8 --critical-distance 0.5",
       .words = "the room gives most of the power",
       .twin = map + "ring:8 --critical-distance 20"},
      {.code = density_unchecked,
       .provokes = map + "ring:8 --events 20",
       .words = "unchecked for music, and in reverberant rooms",
       .twin = map + "ring:8 --events steady"},
      {.code = density_unknown,
       .prepare =
           [](const ScratchFolder& folder) {
             write_audio(folder / "a.wav", {gaussian_noise(60000, 1), gaussian_noise(60000, 2)});
           },
       .provokes = map + "stereo --feeds a.wav --to 0.9",
       .words = "counts as steady",
       .twin = map + "stereo --feeds a.wav"},
      {.code = balance_changes,
       .prepare = write_left_then_right,
       .provokes = map + "ring:4 --feeds a.wav",
       .words = "different sides at different times",
       .twin = map + "ring:4 --feeds a.wav --to 3"},
      // With such lenient JNDs, the area grows under gains that make the sound less enveloping.
      {.code = envelopment_lowered,
       .files = {{"a.csv", "azimuth,distance,group\n0,3,front\n150,4,back\n-150,4,back\n"},
                 {"b.csv", far_back}},
       .provokes = optimize + "a.csv --only back --yaw 0 --ic-jnd 1 --ild-jnd 3",
       .words = "cost of envelopment",
       .twin = optimize + "b.csv --only back"},
      {.code = gains_unchanged,
       .files = {{"a.csv", far_back}},
       .provokes = optimize + "a.csv --only front",
       .words = "the input stays",
       .twin = optimize + "a.csv --only back"},
      {.code = gains_raised,
       .files = {{"a.csv", far_back}},
       .provokes = optimize + "a.csv --only back",
       .words = "gain",
       .twin = optimize + "a.csv --only front"},
      {.code = aim_misses,
       .provokes = map + "ring:4,radius=3 --directivity typical --aim-elevation 31",
       .words = "31°",
       .twin = map + "ring:4,radius=3 --directivity typical --aim-elevation 29"},
      {.code = audience_grazed,
       .provokes = map + "ring:4,radius=3 --room 8x8x4,0.4 --surface floor=audience",
       .words = "channel 1, 2, 3, 4",
       .twin = map + "ring:4,radius=3 --room 8x8x4,0.4 --surface floor=audience --raise 1"},
      {.code = front_changed,
       .provokes = optimize + "7.1,radius=3 --audience circle:2 --free heights --heights 1,2",
       .words = "--only surround",
       .twin = optimize + "7.1,radius=3 --audience circle:2 --free heights --heights 1,2 --only surround"},
      {.code = share_uncertain,
       .provokes = plan + "--audience circle:0.5 --along 3,3,0;-3,3,0;-3,-3,0;3,-3,0;3,3,0 --count 4",
       .words = "under half",
       .twin = plan + "--audience circle:0.5 --along 3,3,0;-3,3,0;-3,-3,0;3,-3,0;3,3,0 --count 12"},
      {.code = hangs_on_glass,
       .provokes =
           plan + "--audience circle:1 --room 6x5x3,0.5 --count 1 --heights 1,1 --surface walls=glass",
       .words = "glass",
       .twin = plan + "--audience circle:1 --room 6x5x3,0.5 --count 1 --heights 1,1 --surface front=glass"},
      {.code = ild_range_short,
       .provokes = experiment + " --source plane",
       .words = "JND",
       .twin = experiment},
  };
}

}  // namespace dsfs::test
