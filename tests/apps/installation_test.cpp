#include <fmt/format.h>
#include <rapidcheck.h>

#include <set>

#include "apps/study/report/planning.hpp"
#include "libdsfs/io/text.hpp"
#include "tests/aim_reference.hpp"

// What advice, the optimiser and the planner offer must be fit to be installed.
namespace dsfs::test {
namespace {

class Installation : public Program {
 protected:
  /// Returns the plan for one count, whose misses, coverages and guards the tests' own reference has checked.
  Json checked_plan(const std::string& line, int count) const {
    Json plan =
        json(fmt::format("plan {} --count {} --target 0 --outputs json -o plan", line, count))["plans"][0];
    std::optional<std::string> given;
    if (plan["loudspeakers"].size() > static_cast<std::size_t>(count)) {
      json(fmt::format("map {} --grid 5 --outputs json -o given", split_words(line).front()));
      given = folder_ / "given/venue.dsfs";
    }
    expect_aims_and_guards(folder_ / fmt::format("plan/plan_{}.dsfs", count), plan["loudspeakers"], given);
    EXPECT_GE(plan["enveloped_fraction"], plan["evenly_spaced"]["enveloped_fraction"].get<double>() - 1e-9)
        << line;
    return plan;
  }

  /// Returns the venue's advice, each row of which the reference has checked.
  Json checked_advice(const std::string& line) const {
    Json advice = json("map " + line + " --advice --outputs json -o before")["advice"];
    for (const Json& row : advice) {
      SCOPED_TRACE(row.dump());
      const Json after = json("map before/venue.dsfs --grid 5 --outputs json -o after", row["options"]);
      expect_aims_and_guards(folder_ / "after/venue.dsfs", after["loudspeakers"],
                             folder_ / "before/venue.dsfs");
    }
    return advice;
  }
};

std::vector<Vec3> planned_positions(const Json& plan) {
  std::vector<Vec3> positions_m;
  for (const Json& one : plan["loudspeakers"]) {
    const Json& p = one["position_m"];
    if (one["group"] == "planned") positions_m.push_back({p[0], p[1], p[2]});
  }
  return positions_m;
}

constexpr const char* around_the_field =
    "--audience rect:40x30 --along 22,17;-22,17;-22,-17;22,-17;22,17 --face 25,0";
constexpr const char* around_the_hall =
    "--audience rect:16x11 --along 11.8,7.8;-11.8,7.8;-11.8,-7.8;11.8,-7.8;11.8,7.8 --face 12,0";
constexpr const char* coarsely = " --hrtf sphere --grid 15";

TEST_F(Installation, FullSizeNoPlanForAFieldAimsAtTheSky) {
  SKIP_WITHOUT_SHARED();
  for (const std::string pattern : {"shared/loudspeakers/IF2108.CF2", "typical"})
    checked_plan(fmt::format("{} --heights 2,8 --directivity {}{}", around_the_field, pattern, coarsely), 16);
}

TEST_F(Installation, FullSizeTheTheatresPlanKeepsOffWindowsAndTheBalcony) {
  SKIP_WITHOUT_SHARED();
  const Json plan = checked_plan(std::string("shared/venues/theatre.dsfs --avoid stage") + coarsely, 8);
  for (const Vec3& p : planned_positions(plan)) {
    const bool is_on_side_wall = std::abs(p.y) > 10.7;
    EXPECT_FALSE(is_on_side_wall && p.x > 2 && p.x < 8 && p.z < 8) << "This is a window.";
    EXPECT_FALSE(is_on_side_wall && p.x > -3 && p.x < -1 && p.z < 1.4) << "This is a door.";
    EXPECT_FALSE(p.x < -6 && p.z > 2.001 && p.z < 3) << "The soffit is at 2.2 m.";
    EXPECT_LT(p.x, 17.5);
  }
  EXPECT_EQ(plan["blocks"].size(), 3);
}

TEST_F(Installation, FullSizePlansForADomeAndAHomeKeepTheGuards) {
  const Json dome = checked_plan(
      std::string("--room dome:8 --t60 0.8 --audience circle:5 --directivity cover:90x60 --along ceiling") +
          coarsely,
      11);
  for (const Vec3& p : planned_positions(dome)) EXPECT_NEAR(norm(p + Vec3{0, 0, 1.2}), 7.745, 0.055);
  Vec3 sum_m;
  for (const Vec3& p : planned_positions(dome)) sum_m = sum_m + p;
  EXPECT_NEAR(sum_m.y, 0, 1e-9);
  SKIP_WITHOUT_SHARED();
  checked_plan(std::string("shared/venues/home.dsfs --along walls --along ceiling") + coarsely, 4);
}

TEST_F(Installation, FullSizeAdviceAndTheOptimiserKeepTheGuards) {
  SKIP_WITHOUT_SHARED();
  EXPECT_FALSE(checked_advice("shared/venues/objects.dsfs --grid 21").empty());
  checked_advice("shared/venues/home.dsfs --grid 21");
  checked_advice("shared/venues/dome.csv --directivity cover:90x60 --audience circle:5 --grid 21");
  for (const std::string venue : {"objects", "home"}) {
    json(fmt::format("map shared/venues/{}.dsfs --grid 5 --outputs json -o before", venue));
    const Json result =
        json(fmt::format("optimize shared/venues/{}.dsfs --free aims,heights --outputs none -o after.dsfs{}",
                         venue, coarsely));
    expect_aims_and_guards(folder_ / "after.dsfs", result["loudspeakers"], folder_ / "before/venue.dsfs");
  }
}

// The shares are those of the reference model's even spacings.
TEST_F(Installation, FullSizePlansMatchTheReferenceSpacingsAtTheirHeights) {
  SKIP_WITHOUT_SHARED();
  struct Reference {
    const char* venue;
    int count;
    double length_m;
    double height_m;
    std::array<double, 3> shares;  ///< Of points, straight columns and curved ones.
  };
  for (const Reference& one : {Reference{around_the_field, 12, 2, 2, {0.13, 0.02, 0.57}},
                               Reference{around_the_field, 12, 2, 5, {0.64, 0, 0.64}},
                               Reference{around_the_hall, 8, 1.2, 1, {0.25, 0.11, 0.52}},
                               Reference{around_the_hall, 8, 1.2, 3, {0.70, 0.01, 0.71}}}) {
    const std::string columns = fmt::format("cover:110x110 --source column --length {}", one.length_m);
    const std::array<std::string, 3> kinds{"cover:90x60", columns, columns + " --splay audience"};
    for (std::size_t k = 0; k < kinds.size(); ++k) {
      const std::string line =
          fmt::format("{0} --heights {1},{1} --hrtf shared/hrtf/ku100_L2702.sofa --grid 41 --directivity {2}",
                      one.venue, one.height_m, kinds.at(k));
      const Json plan = checked_plan(line, one.count);
      EXPECT_GE(plan["enveloped_fraction"], one.shares.at(k) - 0.03) << line;
      EXPECT_EQ(plan["loudspeakers"][0].contains("splay_deg"), k == 2) << line;
      for (const Vec3& p : planned_positions(plan)) EXPECT_NEAR(p.z, one.height_m, 1e-9);
    }
  }
}

// Plans that were free to miss had 58 and 72 % once they were aimed at the audience.
TEST_F(Installation, FullSizeTheManualsHallIsBetterThanPlansThatAreOnlyReaimed) {
  const Json plans = json(
      "plan --room 24x16x10 --t60 1.4 --surface floor=audience --audience rect:16x11 --count 8,12 "
      "--target 0 --grid 41 --outputs none")["plans"];
  EXPECT_GT(plans[0]["enveloped_fraction"], 0.58);
  EXPECT_GT(plans[1]["enveloped_fraction"], 0.72);
}

TEST_F(Installation, FullSizeSeveralPathsShareTheLoudspeakersInAnyOrder) {
  const std::string line =
      std::string("plan --audience rect:8x6 --count 6 --target 0 --outputs none --directivity typical") +
      coarsely;
  const Json plan = json(line + " --along 5,4,2;-5,4,2 --along 5,-4,2;-5,-4,2")["plans"][0];
  EXPECT_EQ(plan, json(line + " --along -5,-4,2;5,-4,2 --along 5,4,2;-5,4,2")["plans"][0]);
  double sum_of_y_m = 0;
  for (const Vec3& p : planned_positions(plan)) {
    EXPECT_TRUE(std::abs(p.y) == 4 && std::abs(p.x) <= 5 && p.z == 2);
    sum_of_y_m += p.y;
  }
  EXPECT_EQ(sum_of_y_m, 0);
}

TEST_F(Installation, FullSizeACountIsRecommendedOnlyIfEveryBlockReachesTheTarget) {
  folder_.write(
      "seats.csv",
      "block,x,y\nmain,3,2\nmain,-3,2\nmain,-3,-2\nmain,3,-2\nfar,30,1\nfar,29,1\nfar,29,-1\nfar,30,-1\n");
  const std::string line =
      std::string(
          "plan --audience seats.csv --along 6,5;-6,5;-6,-5;6,-5;6,5 --heights 2,3 --count 8 "
          "--target 0.3 --source column --length 0.05 --title <b>Hall</b>") +
      coarsely;
  const Json result = json(line + " --outputs html,csv");
  ASSERT_GT(result["plans"][0]["enveloped_fraction"], 0.3);
  EXPECT_TRUE(result["recommended"].is_null());
  EXPECT_THAT(run(line + " --outputs none").out,
              testing::AllOf(HasSubstr("in every block"), HasSubstr("0 % in 'far'")));
  EXPECT_THAT(text("dsfs-out/report.html"), testing::AllOf(HasSubstr("<h1>&lt;b&gt;Hall&lt;/b&gt;</h1>"),
                                                           HasSubstr("Assumptions and limits")));
  EXPECT_EQ(split(trim(text("dsfs-out/schedule_8.csv")), '\n').size(), 9);
  // With one block alone, the other still keeps loudspeakers away.
  folder_.write(
      "near.csv",
      "block,x,y\nmain,3,2\nmain,-3,2\nmain,-3,-2\nmain,3,-2\nbox,7,6\nbox,-7,6\nbox,-7,4\nbox,7,4\n");
  expect_refusal("plan --audience near.csv --block main --along 6,5;-6,5 --heights 0.5,0.8 --count 2",
                 {"ears"});
}

TEST_F(Installation, FullSizeTheRobustnessTableScalesThePattern) {
  const std::string line = fmt::format(
      "plan {} --heights 2,2 --count 8 --target 0 --grid 61 --hrtf sphere --outputs json", around_the_hall);
  const Json with = json(line + " --directivity cover:80x60")["plans"][0]["enveloped_fraction_with"];
  // These angles are 0.8 and 1.25 times as large, within a degree.
  for (const auto& [field, pattern] :
       {std::pair{"pattern_narrower", "cover:63.5x47.8"}, {"pattern_wider", "cover:101.2x75.5"}}) {
    const Json other = json(std::string("map dsfs-out/plan_8.dsfs --outputs none --directivity ") + pattern);
    EXPECT_NEAR(with[field], other["enveloped_fraction"], 0.02) << field;
  }
  EXPECT_FALSE(json(line)["plans"][0]["enveloped_fraction_with"].contains("pattern_wider"));
}

TEST_F(Installation, EachMastGetsALoudspeakerAndThePlanCanBeMappedAgain) {
  folder_.write("site.dsfs", "audience: rect:10x8\nalong:\n- 6,5,3\n- -6,5,3\n- -6,-5,3\n- 6,-5,3\n");
  const std::string line =
      "plan site.dsfs --count 4 --target 0 --max-spl 120 --hrtf sphere --grid 5 --outputs json";
  std::set<std::pair<double, double>> spots_m;
  for (const Vec3& p : planned_positions(json(line)["plans"][0])) spots_m.emplace(p.x, p.y);
  EXPECT_THAT(spots_m,
              testing::ElementsAre(std::pair(-6, -5), std::pair(-6, 5), std::pair(6, -5), std::pair(6, 5)));
  EXPECT_THAT(run(line).out, HasSubstr("Lowest SPL"));
  EXPECT_THAT(warning_codes(json("map dsfs-out/plan_4.dsfs --outputs none")), Not(Contains("origin_below")));
}

// The two at the front are points, which curved columns of the same gain could not match.
TEST_F(Installation, FullSizeCurvedColumnsAreMadeAsLoudAsTheGivenPoints) {
  const std::string line = fmt::format(
      "plan stereo,radius=10 {} --heights 4,4 --directivity typical --count 8 --target 0 "
      "--max-gain-db 0 --outputs json{}",
      around_the_hall, coarsely);
  EXPECT_EQ(json(line)["plans"][0]["loudspeakers"].back()["gain"], 1);
  const Json columns = json(line + " --source column --length 2 --splay audience")["plans"][0];
  EXPECT_GT(columns["loudspeakers"].back()["gain"], 1);
  const Json at_equal_gains = json("map dsfs-out/plan_8.dsfs --gains unity --outputs none");
  EXPECT_GT(columns["mean_direct_envelopment"], at_equal_gains["mean_direct_envelopment"]);
}

TEST(PlanText, NoShareSeemsToLieOnTheWrongSideOfItsTarget) {
  EXPECT_EQ(app::percent_against(0.797, 0.8), "79.7");
  EXPECT_EQ(app::percent_against(0.79996, 0.8), "79.996");
  EXPECT_EQ(app::percent_against(0.803, 0.8), "80");
  EXPECT_TRUE(rc::check([] {
    const double target = std::round(any_between(10, 1000)) / 1000;
    const double share = target + any_between(-0.01, 0.01);
    RC_PRE(std::abs(share - target) > 1e-7);
    RC_ASSERT((std::stod(app::percent_against(share, target)) >= 100 * target - 1e-9) == (share >= target));
  }));
}

TEST_F(Installation, AnImpossibleBriefNamesItsRule) {
  const std::string room = "plan --room 9x7x3.5,0.4 --audience rect:5x4 --count 4 --hrtf sphere --grid 5 ";
  expect_refusal(room + "--avoid walls", {"--avoid", "surface"});
  expect_refusal(room + "--avoid -9,9,-9,9", {"--avoid", "area"});
  expect_refusal(room + "--avoid widow", {"'widow'", "front"});
  expect_refusal(room + "--avoid 1,2,3", {"X0,X1,Y0,Y1"});
  expect_refusal(room + "--clearance 2", {"--clearance"});
  expect_refusal(room + "--along ceiling --heights 0.5,1", {"--along ceiling", "--heights"});
  expect_refusal(room + "--along 1,1,0.5;-1,1,0.5", {"1 m from a listener's ears"});
  expect_refusal(room + "--along 4,3,2.25;-4,3,2.25", {"--clearance"});
  expect_refusal(room + "--along 4,3,1;-4,3", {"for all or for none"});
  expect_refusal(room + "--along cieling", {"did you mean 'ceiling'"});
  expect_refusal("plan --audience rect:5x4 --count 4 --along ceiling", {"needs a room with walls"});
  // From this far, the seats lie between two whole degrees of tilt.
  expect_refusal(
      "plan --audience rect:1x1 --count 2 --along 100,1,0.9;100,-1,0.9 --directivity typical --max-miss 0.1",
      {"--max-miss", "0.1°"});
  expect_refusal(
      "optimize 5.1,radius=3 --room 9x7x3.5,0.4 --audience rect:2x2 --free heights --avoid -9,0,-9,9 --grid "
      "5",
      {"channel", "--avoid"});
}

TEST_F(Installation, AdviceCanBeBoughtAndKeepsMutedLoudspeakersMuted) {
  const auto options_of = [&](const std::string& line) {
    std::vector<std::string> rows;
    const Json result = json("map " + line + " --advice --outputs none" + coarsely);
    for (const Json& row : result["advice"])
      rows.push_back(join(row["options"], " ") + ": " + row["name"].get<std::string>());
    return rows;
  };
  EXPECT_THAT(options_of("ring:12"), Contains(HasSubstr("--source line")));
  const std::string rows =
      "azimuth,distance,gain,group\n0,6,1,a\n45,3,1,a\n90,6,1,a\n135,3,1,a\n180,6,1,a\n225,3,1,a\n"
      "270,6,1,a\n315,3,1,a\n20,5,0,";
  folder_.write("spare.csv", rows + "spare\n");
  folder_.write("broken.csv", rows + "a\n");
  const std::vector<std::string> advice = options_of("spare.csv --audience circle:1.5");
  EXPECT_THAT(advice, Not(Contains(HasSubstr("--source line"))));
  EXPECT_THAT(advice, Contains(testing::AllOf(HasSubstr("--gains isotropic --mute spare"),
                                              HasSubstr("level them at the central seat"))));
  EXPECT_THAT(options_of("broken.csv --audience circle:1.5"), Not(Contains(HasSubstr("--gains"))));
}

TEST_F(Installation, FullSizeAdviceNamesItsCostInEngulfmentAndKeepsClearOfSurfaces) {
  SKIP_WITHOUT_SHARED();
  int costly = 0;
  for (const std::string line : {"shared/venues/objects.dsfs --max-miss 180", "shared/venues/home.dsfs"}) {
    const Json result = json("map " + line + " --grid 21 --advice --outputs none");
    for (const Json& row : result["advice"]) {
      const double cost = result["mean_engulfment"].get<double>() - row["mean_engulfment"].get<double>();
      EXPECT_EQ(row["name"].get<std::string>().find("engulfment") != std::string::npos, cost > 3) << row;
      if (cost > 3) ++costly;
    }
  }
  EXPECT_GT(costly, 0);
  // The ring would gain from rising by 1.2 m, which would take it to 10 cm under the ceiling.
  const std::string ring = std::string(
                               "map ring:8,radius=3 --room 8x8x2.5,0.3 --audience circle:2 --directivity "
                               "omni --advice --outputs none") +
                           coarsely;
  EXPECT_THAT(json(ring + " --clearance 0.05")["advice"].dump(), HasSubstr("by 1.2 m"));
  EXPECT_THAT(json(ring)["advice"].dump(), Not(HasSubstr("by 1.2 m")));
}

}  // namespace
}  // namespace dsfs::test
