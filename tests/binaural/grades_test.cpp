#include "binaural/cues/grades.hpp"

#include <rapidcheck.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <tuple>

#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/presets.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

Layout ring_at(double elevation_deg,
               const std::vector<double>& azimuths_deg = {0, 45, 90, 135, 180, 225, 270, 315}) {
  std::vector<Vec3> positions;
  positions.reserve(azimuths_deg.size());
  for (const double azimuth : azimuths_deg) positions.push_back(3 * unit_vector(azimuth, elevation_deg));
  return layout_from_positions(positions);
}

Seat facing_front(const Layout& layout, double high_hz = 12800) {
  static const Head head = Head::kemar();
  return probe(Scene(layout), Listener(head, {.yaw_deg = 0, .high_hz = high_hz}), {});
}

double root_mean_square(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values) sum += square(value);
  return std::sqrt(sum / static_cast<double>(values.size()));
}

// Medians of Riedel and Zotter (2022) and of Riedel, Frank and Zotter (2023), both CC0. The later ones are
// divided by 0.88 for envelopment, to the earlier scale and to steady sound. One median may be off by about
// twice the model's stated rms error, and all of them together by that error.
TEST(Grades, MatchPublishedMedians) {
  const std::vector<double> twelve{0, 30, 60, 90, 120, 150, 180, 210, 240, 270, 300, 330};
  const Layout pair = ring_at(0, {45, -45});
  const Layout side_pair = ring_at(0, {-45, -135});
  const Layout quad = ring_at(0, {45, -45, 135, -135});
  Layout overhead = ring_at(60, {0, 90, 180, 270});
  overhead.loudspeakers.push_back({{0, 0, 3}, 5});
  const Layout zenith = ring_at(90, {0});
  std::vector<double> envelopment_errors;
  for (const auto& [layout, high_hz, median] : {std::tuple{pair, 12800, 25.0},
                                                {pair, 1800, 75},
                                                {side_pair, 12800, 7.5},
                                                {side_pair, 1800, 5},
                                                {quad, 12800, 66.25},
                                                {quad, 1800, 80},
                                                {ring_at(0, twelve), 12800, 100},
                                                {ring_at(0, twelve), 1800, 100},
                                                {overhead, 12800, 36 / 0.88},
                                                {overhead, 1800, 47.5 / 0.88},
                                                {zenith, 12800, 0}})
    envelopment_errors.push_back(facing_front(layout, high_hz).envelopment - median);
  EXPECT_THAT(envelopment_errors, testing::Each(testing::DoubleNear(0, 18)));
  EXPECT_LT(root_mean_square(envelopment_errors), 9.4);

  std::vector<double> engulfment_errors;
  for (const auto& [layout, median] :
       {std::pair{pair, 9.4}, {overhead, 73}, {zenith, 16}, {ring_at(0, twelve), 35}})
    engulfment_errors.push_back(facing_front(layout).engulfment - median);
  EXPECT_THAT(engulfment_errors, testing::Each(testing::DoubleNear(0, 12)));
  EXPECT_LT(root_mean_square(engulfment_errors), 6.1);
}

TEST(Grades, FallWithHeightAndKeepTheEarHeightLayer) {
  EXPECT_LT(facing_front(ring_at(60)).envelopment, facing_front(ring_at(0)).envelopment - 15);
  for (const double elevation_deg : {15, 30, 45, 60, 75})
    EXPECT_LT(facing_front(ring_at(elevation_deg + 15)).envelopment,
              facing_front(ring_at(elevation_deg)).envelopment);
  for (const char* dome : {"7.1.4", "22.2", "hemisphere:30"}) {
    Layout upper = load_layout(dome);
    std::erase_if(upper.loudspeakers, [](const Loudspeaker& one) { return at_ear_height(one.position_m); });
    EXPECT_GE(facing_front(load_layout(dome)).envelopment, facing_front(upper).envelopment) << dome;
  }
  EXPECT_GE(facing_front(ring_at(0, {45, -45}), 1800).envelopment, 50);
  for (const int term : {1, 2, 3}) EXPECT_LT(fitted_grades().envelopment[term], 0) << "IC, ILD and height";
}

TEST(Grades, AreSmoothAndASeatGetsItsLowestPose) {
  const Listener front(Head::kemar(), {.yaw_deg = 0});
  const std::vector<Listener> others{Listener(front.head(), {.yaw_deg = 20}),
                                     Listener(front.head(), {.yaw_deg = -20})};
  const Listener turning(front.head(), {.turn_deg = 20});
  EXPECT_TRUE(rc::check([&] {
    Layout layout = any_layout(any_between(0, 1) < 0.5);
    const Scene scene(layout);
    const Seat seat = probe(scene, front, {});
    RC_ASSERT(std::abs(probe(scene, front, {0.005, 0.005}).envelopment - seat.envelopment) < 2);
    const double lowest = std::min(
        {seat.envelopment, probe(scene, others[0], {}).envelopment, probe(scene, others[1], {}).envelopment});
    RC_ASSERT(std::abs(probe(scene, turning, {}).envelopment - lowest) < 1e-3);
    layout.loudspeakers.push_back(
        {.position_m = 5 * unit_vector(any_between(0, 360)), .channel = 99, .gain = 0.003});
    const Seat added = probe(Scene(layout), front, {});
    RC_ASSERT(std::abs(added.envelopment - seat.envelopment) + std::abs(added.engulfment - seat.engulfment) <
              0.5);
  }));
}

std::map<std::string, Layout> graded_layouts() {
  std::map<std::string, Layout> layouts;
  for (const Row& row : read_csv(shared_file("data/grades/layouts.csv")))
    layouts[row.at("layout")].loudspeakers.push_back(
        {.position_m = unit_vector(row.number("azimuth"), row.number("elevation")),
         .gain = row.number("gain")});
  return layouts;
}

/// The grades of 2023 are this much lower than dsfs's, by the published fit.
constexpr double scale_of_2023 = 0.96;

TEST(Grades, FollowTheListenersOverTheDensity) {
  SKIP_WITHOUT_SHARED();
  const std::map<std::string, Layout> layouts = graded_layouts();
  const Listener listener(Head::kemar(), {.yaw_deg = 0});
  std::vector<double> errors;
  std::vector<double> errors_without_scale;
  for (const Row& row : read_csv(shared_file("data/grades/sparse.csv"))) {
    const Scene scene(layouts.at(row.at("layout")), {.events_per_s = 1000 / row.number("interval_ms")});
    const double grade = probe(scene, listener, {}).envelopment;
    errors.push_back(scale_of_2023 * grade - row.number("median"));
    errors_without_scale.push_back(grade - row.number("median"));
  }
  EXPECT_EQ(errors.size(), 16);
  EXPECT_LT(root_mean_square(errors), 7);
  EXPECT_LT(root_mean_square(errors_without_scale), 7);
}

// The bounds are what a fit without the density reaches, to its last digit.
TEST(Grades, FitEachExperimentWithItsOwnDensity) {
  SKIP_WITHOUT_SHARED();
  const std::map<std::string, Layout> layouts = graded_layouts();
  const Listener broad(Head::kemar(), {.yaw_deg = 0});
  const Listener low(broad.head(), {.yaw_deg = 0, .high_hz = 1800});
  std::map<std::string, std::vector<double>> errors;
  for (const Row& row : read_csv(shared_file("data/grades/grades.csv"))) {
    if (row.at("attribute") != "envelopment") continue;
    const bool has_grains = row.at("experiment") != "2022";
    SceneSettings settings;
    if (has_grains) settings.events_per_s = row.at("signal").ends_with("every 5 ms") ? 200 : 1000;
    const double grade =
        probe(Scene(layouts.at(row.at("layout")), settings), row.at("band") == "low" ? low : broad, {})
            .envelopment;
    errors[row.at("experiment")].push_back((has_grains ? scale_of_2023 : 1) * grade - row.number("median"));
  }
  EXPECT_LT(root_mean_square(errors.at("2022")), 8.1);
  EXPECT_LT(root_mean_square(errors.at("2023a")), 8.4);
  EXPECT_LT(root_mean_square(errors.at("2023b")), 9.0);
}

TEST(Grades, TheHeadsAgreeOverTheGradedLayouts) {
  SKIP_WITHOUT_SHARED();
  const std::map<std::string, Layout> layouts = graded_layouts();
  const Listener ku100(shared_head("ku100_L2702"), {.yaw_deg = 0});
  double sum = 0;
  for (const auto& [name, layout] : layouts)
    sum += square(probe(Scene(layout), ku100, {}).envelopment - facing_front(layout).envelopment);
  EXPECT_LT(std::sqrt(sum / static_cast<double>(layouts.size())), 8);
}

TEST_F(Program, TheStoredFitsCanBeRepeatedAndMeetTheirTargets) {
  SKIP_WITHOUT_SHARED();
  const auto read = [](const std::string& fit) {
    std::map<std::string, std::vector<double>> values;
    for (const std::string& line : split(fit, '\n')) {
      const auto words = split_words(line);
      for (std::size_t i = 1; i < words.size() && words[0] != "#"; ++i)
        values[words[0]].push_back(std::stod(words[i]));
    }
    return values;
  };
  const auto tool = std::filesystem::path(DSFS_PROGRAM).replace_filename("dsfs-fit-grades");
  ASSERT_EQ(run_process({tool.string(), "shared/grades", "fit.txt", "fit.png"}, folder_.path()).status, 0);
  const auto fit = read(text("fit.txt"));
  // These are the correlations and rms errors of docs/accuracy.md, with half of a last digit for their
  // rounding.
  EXPECT_THAT(fit.at("envelopment_errors"), testing::ElementsAre(testing::Ge(0.955), testing::Le(8.95)));
  EXPECT_THAT(fit.at("envelopment_errors_by_experiment"),
              testing::ElementsAre(testing::Ge(0.925), testing::Le(11.65)));
  EXPECT_THAT(fit.at("density_series_errors"), testing::ElementsAre(testing::Ge(0.955), testing::Le(6.75)));
  EXPECT_THAT(fit.at("engulfment_errors"), testing::ElementsAre(testing::Ge(0.965), testing::Le(6.15)));
  for (const auto& [name, stored] : read(read_file(DSFS_SOURCE_DIR "/data/grades.txt")))
    EXPECT_THAT(fit.at(name), testing::Pointwise(testing::DoubleNear(0.11), stored)) << name;
}

TEST_F(Program, TheGradesAreMappedAndWarnByTheirInputs) {
  const Json seat = json("probe 7.1.4 --at 2,1 --face 5,0 --turn 45 --rake 10");
  EXPECT_TRUE(seat["warnings"].empty());
  EXPECT_NEAR(seat["seats"][0]["position_m"][2], -2 * std::tan(radians(10)), 1e-9);
  EXPECT_EQ(json("map 7.1.4 --grid 2 --extent 2,3,1,2 --face 5,0 --turn 45 --rake 10")["poses"], 4 * 5);
  for (const char* name : {"envelopment", "engulfment"}) {
    EXPECT_NEAR(read_csv(folder_ / "dsfs-out/map.csv").at(0).number(name), seat["seats"][0][name], 1.5);
    EXPECT_TRUE(exists(std::string("dsfs-out/") + name + ".png"));
  }
  EXPECT_NEAR(json("probe ring:8 --at 0,2 --face 2,0 --turn 0 --yaw 10")["seats"][0]["ild_yaw_deg"], -35,
              1e-9);
  EXPECT_THAT(json("probe ring:1 --at 0,0 --room 200,2")["warnings"].dump(),
              HasSubstr("the room gives most of the power"));
  expect_refusal("map ring:8 --turn 181", {"--turn", "'181'"});
  expect_refusal("map ring:8 --rake 90", {"--rake", "'90'"});
}

}  // namespace

}  // namespace dsfs::test
