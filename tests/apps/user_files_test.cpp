#include <clocale>

#include "libdsfs/formats/formats.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

TEST_F(Program, ASurveyFromACornerLeadsToItsCentre) {
  folder_.write("survey.csv", "x,y,z\n1,1,1.2\n7,1,1.2\n7,9,1.2\n1,9,1.2\n");
  folder_.write("seats.csv", "x;y\n2;3\n6;3\n6;7\n4,5;7\n4,5;6\n2;6\n");
  EXPECT_THAT(run("layout survey.csv --outputs none").err, HasSubstr("--center 4,5,1.2"));
  const Json map =
      json("map survey.csv --center 4,5,1.2 --front y --audience seats.csv --grid 11 --outputs none");
  EXPECT_NEAR(map["audience_area_m2"], 4 * 3 + 1.5, 1e-9);
  EXPECT_TRUE(map["warnings"].empty());
  EXPECT_THAT(warning_codes(json("map ring:8 --audience seats.csv --grid 5 --outputs none")),
              Contains("audience_off_centre"));
}

TEST_F(Program, RadiusIsForDirectionsOnly) {
  folder_.write("angles.csv", "azimuth,elevation\n0,0\n120,0\n-120,0\n");
  folder_.write("room.csv", "x,y\n3,0\n-1,1\n-1,-1\n");
  EXPECT_THAT(warning_codes(json("layout angles.csv --outputs none")), Contains("unit_radius"));
  EXPECT_EQ(json("layout angles.csv --radius 4 --outputs none")["loudspeakers"][0]["position_m"][0], 4);
  expect_refusal("layout room.csv --radius 4", {"--radius", "room.csv"});
  expect_refusal("layout room.csv -o room.csv", {"room.csv", "input"});
}

TEST_F(Program, PathsMayHaveSpacesAndAccents) {
  json("layout 7.1.4", {"-o", "salle à manger/mon écoute.yaml"});
  const Json map = json("map --grid 5", {"salle à manger/mon écoute.yaml", "-o", "résultat 1"});
  EXPECT_EQ(map["sources"], 11);
  EXPECT_TRUE(exists("résultat 1/report.html"));
}

TEST_F(Program, AFullDiskOrAKillLeavesEarlierResultsWhole) {
  json("map ring:4 --grid 5 --outputs json,csv");
  const std::string before = text("dsfs-out/summary.json") + text("dsfs-out/map.csv");
  const Finished full = run_process(
      {"prlimit", "--fsize=20000", DSFS_PROGRAM, "map", "ring:5", "--outputs", "json,csv"}, folder_.path());
  EXPECT_EQ(full.status, 1);
  EXPECT_THAT(full.err, HasSubstr("map.csv"));
  constexpr int status_when_killed = 128 + 9;
  const Finished killed = run_process(
      {"timeout", "-sKILL", "0.5", DSFS_PROGRAM, "map", "sphere:400", "--grid", "2001"}, folder_.path());
  EXPECT_EQ(killed.status, status_when_killed) << killed.err;
  EXPECT_EQ(text("dsfs-out/summary.json") + text("dsfs-out/map.csv"), before);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder_ / "dsfs-out"), {}), 3);
}

TEST_F(Program, ALocaleWithDecimalCommasChangesNothing) {
  ASSERT_EQ(run_process({"localedef", "-i", "de_DE", "-f", "UTF-8", folder_ / "de_DE.UTF-8"}, folder_.path())
                .status,
            0);
  const Finished german = run_process({"env", "LOCPATH=" + folder_ / "", "LC_ALL=de_DE.UTF-8", DSFS_PROGRAM,
                                       "probe", "ring:5,radius=2.5", "--at", "0.5,1"},
                                      folder_.path());
  EXPECT_EQ(german.out, run("probe ring:5,radius=2.5 --at 0.5,1").out);

// A program that links the library may have set the locale.
#ifdef __GLIBC__
  setenv("LOCPATH", folder_.path().c_str(), 1);
  ASSERT_NE(std::setlocale(LC_NUMERIC, "de_DE.UTF-8"), nullptr);
  for (const char* file : {"a.csv", "a.json", "a.yaml"}) {
    Warnings warnings;
    EXPECT_EQ(parse_layout(format_layout(load_layout("ring:4,radius=2.5"), file, warnings), file)
                  .loudspeakers[0]
                  .position_m.x,
              2.5);
  }
  std::setlocale(LC_NUMERIC, "C");
  unsetenv("LOCPATH");
#endif
}

}  // namespace
}  // namespace dsfs::test
