#include <cmath>

#include "dsfs/study.hpp"
#include "libdsfs/io/text.hpp"
#include "tests/stated_errors.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

TEST_F(Program, MapWritesEveryFileAndAgreesWithProbe) {
  const Json result =
      json("map ring:12 --source line --grid 21 --extent -5,5,-5,5 --outputs json,csv,png,svg,pdf,html");
  EXPECT_EQ(result["sources"], 12);
  EXPECT_EQ(result["poses"], 21 * 21 * 12);
  for (const std::string name : {"sweet", "ic", "ild", "diffuseness", "level"}) {
    EXPECT_EQ(text("dsfs-out/" + name + ".png").substr(1, 3), "PNG");
    EXPECT_THAT(text("dsfs-out/" + name + ".svg"), HasSubstr("</svg>"));
    EXPECT_EQ(text("dsfs-out/" + name + ".pdf").substr(0, 4), "%PDF");
  }
  EXPECT_THAT(text("dsfs-out/map.csv"),
              testing::StartsWith("x_m,y_m,z_m,inside,level_db,diffuseness,ic,ild_db,sweet"));
  const auto rows = read_csv(folder_ / "dsfs-out/map.csv");
  ASSERT_EQ(rows.size(), 21 * 21);
  for (const std::size_t i : {30, 220, 333}) {
    const Json seat =
        json("probe ring:12 --source line --at " + rows[i].at("x_m") + "," + rows[i].at("y_m"))["seats"][0];
    EXPECT_NEAR(rows[i].number("ic"), seat["ic"], map_error_at_ear_height.ic);
    EXPECT_NEAR(rows[i].number("ild_db"), std::abs(seat["ild_db"].get<double>()),
                map_error_at_ear_height.ild_db);
    EXPECT_NEAR(rows[i].number("level_db"), seat["level_db"], 1e-3);
    EXPECT_EQ(seat["bands"]["ic"].size(), 32);
  }
}

TEST_F(Program, TheSummaryRepeatsTheRun) {
  const Json first =
      json("map ellipse:9,axes=4x3 --beta 0.6 --grid 15 --yaw -20 --audience circle:2 --outputs json");
  const Json summary = Json::parse(text("dsfs-out/summary.json"));
  EXPECT_EQ(summary["settings"]["hrtf"], "kemar");
  EXPECT_EQ(first["poses"], 15 * 15);
  EXPECT_EQ(json("map --outputs none -o other", summary["settings"]["arguments"]), first);
  EXPECT_FALSE(exists("other"));
}

TEST_F(Program, CompareVariesOptionsAndPresetKeys) {
  const Json scenes = json("compare ring:12 --vary beta=0.5,1 --vary radius=5,10 --grid 41")["scenes"];
  ASSERT_EQ(scenes.size(), 4);
  EXPECT_EQ(scenes[1]["name"], "ring:12 beta=0.5 radius=10");
  EXPECT_NEAR(scenes[0]["sweet_area_m2"], 50.5, 5);
  EXPECT_NEAR(scenes[1]["audience_area_m2"], 300, 1e-6);
  EXPECT_NEAR(scenes[2]["sweet_area_m2"], 4.63, 0.46);
  EXPECT_EQ(read_csv(folder_ / "dsfs-out/compare.csv").size(), 4);
  EXPECT_TRUE(exists("dsfs-out/compare.png"));
}

TEST_F(Program, CompareShowsNoSmallAreaAsZero) {
  // The audience has π (0.02 m)² = 0.0013 m², and all of it lies at the centre of the ring.
  const std::string table = run("compare ring:12 ring:24 --audience circle:0.02 --grid 21").out;
  EXPECT_THAT(table, testing::ContainsRegex("ring:12 +12 +0.001 +100 +100 to 100 +100 +0.001 +0.02 "));
  EXPECT_THAT(text("dsfs-out/compare.html"), HasSubstr(">0.001<"));
}

TEST_F(Program, LayoutConvertsWithItsGains) {
  json("layout ellipse:4,axes=3x2 --gains isotropic -o out.csv");
  const Json second = json("layout out.csv")["loudspeakers"][1];
  EXPECT_EQ(second["channel"], 2);
  EXPECT_EQ(second["position_m"], Json({0, 2, 0}));
  EXPECT_NEAR(second["gain"], 2, 1e-9);
  EXPECT_TRUE(exists("dsfs-out/layout.svg"));
  expect_refusal("layout out.csv -o ./out.csv", {"out.csv", "input"});
}

TEST_F(Program, HrtfDescribesTheDefaultHead) {
  const Json head = json("hrtf");
  EXPECT_EQ(head["directions"], 710);
  EXPECT_EQ(head["sample_rate_hz"], 44100);
  EXPECT_NEAR(head["diffuse_ild_db"], 0, 0.05);
  EXPECT_NEAR(head["sphere_coverage"], (1 + std::sin(radians(55))) / 2, 0.01);
}

TEST_F(Program, EveryCommandHasHelpWithExamples) {
  for (const Task& command : tasks()) {
    const Finished help = run(command.name + " --help");
    EXPECT_EQ(help.status, 0);
    EXPECT_THAT(help.out, HasSubstr("Examples:\n  dsfs " + command.name));
  }
}

TEST_F(Program, DegenerateScenesGiveFiniteResultsAndWarnings) {
  for (const std::string layout : {"itu:0+2+0", "ring:1", "ring:2"}) {
    const Json result = json("map --grid 11 --outputs csv,html " + layout);
    EXPECT_EQ(result["sweet_fraction"], 0);
    EXPECT_THAT(warning_codes(result), Contains("audience_empty"));
    EXPECT_THAT(text("dsfs-out/map.csv"), Not(testing::ContainsRegex("nan|inf")));
  }
  const Json on_top = json("probe ring:4 --at 5,0 --at -.5,-1");
  EXPECT_THAT(on_top["seats"].dump(), Not(HasSubstr("null")));
  EXPECT_THAT(warning_codes(on_top), Contains("seat_on_loudspeaker"));
}

TEST_F(Program, FiguresDoNotDependOnThreadsOrOnTheOtherFormats) {
  const std::string line = "map ring:6 --hrtf sphere --grid 15";
  json(line + " -o all");
  json(line + " -o png --outputs png --threads 1");
  json(line + " -o svg --outputs svg --threads 1");
  for (const std::string name : {"ic", "sweet", "isotropy"}) {
    EXPECT_TRUE(text("all/" + name + ".png") == text("png/" + name + ".png")) << name;
    EXPECT_TRUE(text("all/" + name + ".svg") == text("svg/" + name + ".svg")) << name;
  }
}

TEST_F(Program, AHeadThatLacksDirectionsGivesAWarning) {
  SKIP_WITHOUT_SHARED();
  EXPECT_THAT(warning_codes(json("map 7.1.4 --grid 5 --outputs none --hrtf shared/hrtf/ku100_circ360.sofa")),
              Contains("hrtf_coverage"));
  EXPECT_TRUE(
      json("map ring:7 --grid 5 --outputs none --hrtf shared/hrtf/ku100_circ360.sofa")["warnings"].empty());
}

TEST_F(Program, ProbeSaysOnceWhatTheHeadLacksForTheLayoutAndForTheRoom) {
  SKIP_WITHOUT_SHARED();
  const Json result =
      json("probe 7.1.4 --at 0,0 --at 1,1 --critical-distance 3 --hrtf shared/hrtf/ku100_circ360.sofa");
  EXPECT_THAT(warning_codes(result), Contains("hrtf_coverage").Times(2));
  EXPECT_THAT(result["warnings"].dump(), HasSubstr("needed for this layout"));
  EXPECT_THAT(result["warnings"].dump(), HasSubstr("needed for the room"));
}

}  // namespace
}  // namespace dsfs::test
