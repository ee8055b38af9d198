#include "libdsfs/io/text.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

constexpr auto in_hall =
    " --room 26x28x11,1.6 --room-seat 13,14,3 --rake 8 --face 12,0 --audience "
    "shared/venues/hall_audience.csv";
constexpr auto in_cinema =
    " --center 8,7,3.3 --room 20x14x8,0.5 --room-seat 8,7,3.3 --rake 12 --face 12,0 --audience "
    "shared/venues/cinema_audience.csv";
constexpr auto in_box = " --room 12x12x5,0.8 --audience circle:4";

class Venues : public Program {
 protected:
  struct Expected {
    std::string scene;
    double direct_envelopment;
    double enveloped;
  };

  /// One row of the reference model's table.
  void expect_row(const std::string& venue, const std::vector<Expected>& row) const {
    std::vector<double> shares;
    for (const Expected& one : row) {
      const Json result = json("map " + one.scene + venue + " --grid 30 --outputs none");
      EXPECT_NEAR(result["mean_direct_envelopment"], one.direct_envelopment, 3) << one.scene;
      shares.push_back(result["enveloped_fraction"]);
      EXPECT_TRUE(one.enveloped > 0 || shares.back() == 0) << one.scene;
    }
    for (std::size_t a = 0; a < row.size(); ++a) {
      for (std::size_t b = 0; b < row.size(); ++b)
        EXPECT_TRUE(row[a].enveloped - row[b].enveloped <= 0.0501 || shares[a] > shares[b])
            << row[a].scene << " " << row[b].scene;
    }
  }
};

TEST_F(Venues, HaveTheReferenceVerdicts) {
  SKIP_WITHOUT_SHARED();
  const std::string hall = "shared/venues/hall_";
  expect_row(
      in_hall,
      {{hall + "mono.csv", 0, 0}, {hall + "mono.csv --aim-elevation 20", 0, 0}, {hall + "front.csv", 2, 0}});
  expect_row(in_hall, {{hall + "4.csv", 20, 0.03}, {hall + "8.csv", 38, 0.07}, {hall + "20.csv", 51, 0.22}});
  expect_row(in_cinema, {{"shared/venues/cinema_one_feed.csv", 35, 0},
                         {"shared/venues/cinema.csv", 56, 0.78},
                         {"shared/venues/cinema.csv --playback independent", 65, 0.91}});
  expect_row(in_box, {{"ring:4", 16, 0.06},
                      {"ring:6", 32, 0.25},
                      {"ring:8", 43, 0.45},
                      {"ring:12", 53, 0.6},
                      {"ring:48", 64, 0.58}});
  expect_row(in_box,
             {{"ring:12 --playback ambisonics:1", 38, 0.39}, {"ring:12 --playback ambisonics:3", 45, 0.43}});
  expect_row(in_box,
             {{"ring:12 --aim-elevation 60", 56, 0.63}, {"ring:12 --source column --length 2", 77, 0.96}});
}

TEST_F(Venues, AreasDoNotDependOnTheGrid) {
  SKIP_WITHOUT_SHARED();
  for (const std::string venue : {"hall", "cinema"}) {
    const Json scenes =
        json("compare shared/venues/" + venue + ".dsfs --vary grid=40,41,101 --outputs none")["scenes"];
    for (const char* share : {"sweet_fraction", "enveloped_fraction"}) {
      for (int i = 0; i < 3; ++i) EXPECT_NEAR(scenes[i][share], scenes[(i + 1) % 3][share], 0.02) << venue;
    }
  }
}

TEST_F(Venues, FrontalLoudspeakersGetNoCreditForTheHall) {
  SKIP_WITHOUT_SHARED();
  for (const std::string aim : {"", " --aim-elevation 60", " --aim 12,0,11", " --aim -13,14,0"}) {
    const Json result = json("map shared/venues/hall_front.csv --grid 21 --outputs none" + aim + in_hall);
    EXPECT_EQ(result["enveloped_fraction"], 0) << aim;
  }
  const Json mono =
      json(std::string("map shared/venues/hall_mono.csv --grid 21 --outputs html --advice") + in_hall);
  EXPECT_THAT(mono["reason"].get<std::string>(), HasSubstr("the room does the work"));
  EXPECT_EQ(mono["advice"].size(), 0);
  EXPECT_THAT(text("dsfs-out/report.html"), Not(HasSubstr("predicted within")));
}

TEST_F(Program, TheAnswerLeadsWithTheEnvelopedShareAndStatesTheErrorForANewLayout) {
  const std::string answer = run("map ring:12 --source line --grid 21 --outputs csv").out;
  EXPECT_THAT(answer, testing::ContainsRegex("^[0-9]+ % of the audience is enveloped \\([0-9]+ to [0-9]+ %"));
  EXPECT_THAT(answer, HasSubstr("±12"));
  EXPECT_THAT(text("dsfs-out/map.csv"), HasSubstr(",engulfment,direct_envelopment,direct_share,enveloped\n"));
}

TEST_F(Program, CompareSaysWhereMorePointSourcesNoLongerHelp) {
  const std::string line = std::string("compare ring:4 --grid 31 --outputs csv") + in_box + " --vary count=";
  const Json notes = json(line + "4,8,16,48")["notes"];
  ASSERT_EQ(notes.size(), 1);
  EXPECT_THAT(notes[0].get<std::string>(),
              testing::AllOf(HasSubstr("more than 16 point sources"), HasSubstr("--source column")));
  EXPECT_THAT(text("dsfs-out/compare.csv"), HasSubstr("enveloped_range_low,enveloped_range_high"));
  EXPECT_EQ(json(line + "4,6,8")["notes"].size(), 0);
}

TEST_F(Program, FeedsOfOneSignalEnvelopNoSeatWhateverTheirDelays) {
  std::string table = "azimuth,distance,feed,delay_ms\n";
  for (int i = 0; i < 12; ++i) table += std::to_string(30 * i) + ",5,M," + std::to_string(i * 7 % 12) + "\n";
  folder_.write("mono.csv", table);
  json("render mono.csv --loudspeakers --seconds 2 -o mono.wav");
  json("render ring:12 --loudspeakers --seconds 2 -o own.wav");
  const std::string line = "probe ring:12 --critical-distance 4 --hrtf sphere --at 0.3,0.2 --feeds ";
  EXPECT_EQ(json(line + "mono.wav")["seats"][0]["enveloped"], false);
  EXPECT_EQ(json(line + "own.wav")["seats"][0]["enveloped"], true);
}

}  // namespace
}  // namespace dsfs::test
