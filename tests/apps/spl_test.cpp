#include <fmt/format.h>
#include <rapidcheck.h>

#include "dsfs/study.hpp"
#include "libdsfs/balloon/readers.hpp"
#include "libdsfs/io/text.hpp"
#include "tests/audio_support.hpp"

namespace dsfs::test {
namespace {

/// An omnidirectional loudspeaker in the octaves from 125 Hz to 16 kHz.
std::string rated_clf(const std::string& tags) {
  std::string text = "<CLF1>\n" + tags + "\n<BALLOON-SYMMETRY>\t<rotational>\n";
  for (int hz = 125; hz <= 16000; hz *= 2)
    text += fmt::format("<BAND>\t{}\n{}\n", hz, join(std::vector<std::string>(19, "0"), "\t"));
  return text + "<CLF1END>\n";
}

const std::string sensitivity_row = "<SENSITIVITY>\t60\t90\t90\t90\t100\t100\t100\t<nodata>\n";
const double mean_sensitivity_db = 10 * std::log10((1e9 + 1e10) / 2);

Balloon rated_balloon(const std::string& tags) { return read_clf_text(rated_clf(tags), "a.tab"); }

TEST(ClfRating, IsTheMeanSensitivityTimesTheWatts) {
  const Balloon by_power = rated_balloon(sensitivity_row + "<TOTMAXINPUT>\t<power>\t100");
  EXPECT_NEAR(by_power.max_spl_db.value(), mean_sensitivity_db + 20, 1e-9);
  EXPECT_THAT(by_power.assumptions, testing::IsEmpty());
  // 20 V give 100 W into 4 ohms.
  const Balloon by_voltage =
      rated_balloon(sensitivity_row + "<IMPEDANCE>\t4\n<TOTMAXINPUT>\t<Voltage>\t\"20,0\"");
  EXPECT_NEAR(by_voltage.max_spl_db.value(), mean_sensitivity_db + 20, 1e-9);
  EXPECT_THAT(by_voltage.assumptions, Contains(HasSubstr("voltage")));
}

TEST(ClfRating, IsLeftOutWhereItIsInDoubt) {
  EXPECT_THAT(rated_balloon(sensitivity_row + "<TOTMAXINPUT>\t0\t0").assumptions, testing::IsEmpty());
  const std::map<std::string, std::string> causes{
      {sensitivity_row + "<TOTMAXINPUT>\t<voltage>\t20", "<IMPEDANCE>"},
      {sensitivity_row + "<TOTMAXINPUT>\t<power>\t1,000", "thousands"},
      {sensitivity_row + "<TOTMAXINPUT>\t<power>\t-5", "positive"},
      {sensitivity_row + "<TOTMAXINPUT>\t100", "neither"},
      {sensitivity_row + "<TYPE>\t<Powered>\n<TOTMAXINPUT>\t<voltage>\t1", "powered"},
      {"<SENSITIVITY>\t90\t90\n<TOTMAXINPUT>\t<power>\t100", "2 values for 8 bands"}};
  for (const auto& [tags, cause] : causes) {
    const Balloon balloon = rated_balloon(tags);
    EXPECT_FALSE(balloon.max_spl_db) << tags;
    EXPECT_THAT(balloon.assumptions, Contains(HasSubstr(cause)));
  }
}

class Spl : public Program {
 protected:
  Spl() {
    folder_.write("two.csv", "x,y,gain,max_spl_db,group\n2,0,1,110,front\n-4,0,2,113,rear\n");
    folder_.write("one.csv", "x,y,z,max_spl_db\n10,0,0,120\n");
  }

  [[nodiscard]] Json centre(const std::string& line) const {
    return json("probe --at 0,0 " + line)["seats"][0];
  }
  [[nodiscard]] Json map(const std::string& line) const { return json("map --outputs none " + line); }
};

TEST_F(Spl, FollowsTheLoudspeakerThatReachesItsLimitFirst) {
  // The second plays 6 dB louder, and can give only 3 dB more.
  EXPECT_NEAR(centre("two.csv")["spl_db"], 113 + power_to_db((1.0 / 4 + 4.0 / 16) / 4), 1e-6);
  EXPECT_EQ(map("two.csv --audience circle:1 --grid 3")["limiting_channel"], 2);
  EXPECT_NEAR(centre("two.csv --gains unity")["spl_db"], 110 + power_to_db(1.0 / 4 + 1.0 / 16), 1e-6);
  EXPECT_NEAR(centre("two.csv --mute rear")["spl_db"], 110 + power_to_db(1.0 / 4), 1e-6);
}

TEST_F(Spl, CountsTheRoomAndTheLawOfDistance) {
  EXPECT_NEAR(centre("one.csv --critical-distance 10")["spl_db"], 100 + power_to_db(2), 1e-6);
  EXPECT_NEAR(centre("one.csv --source line")["spl_db"], 110, 1e-6);
  EXPECT_NEAR(centre("one.csv --source plane")["spl_db"], 120, 1e-6);
  // From far away, a column equals a point.
  EXPECT_NEAR(centre("one.csv --source column --length 0.5 --scale 100")["spl_db"], 60, 0.01);
}

TEST_F(Spl, CountsWhatEachLoudspeakerIsFed) {
  // The first then plays 9 parts of power, and the second 4.
  const double expected_db = 110 + power_to_db((9.0 / 4 + 4.0 / 16) / 9);
  folder_.write("matrix.csv", "3,0\n0,1\n");
  EXPECT_NEAR(centre("two.csv --playback matrix:matrix.csv")["spl_db"], expected_db, 1e-5);
  write_audio(folder_ / "feeds.wav", {gaussian_noise(96000, 1, 0.03), gaussian_noise(96000, 2, 0.01)});
  EXPECT_NEAR(centre("two.csv --feeds feeds.wav")["spl_db"], expected_db, 0.02);
}

TEST_F(Spl, NeedsALimitOfEveryLoudspeakerThatSounds) {
  folder_.write("some.csv", "x,y,max_spl_db,group\n2,0,110,front\n-4,0,,rear\n");
  EXPECT_FALSE(centre("some.csv").contains("spl_db"));
  EXPECT_TRUE(centre("some.csv --mute rear").contains("spl_db"));
  EXPECT_THAT(warning_codes(map("some.csv --audience circle:1 --grid 3")), Contains("max_spl_missing"));

  const Json of_wfs = json("probe ring:16 --wfs 2 --max-spl 110 --at 0,0");
  EXPECT_FALSE(of_wfs["seats"][0].contains("spl_db"));
  EXPECT_THAT(warning_codes(of_wfs), Contains("option_ignored"));

  EXPECT_THAT(json("map ring:4 --grid 3 --outputs csv -o out").dump(), Not(HasSubstr("spl")));
  EXPECT_THAT(text("out/map.csv"), Not(HasSubstr("spl")));
}

TEST_F(Spl, TakesAClfFilesLimitUnlessAnotherIsGiven) {
  folder_.write("a.tab", rated_clf(sensitivity_row + "<TOTMAXINPUT>\t<power>\t100"));
  folder_.write("bare.csv", "x,y\n10,0\n");
  EXPECT_NEAR(centre("bare.csv --directivity a.tab")["spl_db"], mean_sensitivity_db, 1e-4);
  EXPECT_NEAR(centre("one.csv --directivity a.tab")["spl_db"], 100, 1e-4);
  EXPECT_NEAR(centre("one.csv --directivity a.tab --max-spl 90")["spl_db"], 70, 1e-4);
}

TEST_F(Spl, TheLowestLevelIsThatOfTheFarthestCornerOnAnyGrid) {
  for (const int grid : {2, 8, 41}) {
    const Json found = map(fmt::format("one.csv --audience rect:6x8 --grid {}", grid));
    EXPECT_NEAR(found["lowest_spl_db"], 120 - power_to_db(13 * 13 + 4 * 4), 1e-4) << grid;
  }
}

TEST_F(Spl, TheLowestLevelMayLieBetweenLoudspeakers) {
  // Inside a ring, the sum of 1 / r^2 is least at the centre, which no even grid holds.
  const Json found = map("ring:12,radius=5 --max-spl 110 --grid 6");
  EXPECT_NEAR(found["lowest_spl_db"], 110 + power_to_db(12.0 / 25), 1e-3);
}

TEST_F(Spl, TheMeanOverADiscIsTheLevelAtItsCentre) {
  // The logarithm of the distance is harmonic in the plane.
  for (const int grid : {3, 101})
    EXPECT_NEAR(map(fmt::format("one.csv --audience circle:5 --grid {}", grid))["mean_spl_db"], 100, 0.05);
}

TEST_F(Spl, EachBlockHasItsOwnAndTheyAddByArea) {
  folder_.write("seats.csv",
                "block,x,y,z\nstalls,-2,-2,0\nstalls,2,-2,0\nstalls,2,2,0\nstalls,-2,2,0\n"
                "balcony,-6,-2,4\nbalcony,-4,-2,3\nbalcony,-4,2,3\nbalcony,-6,2,4\n");
  const Json found = json("map one.csv --audience seats.csv --grid 9 --outputs csv -o out");
  const Json& blocks = found["blocks"];
  EXPECT_NEAR(blocks[0]["lowest_spl_db"], 120 - power_to_db(12 * 12 + 2 * 2), 1e-4);
  EXPECT_NEAR(blocks[1]["lowest_spl_db"], 120 - power_to_db(16 * 16 + 2 * 2 + 4 * 4), 1e-4);
  EXPECT_EQ(found["lowest_spl_db"], blocks[1]["lowest_spl_db"]);
  EXPECT_NEAR(found["mean_spl_db"],
              (2 * blocks[0]["mean_spl_db"].get<double>() + blocks[1]["mean_spl_db"].get<double>()) / 3,
              1e-6);

  EXPECT_THAT(text("out/map.csv"), HasSubstr(",enveloped,spl_db,block\n"));
  for (const Row& row : read_csv(folder_ / "out/map.csv")) {
    const double distance_m = norm(Vec3{row.number("x_m") - 10, row.number("y_m"), row.number("z_m")});
    EXPECT_NEAR(row.number("spl_db"), 120 - 20 * std::log10(std::max(distance_m, 0.01)), 2e-3);
  }
}

TEST_F(Spl, HasAFigureAndASentenceInTheReport) {
  json("map one.csv --audience rect:6x8 --grid 5 --outputs svg,html -o out");
  EXPECT_TRUE(exists("out/spl.svg"));
  EXPECT_THAT(text("out/report.html"),
              HasSubstr(fmt::format("{:.1f} dB at the quietest seat", 120 - power_to_db(13 * 13 + 4 * 4))));
}

TEST_F(Spl, AComparisonLeavesItsCellsEmptyForScenesWithout) {
  json("compare ring:4 one.csv --audience rect:6x8 --grid 3 --outputs csv -o out");
  const std::vector<std::string> lines = split(trim(text("out/compare.csv")), '\n');
  EXPECT_THAT(lines[1], testing::EndsWith(",,,"));
  EXPECT_NEAR(read_csv(folder_ / "out/compare.csv")[1].number("lowest_spl_db"), 120 - power_to_db(185), 1e-4);
}

TEST(SplOfAMap, DependsNeitherOnACommonGainNorOnTheGrid) {
  const Listener listener(Head::sphere());
  EXPECT_TRUE(rc::check([&] {
    Layout layout = any_layout(false);
    for (Loudspeaker& one : layout.loudspeakers) one.max_spl_db = any_between(100, 130);
    const auto lowest_db = [&](int grid_points) {
      const MapSettings settings{.grid_points = grid_points,
                                 .audience_m = {{2, 1}, {-2, 2}, {0, 0}, {-1, -2}}};
      return compute_map(Scene(layout, {.directivity = 0.6}), listener, settings)
          .summary.spl.value()
          .lowest_db;
    };
    const double before_db = lowest_db(3);
    const double factor = any_between(0.01, 100);
    for (Loudspeaker& one : layout.loudspeakers) one.gain *= factor;
    RC_ASSERT(std::abs(lowest_db(10) - before_db) < 0.02);
  }));
}

}  // namespace
}  // namespace dsfs::test
