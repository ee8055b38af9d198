#include <utility>

#include "libdsfs/io/text.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

TEST_F(Program, EachRowOfAdviceHelpsAndCanBeReproduced) {
  folder_.write("near.csv", "name,x,y\nA,4,0\nB,0,4\nC,-4,0\nNear,0,-2\nE,3,3\nF,-3,3\n");
  for (const std::string line : {"map near.csv --audience circle:1.5 --grid 41 --gains ellipsoid",
                                 "map ring:8,radius=3 --room 12x12x5,0.4 --grid 41 --audience circle:2.5"}) {
    const Json result = json(line + " --outputs html,json");
    ASSERT_GE(result["advice"].size(), 2) << line;
    double previous = 1;
    for (const Json& row : result["advice"]) {
      const Json again = json("map dsfs-out/venue.dsfs --outputs none", row["options"]);
      EXPECT_NEAR(row["sweet_fraction"], again["sweet_fraction"], 0.02) << row;
      EXPECT_NEAR(row["mean_envelopment"], again["mean_envelopment"], 1) << row;
      EXPECT_NEAR(row["enveloped_fraction"], again["enveloped_fraction"], 0.02) << row;
      EXPECT_NEAR(row["mean_direct_share"], again["mean_direct_share"], 0.01) << row;
      EXPECT_GT(row["enveloped_fraction"], result["enveloped_fraction"]) << row;
      EXPECT_GT(2 * row["mean_direct_share"].get<double>(), result["mean_direct_share"]) << row;
      EXPECT_GE(row["mean_envelopment"].get<double>() + 2, result["mean_envelopment"]) << row;
      EXPECT_LE(row["enveloped_fraction"], std::exchange(previous, row["enveloped_fraction"]));
    }
    const std::string page = text("dsfs-out/report.html");
    EXPECT_LT(page.find("The level difference limits"), page.find("<h2>Maps"));
  }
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
