#include "binaural/cues/bands.hpp"
#include "libdsfs/io/numbers.hpp"
#include "tests/support.hpp"

// Expected values are the reference model's, at its tolerances.
namespace dsfs::test {
namespace {

struct RingCase {
  double beta;
  std::array<std::array<double, 2>, 4> ic_and_ild_db;  // At x = 0, 1.25, 2.5 and 3.75 m.
  double sweet_area_m2;
  double sweet_radius_m;
};

void check_ring(const Head& head, const std::vector<RingCase>& cases, double area_tolerance) {
  const Listener listener(head);
  for (const RingCase& expected : cases) {
    SCOPED_TRACE(expected.beta);
    const Scene scene = scene_of("ring:12", {.beta = expected.beta});
    for (int i = 0; i < 4; ++i) {
      const Seat seat = probe(scene, listener, {1.25 * i});
      EXPECT_NEAR(seat.ic, expected.ic_and_ild_db[i][0], i == 0 ? 0.01 : 0.03);
      EXPECT_NEAR(std::abs(seat.ild_db), expected.ic_and_ild_db[i][1], i == 0 ? 0.05 : 0.2);
    }
    const MapSummary summary = compute_map(scene, listener).summary;
    EXPECT_NEAR(summary.audience_area_m2, 75, 1e-9);
    EXPECT_NEAR(summary.sweet_area_m2 / expected.sweet_area_m2, 1, area_tolerance);
    EXPECT_NEAR(summary.sweet_radius_m / expected.sweet_radius_m, 1, area_tolerance / 2);
  }
}

void check_signs(const Head& head, double off_centre_db,
                 const std::array<std::array<double, 3>, 3>& azimuth_ic_ild) {
  const Listener listener(head, {.yaw_deg = 0});
  EXPECT_NEAR(probe(scene_of("ring:12"), listener, {0, 2.5}).ild_db, off_centre_db, 0.2);
  for (const auto& [azimuth, ic, ild_db] : azimuth_ic_ild) {
    const Seat seat = probe(scene_of("ring:1,offset=" + format_number(azimuth)), listener, {});
    EXPECT_NEAR(seat.ic, ic, 0.01);
    EXPECT_NEAR(seat.ild_db, ild_db, 0.05);
  }
}

TEST(Cues, RingOfTwelveOnKemar) {
  check_ring(Head::kemar(),
             {{0, {{{.187, 0}, {.221, 1.17}, {.254, 2.33}, {.285, 3.59}}}, 3.83, 1.11},
              {0.5, {{{.187, 0}, {.211, .08}, {.234, .12}, {.278, .47}}}, 50.5, 3.91},
              {1, {{{.187, 0}, {.224, 1.00}, {.295, 2.20}, {.435, 4.15}}}, 4.63, 1.18}},
             0.1);
  check_signs(Head::kemar(), 2.20, {{{0, 1, 0}, {30, .969, 7.66}, {90, .969, 9.63}}});
}

TEST(Cues, RingOfTwelveOnKu100) {
  SKIP_WITHOUT_SHARED();
  check_ring(shared_head("ku100_circ360"),
             {{0, {{{.200, .01}, {.231, 1.05}, {.256, 2.25}, {.298, 3.73}}}, 4.59, 1.21},
              {0.5, {{{.200, .01}, {.219, .03}, {.229, .12}, {.287, .50}}}, 50.5, 3.97},
              {1, {{{.200, .01}, {.233, 1.01}, {.291, 2.07}, {.443, 4.08}}}, 4.79, 1.23}},
             0.05);
  check_signs(shared_head("ku100_circ360"), 1.99, {{{0, .994, -.43}, {30, .978, 7.25}, {90, .971, 9.22}}});
}

TEST(Cues, BandsFollowTheErbScale) {
  const auto bands = make_bands(200, 12800);
  ASSERT_EQ(bands.size(), 32);
  EXPECT_NEAR(bands.back().centre_hz, 11818, 1);
  EXPECT_NEAR(bands.front().width_hz, 1.019 * 24.7 * 1.874, 1e-9);
}

TEST(Cues, TurningTheHeadIsTurningTheSceneBack) {
  const Head head = Head::kemar();
  const auto ild_db = [&](Vec3 source, ListenerSettings pose) {
    pose.yaw_deg = pose.yaw_deg.value_or(0);
    return probe(Scene(Layout{.loudspeakers = {{source}}}), Listener(head, pose), {}).ild_db;
  };
  EXPECT_NEAR(ild_db(unit_vector(70), {.yaw_deg = 40}), ild_db(unit_vector(30), {}), 1e-3);
  // With the right ear lowered, the left one faces the zenith. Looking up, what is overhead is in front.
  EXPECT_NEAR(ild_db({0, 0, 1}, {.roll_deg = 90}), ild_db({0, 1, 0}, {}), 1e-3);
  EXPECT_NEAR(ild_db({0, 1, 2}, {.pitch_deg = 90}), ild_db({2, 1, 0}, {}), 1e-3);
}

TEST(Cues, WithoutAReferenceTheKu100ShowsItsAsymmetry) {
  SKIP_WITHOUT_SHARED();
  const Listener listener(shared_head("ku100_circ360"), {.yaw_deg = 0, .reference = IldReference::none});
  EXPECT_NEAR(probe(scene_of("ring:360"), listener, {}).ild_db, -0.2, 0.05);
}

/// Holds the rms errors to those that docs/accuracy.md states, plus half of their last digit.
void check_published_map(const std::string& name, const Layout& layout, double stated_ic,
                         double stated_ild_db) {
  const Listener listener(shared_head("ku100_circ360"), {.low_hz = 400, .high_hz = 6000});
  const auto rows = read_csv(shared_file("data/published-maps/" + name));
  double reach_m = 0;
  for (const Row& row : rows) reach_m = std::max(reach_m, row.number("x_m"));
  const MapSettings grid{.grid_points = 19, .extent = Extent{{-reach_m, -reach_m}, {reach_m, reach_m}}};
  std::map<double, Map> maps;
  double ic_error = 0;
  double ild_error = 0;
  for (const Row& row : rows) {
    const double beta = row.number("beta");
    if (!maps.contains(beta)) maps[beta] = compute_map(Scene(layout, {.beta = beta}), listener, grid);
    const auto index = [&](const char* axis) { return std::lround(9 * (row.number(axis) / reach_m + 1)); };
    const MapPoint& point = maps[beta].points.at(19 * index("y_m") + index("x_m"));
    ic_error += square(point.ic - row.number("ic")) / rows.size();
    ild_error += square(point.ild_db - row.number("abs_ild_db")) / rows.size();
  }
  std::cout << name << ": rms error " << std::sqrt(ic_error) << " (IC), " << std::sqrt(ild_error) << " dB\n";
  EXPECT_LT(std::sqrt(ic_error), stated_ic + 0.0005) << name;
  EXPECT_LT(std::sqrt(ild_error), stated_ild_db + 0.005) << name;
}

TEST(Cues, AgreeWithThePublishedMaps) {
  SKIP_WITHOUT_SHARED();
  check_published_map("ring12.csv", load_layout("ring:12,radius=1"), 0.013, 0.04);
  check_published_map("rect16.csv", load_layout(shared_file("data/published-maps/rect16_layout.csv")), 0.011,
                      0.04);
}

}  // namespace
}  // namespace dsfs::test
