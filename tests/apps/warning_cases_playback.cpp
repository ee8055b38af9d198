#include <fmt/format.h>

#include "tests/ambisonic_support.hpp"
#include "tests/apps/warning_cases.hpp"

namespace dsfs::test {
namespace {

/// First-order rows (W, Y, Z, X) that point to the front, the left, the back and the right.
constexpr const char* square_decoder_rows = "[[1,0,0,1],[1,1,0,0],[1,0,0,-1],[1,-1,0,0]]";

/// An IEM file with the loudspeakers of ring:4, of which the first has the given gain, and with a decoder.
std::string iem_square(const std::string& rows, double first_gain = 1) {
  return fmt::format(R"({{
    "Decoder": {{"ExpectedInputNormalization": "n3d", "Matrix": {}}},
    "LoudspeakerLayout": {{"Loudspeakers": [
      {{"Azimuth": 0, "Elevation": 0, "Radius": 2, "Gain": {}}},
      {{"Azimuth": 90, "Elevation": 0, "Radius": 2}},
      {{"Azimuth": 180, "Elevation": 0, "Radius": 2}},
      {{"Azimuth": -90, "Elevation": 0, "Radius": 2}}]}}}})",
                     rows, first_gain);
}

/// An AmbDec file with a first-order decoder for a pair at the sides.
std::string ambdec_pair(const std::string& near_field_compensation) {
  return "/version 3\n/dec/chan_mask b\n/dec/speakers 2\n/dec/coeff_scale n3d\n"
         "/opt/nfeff_comp " +
         near_field_compensation +
         "\n"
         "/speakers/{\nadd_spkr L 2 90 0\nadd_spkr R 2 -90 0\n/}\n"
         "/matrix/{\nadd_row 1 1 0\nadd_row 1 -1 0\n/}\n/end\n";
}

/// A diffuse field of the first order in ambiX: alone, and with a stereo pair behind it.
void write_first_order_files(const ScratchFolder& folder) {
  std::vector<double> gains = diffuse_gains(Normalization::sn3d, 1);
  write_audio(folder / "4.wav", clicks_of(one_source_each(gains)));
  gains.insert(gains.end(), {1, 1});
  write_audio(folder / "6.wav", clicks_of(one_source_each(gains)));
}

}  // namespace

std::vector<WarningCase> playback_warning_cases() {
  using enum WarningCode;
  const std::string first_order = " --at 0,0 --playback ambisonics:1";
  const std::string fed_square = "probe ring:4 --hrtf sphere --feeds ";
  return {
      {.code = decoder_ignored,
       .files = {{"a.json", iem_square("[[1,0,0,1],[1,1],[1,0,0,-1],[1,-1,0,0]]")},
                 {"b.json", iem_square(square_decoder_rows)}},
       .provokes = "layout a.json",
       .words = "decoder is not used",
       .twin = "layout b.json"},
      {.code = decoder_doubtful,
       .files = {{"a.json", iem_square(square_decoder_rows)}},
       .provokes = "probe ring:4,offset=90 --decoder a.json" + first_order,
       .words = "channel order",
       .twin = "probe ring:4 --decoder a.json" + first_order},
      {.code = decoder_field,
       .files = {{"a.json", iem_square(square_decoder_rows)}},
       .provokes = "probe a.json" + first_order,
       .words = "all over the sphere",
       .twin = "probe a.json --decoder allrad" + first_order},
      {.code = near_field_ignored,
       .files = {{"a.ambdec", ambdec_pair("input")}, {"b.ambdec", ambdec_pair("none")}},
       .provokes = "probe a.ambdec" + first_order,
       .words = "nfeff_comp",
       .twin = "probe b.ambdec" + first_order},
      {.code = gains_ignored,
       .files = {{"a.json", iem_square(square_decoder_rows, 0.5)},
                 {"b.json", iem_square(square_decoder_rows)}},
       .provokes = "probe a.json" + first_order,
       .words = "TransformationMatrix",
       .twin = "probe b.json" + first_order},
      {.code = order_too_high,
       .provokes = "probe ring:6 --at 0,0 --playback ambisonics:3",
       .words = "order 3",
       .twin = "probe ring:6 --at 0,0 --playback ambisonics:2"},
      {.code = feed_silent,
       .files = {{"a.csv", "1,0\n0,0\n0,1\n"}, {"b.csv", "1,0\n1,1\n0,1\n"}},
       .provokes = "probe ring:3 --at 0,0 --playback matrix:a.csv",
       .words = "channel 2",
       .twin = "probe ring:3 --at 0,0 --playback matrix:b.csv"},
      {.code = feeds_maybe_ambisonic,
       .prepare = write_first_order_files,
       .provokes = fed_square + "4.wav --at 0,0",
       .words = "--playback ambisonics:1",
       .twin = fed_square + "4.wav --at 0,0 --feed-order channels"},
      {.code = feed_channels_unused,
       .prepare = write_first_order_files,
       .provokes = fed_square + "6.wav" + first_order,
       .words = "channel 5, 6",
       .twin = fed_square + "4.wav" + first_order},
      {.code = normalization_doubtful,
       .prepare = write_first_order_files,
       .provokes = fed_square + "4.wav --normalization n3d" + first_order,
       .words = "--normalization sn3d",
       .twin = fed_square + "4.wav" + first_order},
  };
}

}  // namespace dsfs::test
