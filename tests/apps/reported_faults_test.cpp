// Files as people save them, each of which once gave a plausible wrong number.
#include <fmt/format.h>

#include "libdsfs/io/text.hpp"
#include "libdsfs/playback/mixing.hpp"
#include "libdsfs/playback/panner.hpp"
#include "tests/audio_support.hpp"

namespace dsfs::test {
namespace {

using testing::AllOf;
using testing::IsEmpty;

std::string message_of(const Json& result, const std::string& code) {
  for (const Json& warning : result["warnings"]) {
    if (warning["code"] == code) return warning["message"];
  }
  return "";
}

TEST_F(Program, SymmetricLayoutsArePannedSymmetrically) {
  for (const std::string layout : {"9.1.6", "7.1.4", "22.2", "5.1.2"}) {
    for (const std::string playback : {"ambisonics:1", "ambisonics:3", "bed:22.2"})
      EXPECT_NEAR(json(fmt::format("probe {},radius=3 --at 0,0 --yaw 0 --hrtf sphere --playback {}", layout,
                                   playback))["seats"][0]["ild_db"],
                  0, 0.01)
          << layout << playback;
  }
}

TEST(Panner, SharesAFlatFaceAndTakesAFilesImaginaryLoudspeakers) {
  Layout layout = load_layout("7.1.4");
  const auto overhead = [&] {
    const std::vector<double> gains = Panner(layout).gains({0, 0, 1});
    return std::vector(gains.end() - 4, gains.end());
  };
  EXPECT_THAT(overhead(), testing::Each(testing::DoubleNear(0.5, 1e-6)));
  layout.imaginary = {{.position_m = {0, 0, 1}, .gain = 0.5}};
  EXPECT_THAT(overhead(), testing::Each(testing::DoubleNear(0.25, 1e-6)));
}

TEST_F(Program, OptimizeKeepsOnlyTheSymmetryThatTheAudienceHas) {
  const std::string line =
      " --audience polygon:-1,0.5;1,0.5;1,1.5;-1,1.5 --hrtf sphere --grid 31 --outputs none";
  const std::string rest = "\n2,-2\n-2,2\n-2,-2\n0,3\n0,-3\n";
  folder_.write("even.csv", "x,y\n2,2" + rest);
  folder_.write("moved.csv", "x,y\n2.05,2" + rest);
  const Json even = json("optimize even.csv" + line)["loudspeakers"];
  const Json moved = json("optimize moved.csv" + line)["loudspeakers"];
  EXPECT_LT(amplitude_to_db(even[4]["gain"]), amplitude_to_db(even[5]["gain"]) - 1);  // The nearer one.
  for (int l = 0; l < 6; ++l)
    EXPECT_NEAR(amplitude_to_db(even[l]["gain"]), amplitude_to_db(moved[l]["gain"]), 2) << l;
}

TEST_F(Program, VenuesGetTheChecksOfATableAndMayComeFromWindows) {
  SKIP_WITHOUT_SHARED();
  const auto layout = [&](const std::string& file) {
    return json("layout --outputs none shared/reports/venues/" + file);
  };
  EXPECT_THAT(message_of(layout("corner.dsfs"), "origin_outside"), HasSubstr("--center 4,3,1.2"));
  EXPECT_THAT(warning_codes(layout("mm.dsfs")), Contains("units_doubtful"));
  EXPECT_EQ(layout("backslash.dsfs")["loudspeakers"][0]["position_m"], Json({-3, -2, 0}));
  EXPECT_EQ(layout("notepad.dsfs.txt")["loudspeakers"].size(), 4);
  folder_.write("tight.dsfs", "format_version:1\nlayout:quad,radius=1.5\nroom:5x4x3,0.3\n");
  EXPECT_EQ(json("map tight.dsfs --grid 5 --outputs none")["walls_m"][1][0], 2.5);
}

TEST_F(Program, ImpossibleGeometryGetsAWarning) {
  const auto codes_of = [&](const std::string& line) {
    return warning_codes(json("map --grid 11 --outputs none " + line));
  };
  const std::string low_room = "ring:8,radius=2 --room 6x5x2.5,0.3";
  EXPECT_THAT(codes_of(low_room + " --source column --length 5"), Contains("column_outside"));
  EXPECT_THAT(codes_of(low_room + " --source column --length 2"), Not(Contains("column_outside")));
  EXPECT_THAT(codes_of(low_room + " --rake 45"), Contains("audience_outside_room"));
  EXPECT_THAT(codes_of("hemisphere:40 --tilt 15"), Contains("audience_sliver"));
  const Json advice =
      json("map 7.1.4,radius=2 --room 6x5x2.5,0.3 --audience rect:2x2 --grid 21 --advice --outputs none")
          ["advice"];
  EXPECT_FALSE(advice.empty());
  for (const Json& row : advice)
    EXPECT_THAT(
        warning_codes(json("layout 7.1.4,radius=2 --room 6x5x2.5,0.3 --outputs none", row["options"])),
        Not(Contains("column_outside")));

  folder_.write("columns.csv", "x,y,source,length\n2,2,column,1\n-2,2,column,1\n0,-2,column,1\n");
  json("map columns.csv --grid 5 --outputs html,json");
  EXPECT_THAT(text("dsfs-out/report.html"), HasSubstr("<td>--source</td>\n<td>column</td>"));
  EXPECT_EQ(Json::parse(text("dsfs-out/summary.json"))["settings"]["source"], "column");
  SKIP_WITHOUT_SHARED();
  EXPECT_THAT(warning_codes(json("layout shared/venues/cinema.dsfs -o again.dsfs")),
              Not(Contains("origin_below")));
  EXPECT_THAT(warning_codes(json("layout again.dsfs --outputs none")), Not(Contains("origin_below")));
}

class Responses : public Program {
 protected:
  [[nodiscard]] Json measure(const std::string& path, const std::string& more = "") const {
    const std::string layout = path.ends_with(".sofa") ? "quad,radius=2" : folder + "quad_left_loud.csv";
    return json("measure " + layout + " --outputs none --responses " + folder + path + more);
  }
  static void expect_same(const Json& result, const Json& other, double tolerance = 1e-4) {
    EXPECT_NEAR(result["ild_db"], other["ild_db"], tolerance);
    EXPECT_NEAR(result["ic"], other["ic"], tolerance);
  }
  const std::string folder = "shared/reports/responses/";
};

TEST_F(Responses, RecordingsAndNoiseChangeNothing) {
  SKIP_WITHOUT_SHARED();
  const Json clean = measure("clean");
  EXPECT_NEAR(clean["ild_db"], 1.7, 0.15);
  EXPECT_THAT(warning_codes(clean), IsEmpty());
  expect_same(measure("with_recording"), clean);
  for (const char* name : {"clean", "with_recording", "noise_silent"}) {
    const Json t60_s = measure(name)["t60_s"];
    EXPECT_EQ(t60_s.size(), 6) << name;
    for (const Json& one_s : t60_s) EXPECT_NEAR(one_s, 0.3, 0.04) << name;
  }
}

TEST_F(Responses, SwappedEarsAndLostLevelsGetAWarning) {
  SKIP_WITHOUT_SHARED();
  EXPECT_THAT(message_of(measure("swapped"), "response_ears_swapped"),
              AllOf(HasSubstr("1.wav"), HasSubstr("4.wav")));
  const std::string one = message_of(measure("one_swapped"), "response_ears_swapped");
  EXPECT_TRUE(one.find(".wav") != std::string::npos && one.find(".wav") == one.rfind(".wav")) << one;
  EXPECT_THAT(warning_codes(measure("each_ear_normalised")), Contains("responses_normalised"));
}

TEST_F(Responses, ASofaFileGivesItsCentralSeatAndItsFront) {
  SKIP_WITHOUT_SHARED();
  const Json three = measure("three_seats.sofa");
  expect_same(three, measure("one_seat.sofa"));
  EXPECT_THAT(message_of(three, "response_seat"), HasSubstr("0,0,0"));
  const Json along_x = measure("turning_front_x.sofa");
  EXPECT_THAT(warning_codes(along_x), Not(Contains("response_front")));
  expect_same(measure("turning_front_y.sofa", " --front y"), along_x);
  EXPECT_THAT(message_of(measure("turning_front_y.sofa"), "response_front"), HasSubstr("--front y"));
}

TEST_F(Responses, FilesAreFoundByTheirUsualNames) {
  SKIP_WITHOUT_SHARED();
  const Json clean = measure("clean");
  int count = 0;
  for (const char* names : {"FL|FR|BL|BR", "ir-1|ir-2|ir-3|ir-4", "01 L|02 R|03 Ls|04 Rs",
                            "room_M+045|room_M-045|room_M+135|room_M-135"}) {
    const std::string renamed = "named" + std::to_string(++count);
    std::filesystem::create_directory(folder_ / renamed);
    for (int l = 0; l < 4; ++l)
      folder_.write(renamed + "/" + split(names, '|')[l] + ".wav",
                    text(folder + "clean/" + std::to_string(l + 1) + ".wav"));
    expect_same(json("measure " + folder + "quad_left_loud.csv --outputs none --responses " + renamed),
                clean);
  }
}

TEST_F(Responses, OneSignalAddsAsWavesAndHesuvisChannelsFindTheirEars) {
  // Each loudspeaker reaches the near ear with the amplitude 1 and the far one with 1/2, each after its own
  // delay.
  Channels packed(14, std::vector<float>(4800));
  const std::array<std::array<int, 2>, 7> near_and_far{
      {{0, 1}, {2, 3}, {4, 5}, {6, 13}, {7, 8}, {9, 10}, {11, 12}}};
  for (const auto& [near, far] : near_and_far) {
    packed[near][100] = 0.5;
    packed[far][100] = 0.25;
  }
  write_audio(folder_ / "hesuvi.wav", packed);
  folder_.write("left.csv", "1\n0\n0\n1\n0\n0\n0\n");
  folder_.write("opposed.csv", "1\n-0.25\n0\n0\n0\n0\n0\n");
  const std::string line =
      "measure 7.1 --responses hesuvi.wav --response-reference none --outputs none --playback matrix:";
  EXPECT_NEAR(json(line + "left.csv")["ild_db"], amplitude_to_db(2), 0.01);
  EXPECT_NEAR(json(line + "opposed.csv")["ild_db"], amplitude_to_db((1 - 0.125) / (0.5 - 0.25)), 0.01);
}

TEST_F(Program, FeedsFollowWhatTheirFileStates) {
  SKIP_WITHOUT_SHARED();
  const std::string feeds = " --at 0,0 --feeds shared/reports/feeds/";
  const Json plain = json("probe 7.1" + feeds + "71_plain.wav")["seats"][0];
  for (const std::string layout : {"7.1", "shared/reports/feeds/71_unnamed.csv"}) {
    for (const char* file : {"71_mask.wav", "71_labels.caf", "71_film_adm.wav"}) {
      const Json seat = json(fmt::format("probe {}{}{}", layout, feeds, file))["seats"][0];
      EXPECT_NEAR(seat["ic"], plain["ic"], 1e-4) << layout << " " << file;
      EXPECT_NEAR(seat["ild_db"], plain["ild_db"], 1e-3) << layout << " " << file;
    }
  }
  for (const char* file : {"bformat.amb", "ambix.caf"})
    expect_refusal("probe quad" + feeds + file, {file, "Ambisonics"});
  folder_.write("hoa.wav", replace_all(text("shared/reports/feeds/71_film_adm.wav"), "AT_0001", "AT_0004"));
  expect_refusal("probe 7.1 --at 0,0 --feeds hoa.wav", {"Ambisonics"});
}

TEST_F(Program, DecodersOfEveryKindAreRead) {
  SKIP_WITHOUT_SHARED();
  const std::string decoders = "shared/reports/decoders/";
  const auto probe = [&](const std::string& line) {
    return json("probe " + line + " --playback ambisonics:1 --at 0,0 --yaw 0");
  };
  EXPECT_NEAR(probe(decoders + "square_v2.ambdec")["seats"][0]["ic"], 0.645, 0.01);
  EXPECT_THAT(message_of(probe(decoders + "octagon-1h0v-ip.ambdec"), "near_field_ignored"),
              HasSubstr("nfeff_comp"));
  const Json own = probe(decoders + "ring12_2d_maxre.ambdec");
  EXPECT_NEAR(own["seats"][0]["ic"], 0.344, 0.01);
  EXPECT_THAT(warning_codes(own), Contains("decoder_field"));
  EXPECT_NEAR(probe(decoders + "ring12_2d_maxre.ambdec --decoder allrad")["seats"][0]["ic"], 0.249, 0.01);

  // The ambix file's rows are W + X + Y and so on, in SN3D.
  const std::string third = std::to_string(1 / std::sqrt(3));
  folder_.write("square.csv", replace_all("1,a,a\n1,a,-a\n1,-a,-a\n1,-a,a\n", "a", third));
  const Json ambix = probe("ring:4,offset=45 --decoder " + decoders + "square_ambix.config");
  EXPECT_NEAR(ambix["seats"][0]["ic"],
              json("probe ring:4,offset=45 --playback matrix:square.csv --at 0,0 --yaw 0")["seats"][0]["ic"],
              1e-4);
  EXPECT_THAT(warning_codes(ambix), Not(Contains("decoder_doubtful")));
  EXPECT_THAT(warning_codes(probe("quad --decoder " + decoders + "square_ambix.config")),
              Contains("decoder_doubtful"));
  EXPECT_LT(probe("7.1.4 --decoder " + decoders + "iem_dec_714.json")["seats"][0]["ic"], 0.8);
  expect_refusal("layout " + decoders + "square_ambix.config", {"ambix", "--decoder"});
  expect_refusal("layout " + decoders + "omniphony_714.yaml", {"not a layout format"});
  expect_refusal("probe quad --at 0,0 --playback ambisonics:1 --decoder " + decoders + "iem_dec_714.json",
                 {"channel 5"});
}

TEST_F(Program, IemsGainPlaysWithItsDecoderOnlyThroughAMatrix) {
  const std::string start =
      R"({"LoudspeakerLayout": {"Loudspeakers": [{"Azimuth": 90, "Elevation": 0, "Radius": 2, "Gain": 0.25},
      {"Azimuth": -90, "Elevation": 0, "Radius": 2}]}, "Decoder": {"ExpectedInputNormalization": "n3d", "Matrix": [[1, 1, 0, 0], [1, -1, 0, 0]]})";
  folder_.write("plain.json", start + "}");
  folder_.write("matrix.json", start + R"(, "TransformationMatrix": {"Matrix": [[0.25, 0], [0, 1]]}})");
  const auto ild_db = [&](const std::string& line) -> double {
    return json("probe " + line + " --at 0,0 --yaw 0 --hrtf sphere")["seats"][0]["ild_db"];
  };
  EXPECT_NEAR(ild_db("plain.json --playback ambisonics:1"), 0, 0.01);
  EXPECT_LT(ild_db("plain.json"), -3);
  EXPECT_NEAR(ild_db("matrix.json --playback ambisonics:1"), ild_db("plain.json"), 0.01);
  json("map plain.json --playback ambisonics:1 --grid 3 --outputs json");
  EXPECT_NEAR(ild_db("dsfs-out/venue.dsfs"), 0, 0.01);
}

}  // namespace
}  // namespace dsfs::test
