#include <cmath>
#include <map>
#include <tuple>

#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/names.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

Layout report(const std::string& name, const LayoutSettings& settings = {}) {
  return load_layout(shared_file("data/reports/" + name), settings);
}

std::string messages(const Layout& layout) {
  std::string text;
  for (const Warning& warning : layout.warnings) text += warning.message + "\n";
  return text;
}

TEST(UserLayouts, EveryFormatGivesItsExpectedRows) {
  SKIP_WITHOUT_SHARED();
  std::map<std::string, std::map<int, Vec3>> expected;
  for (const Row& row : read_csv(shared_file("data/formats/expected.csv")))
    expected[row.at("file")][std::stoi(row.at("channel"))] = {row.number("x"), row.number("y"),
                                                              row.number("z")};
  for (const auto& [file, positions] : expected) {
    SCOPED_TRACE(file);
    const Layout layout = load_layout(shared_file("data/formats/" + file), {.metres_per_unit = 2});
    ASSERT_EQ(layout.loudspeakers.size(), positions.size());
    for (const Loudspeaker& one : layout.loudspeakers)
      expect_near(one.position_m, 2 * positions.at(one.channel), 2e-4);
  }
}

TEST(UserLayouts, TypedFilesGiveTheirResults) {
  SKIP_WITHOUT_SHARED();
  EXPECT_EQ(report("subwoofers_by_corner.csv").loudspeakers.size(), 4);
  EXPECT_EQ(report("subwoofer_names.csv").loudspeakers.size(), 2);
  EXPECT_NEAR(report("trim.csv").loudspeakers[3].gain, std::pow(10, 0.1), 1e-9);
  EXPECT_THAT(messages(report("gains_without_unit.csv")), HasSubstr("gain_db"));
  EXPECT_THAT(refusal([] { report("negative_gains.csv"); }), HasSubstr("gain_db"));
  for (const LayoutSettings& repeated : {LayoutSettings{}, {.clockwise = true}})
    expect_near(report("clockwise_heading.csv", repeated).loudspeakers[0].position_m, 3 * unit_vector(30),
                1e-9);
  for (const FrontAxis front : {FrontAxis::x, FrontAxis::y})
    expect_near(report("axes_in_headings.csv", {.front = front}).loudspeakers[0].position_m, {3, 2, 0}, 1e-9);
  EXPECT_THAT(messages(report("clockwise_unmarked.csv")), HasSubstr("give `clockwise`"));
  EXPECT_EQ(messages(report("clockwise_unmarked.csv", {.clockwise = true})), "");
  EXPECT_THAT(messages(report("y_front_unmarked.csv")), HasSubstr("give `front: y`"));
  expect_near(report("max_coll.txt").loudspeakers[1].position_m, 2 * unit_vector(45), 1e-9);
  expect_near(report("index_azimuth_elevation.txt").loudspeakers[5].position_m, unit_vector(45, 35), 1e-9);
  EXPECT_THAT(messages(report("cube_from_corner.txt")), HasSubstr("`center: 2.5,2.5,1.2`"));

  const std::string error = refusal([] { report("icst_export.csv"); });
  const Layout icst = parse_layout(
      error.substr(error.find("azimuth")) + "\n" + read_file(shared_file("data/reports/icst_export.csv")),
      "icst");
  expect_near(icst.loudspeakers[0].position_m, 3 * unit_vector(30), 1e-9);
  EXPECT_NEAR(icst.loudspeakers[2].gain, db_to_amplitude(-3), 1e-9);
}

TEST(UserLayouts, OnlySubwoofersAreLeftOut) {
  for (const char* name : {"Subject 1", "Suburb", "SW corner"})
    EXPECT_FALSE(is_subwoofer_label(name) || is_sw_label(name)) << name;
  EXPECT_EQ(parse_layout("name,x,y\nNE,1,-1\nNW,1,1\nSW,-1,1\nSE,-1,-1\n", "compass").loudspeakers.size(), 4);
}

TEST(UserLayouts, HeadingsAndTheCentreUseTheFilesAxes) {
  const ScratchFolder folder;
  const std::string game = folder.write("game.csv", "x (right),y (up),z (front)\n1,2,3\n");
  expect_near(load_layout(game, {.center_m = {0.5, 1, 0}}).loudspeakers[0].position_m, {3, -0.5, 1}, 1e-12);
  expect_near(parse_layout("az (counter-clockwise),el\n90,0\n", "a").loudspeakers[0].position_m, {0, 1, 0},
              1e-12);
  EXPECT_THAT(refusal([] { parse_layout("x (left),y (right)\n1,2\n", "a"); }),
              HasSubstr("three different axes"));
}

TEST(UserLayouts, SmallFilesOfEachFormat) {
  const Layout zirkonium = parse_layout(
      R"(<SpeakerSetup><Ring><Speaker Azimuth="90" Elevation="0" Distance="2"/></Ring></SpeakerSetup>)", "z");
  expect_near(zirkonium.loudspeakers[0].position_m, {0, -2, 0}, 1e-12);
  const Layout visr = parse_layout(
      R"(<panningConfiguration><loudspeaker channel="3" gainDB="-20"><polar az="90" el="0" r="2"/></loudspeaker></panningConfiguration>)",
      "v");
  expect_near(visr.loudspeakers[0].position_m, {0, 2, 0}, 1e-12);
  EXPECT_NEAR(visr.loudspeakers[0].gain, 0.1, 1e-12);
  expect_near(
      parse_layout("/bus/1/speaker/1/aed 0 0 2,\n/bus/1/speaker/1/azim 90\n", "s").loudspeakers[0].position_m,
      {0, -2, 0}, 1e-12);
  EXPECT_THAT(refusal([] { parse_layout("/speakers/aed 0 0 1 5\n", "s"); }), HasSubstr("line 1"));
  EXPECT_THAT(
      refusal([] { parse_layout(R"(<SPEAKER_SETUP><SPEAKER_GROUP YAW="5"/></SPEAKER_SETUP>)", "g"); }),
      HasSubstr("YAW"));
}

TEST(UserLayouts, OtherKindsOfFileAreRefusedAsThat) {
  for (const char* text :
       {"<?xml version=\"1.0\"?><svg/>", "\"FileType\",\"Loudspeakers\"\n\"Position\",1,2,3\n", "{\"a\": 1}",
        "Dear Anna\n"})
    EXPECT_THAT(refusal([&] { parse_layout(text, "f"); }),
                testing::AllOf(HasSubstr("not a layout format"), HasSubstr("TASCAR")))
        << text;
}

TEST(UserLayouts, CommonPresetsHaveTheirChannelsAndNoWarning) {
  for (const auto& [preset, last_channel, last_name] : {std::tuple{"quad", 4, "M-135"},
                                                        {"5.0", 5, "M-110"},
                                                        {"7.1.2", 10, "U-090"},
                                                        {"9.1.6", 16, "U-135"}}) {
    const Layout layout = load_layout(preset);
    EXPECT_EQ(layout.loudspeakers.back().channel, last_channel);
    EXPECT_EQ(layout.loudspeakers.back().name, last_name);
    EXPECT_EQ(messages(layout), "");
  }
}

TEST_F(Program, GainsFromARuleArriveInOtherToolsWithoutClipping) {
  folder_.write("two.csv", "channel,x,y\n1,2,0\n3,-4,0\n");
  EXPECT_EQ(json("layout two.csv --gains isotropic -o two.json")["loudspeakers"][1]["gain"], 4);
  EXPECT_EQ(Json::parse(text("two.json"))["TransformationMatrix"]["Matrix"],
            Json::parse("[[0.5,0,0],[0,1,0],[0,0,1]]"));
  json("layout two.csv --gains isotropic -o two.yaml");
  EXPECT_EQ(json("layout two.yaml --outputs none")["loudspeakers"][0]["gain"], 0.5);
}

TEST(Field, LinesAndPointsMixAlikeInAnyUnitOfLength) {
  for (const GainRule rule :
       {GainRule::file, GainRule::isotropic, GainRule::ellipsoid, GainRule::mode_match}) {
    const SceneSettings settings{.source = SourceModel::line, .gains = rule};
    EXPECT_NEAR(scene_of("5.1.4,radius=1", settings).field({0.2, 0.1}).diffuseness,
                scene_of("5.1.4,radius=10", settings).field({2, 1}).diffuseness, 1e-6);
  }
  for (const Arrival& arrival :
       scene_of("5.1.4,radius=7", {.source = SourceModel::line, .gains = GainRule::isotropic}).arrivals({}))
    EXPECT_NEAR(arrival.power, 1, 1e-12);
}

}  // namespace

}  // namespace dsfs::test
