#include "binaural/cues/envelopment.hpp"
#include "libdsfs/io/text.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

std::map<std::string, double> read_fit(const std::string& text) {
  std::map<std::string, double> values;
  for (const std::string& line : split(text, '\n')) {
    if (const auto words = split_words(line); words.size() == 2) values[words[0]] = std::stod(words[1]);
  }
  return values;
}

TEST_F(Program, TheStoredEnvelopmentFitCanBeRepeatedAndMeetsItsTargets) {
  SKIP_WITHOUT_SHARED();
  const auto tool = std::filesystem::path(DSFS_PROGRAM).replace_filename("dsfs-fit-envelopment");
  ASSERT_EQ(run_process({tool, "shared/listening-test", "shared/hrtf/ku100_circ360.sofa", "fit.txt"},
                        folder_.path())
                .status,
            0);
  const auto fit = read_fit(text("fit.txt"));
  EXPECT_GE(fit.at("condition_left_out_r"), 0.93);
  EXPECT_LE(fit.at("condition_left_out_rms"), 13);
  for (const auto& [name, stored] : read_fit(read_file(DSFS_SOURCE_DIR "/data/envelopment.txt")))
    EXPECT_NEAR(fit.at(name), stored, 0.01 * stored) << name;
}

TEST(Envelopment, FallsAsEitherCueRises) {
  const EnvelopmentModel& model = fitted_envelopment();
  EXPECT_LT(model.grade({0.5, 1}), model.grade({0.4, 1}));
  EXPECT_LT(model.grade({0.5, 2}), model.grade({0.5, 1}));
  EXPECT_LT(model.grade({0, 0}), 100);
  EXPECT_GT(model.grade({1, 30}), 0);
}

TEST_F(Program, TheGradeIsMappedAndWarnsOutsideItsExperiment) {
  const Json ring = json("probe ring:12 --at 0,0 --at 4,0");
  EXPECT_GT(ring["seats"][0]["envelopment"], 80);
  EXPECT_TRUE(ring["warnings"].empty());
  EXPECT_GE(json("probe ring:12 --at 4,0 --yaw 0")["seats"][0]["envelopment"],
            ring["seats"][1]["envelopment"]);
  json("map ring:12 --grid 3 --extent -4,4,-4,4");
  EXPECT_NEAR(read_csv(folder_ / "dsfs-out/map.csv").at(5).number("envelopment"),
              ring["seats"][1]["envelopment"], 1.5);
  EXPECT_TRUE(exists("dsfs-out/envelopment.png"));
  for (const std::string scene : {"7.1.4", "ring:12 --room 200,0.4", "ring:12 --bands 400,6000"})
    EXPECT_THAT(warning_codes(json("probe --at 0,0 " + scene)), Contains("envelopment_extrapolated"));
}

TEST_F(Program, TheReportEndsWithAdvice) {
  folder_.write("near.csv", "name,x,y\nA,4,0\nB,0,4\nC,-4,0\nNear,0,-2\nE,3,3\nF,-3,3\n");
  const double with_lines =
      json("map near.csv --source line --audience circle:1.5 --grid 31 --outputs none")["sweet_area_m2"];
  json("map near.csv --audience circle:1.5 --grid 31 --outputs html");
  const std::string page = text("dsfs-out/report.html");
  const std::string advice = page.substr(page.find("<h2>Advice"));
  EXPECT_THAT(advice, HasSubstr("The level difference limits"));
  EXPECT_THAT(advice, HasSubstr("channel 4 (Near)"));
  EXPECT_THAT(advice, HasSubstr("--gains isotropic"));
  EXPECT_NEAR(std::stod(advice.substr(advice.find("<td>", advice.find("--source line")) + 4)), with_lines,
              0.051);
}

TEST_F(Program, OptimizeWritesALayoutThatGivesItsResult) {
  const Json result = json("optimize 5.1,radius=3 --beta 0.5 --grid 31 -o new/better.json");
  EXPECT_NEAR(json("map new/better.json --beta 0.5 --grid 31 --outputs none")["sweet_area_m2"],
              result["after"]["sweet_area_m2"], 0.01);
  EXPECT_EQ(result["loudspeakers"].size(), 5);
  EXPECT_TRUE(exists("new/better-maps.png") && exists("new/better-report.html"));
  expect_refusal("optimize new/better.json -o new/better.json", {"input"});
  expect_refusal("optimize stereo", {"--audience"});
  expect_refusal("optimize 5.1 --max-gain-db -1", {"--max-gain-db", "'-1'"});
}

TEST_F(Program, ImpossibleRoomsAreRefused) {
  expect_refusal("map ring:8 --room 0,0.5", {"--room", "'0"});
  expect_refusal("map ring:8 --room 200,-1", {"--room", "-1'"});
  expect_refusal("map ring:8 --room 200", {"--room", "VOLUME,T60"});
  expect_refusal("map ring:8 --critical-distance 0", {"--critical-distance", "'0'"});
  expect_refusal("map ring:8 --critical-distance 2 --room 200,1", {"--critical-distance", "--room"});
  expect_refusal("map ring:8 --directivity cardiod", {"--directivity", "'cardiod'"});
}

}  // namespace
}  // namespace dsfs::test
