#include <rapidcheck.h>

#include "binaural/map/cut.hpp"
#include "binaural/plan/planner.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

/// Returns resolved settings for seats of this size around the central one.
MapSettings seats_of_size(double length_m, double width_m) {
  const double x = length_m / 2;
  const double y = width_m / 2;
  return {.grid_points = 9,
          .extent = Extent{{-x, -y}, {x, y}},
          .audience_m = {{x, y}, {-x, y}, {-x, -y}, {x, -y}}};
}

/// The model's example hangs at the side of seats of 16 x 11 m. Tilted by -12.7, 0 and 22 degrees, it misses
/// by 0, 12.7 and 34.7 degrees, and covers 0.96, 0.89 and 0.
class ExampleAim : public testing::Test {
 protected:
  static Emitter tilted(double tilt_deg, const Directivity& pattern = cover) {
    return emitter_of({.position_m = {0, 7.8, 3}, .aim = unit_vector(-90, tilt_deg), .directivity = pattern},
                      {});
  }
  [[nodiscard]] bool allows(const Emitter& one, const AimLimits& limits) const {
    return AimGuard(sightlines_, one, limits).allows(one.aim);
  }

  static constexpr Directivity cover{
      .kind = Directivity::Kind::coverage, .horizontal_deg = 90, .vertical_deg = 60};
  Sightlines sightlines_{seats_of_size(16, 11), nullptr};
};

TEST_F(ExampleAim, TheMissAndTheCoverageEachHaveAGuard) {
  EXPECT_TRUE(allows(tilted(-12.7), {}));
  EXPECT_TRUE(allows(tilted(-3), {}));
  EXPECT_FALSE(allows(tilted(-2), {}));
  EXPECT_TRUE(allows(tilted(0), {.miss_deg = 13}));
  // Only the miss stops a wide pattern, and only the coverage stops a narrow one under a lenient limit.
  EXPECT_FALSE(allows(tilted(22, typical_directivity), {}));
  EXPECT_TRUE(allows(tilted(22, typical_directivity), {.miss_deg = 40}));
  EXPECT_FALSE(allows(tilted(22), {.miss_deg = 40}));
  EXPECT_TRUE(allows(tilted(89), {.miss_deg = 180}));
  EXPECT_TRUE(allows(tilted(89, {}), {}));
}

TEST_F(ExampleAim, OneThatWasWorseMayStayAsBadAndGetNoWorse) {
  const AimLimits limits = AimGuard(sightlines_, tilted(10), {}).limits_for_changes();
  EXPECT_NEAR(limits.miss_deg, 22.7, 0.1);
  EXPECT_TRUE(allows(tilted(10), limits));
  EXPECT_TRUE(allows(tilted(5), limits));
  EXPECT_FALSE(allows(tilted(11), limits));
  // It hits the nearest row, and covers less than it did.
  EXPECT_FALSE(allows(tilted(-60), limits));
}

Room plain_box() {
  Room room{.size_m = Vec3{12, 8, 4}};
  room.t60_s.fill(0.5);
  return room;
}

Room plain_dome() {
  Room room{.dome_radius_m = 6};
  room.t60_s.fill(0.8);
  return room;
}

TEST(AimGuard, AnAxisMustNotRunIntoTheCeilingAboveIt) {
  const Sightlines sightlines(seats_of_size(10, 6), Enclosure::of(plain_box()));
  const auto allows_tilt = [&](double tilt_deg) {
    const Emitter one = emitter_of(
        {.position_m = {5.8, 0, 2.6}, .aim = unit_vector(180, tilt_deg), .directivity = typical_directivity},
        {});
    return AimGuard(sightlines, one, {.miss_deg = 30}).allows(one.aim);
  };
  // The last row is 11.1 m away, and the ceiling 0.2 m above: asin(0.2 / 5.55) is 2.1 degrees.
  EXPECT_TRUE(allows_tilt(1.9));
  EXPECT_FALSE(allows_tilt(2.3));
}

TEST(NearestFace, InABoxItIsTheNearestSide) {
  const std::shared_ptr<const Enclosure> room = Enclosure::of(plain_box());
  EXPECT_TRUE(rc::check([&] {
    const Vec3 point_m{any_between(-6, 6), any_between(-4, 4), any_between(-1.2, 2.8)};
    const double to_wall_m = std::min(6 - std::abs(point_m.x), 4 - std::abs(point_m.y));
    const double to_any_m = std::min({to_wall_m, point_m.z + 1.2, 2.8 - point_m.z});
    const Walls& walls = room->walls();
    const auto is_wall = [&](int triangle) { return walls.is_steep(triangle); };
    RC_ASSERT(std::abs(walls.nearest_face(point_m).value().distance_m - to_any_m) < 1e-9);
    RC_ASSERT(std::abs(walls.nearest_face(point_m, HUGE_VAL, is_wall).value().distance_m - to_wall_m) < 1e-9);
    RC_ASSERT(!walls.nearest_face(point_m, to_any_m - 1e-6));
  }));
}

std::vector<Vec3> places_in(const Room& room, const std::vector<Support>& supports, InstallationRules rules,
                            double length_m = 0) {
  if (rules.heights_m.low < 0) rules.heights_m.low = 0.5;
  const Site site(Enclosure::of(room), seats_of_size(6, 4), rules);
  Warnings warnings;
  std::vector<Vec3> places_m;
  for (const StationRun& run : find_stations(site, supports, length_m, warnings)) {
    for (const Station& station : run.stations) {
      for (const Place& place : station.places) places_m.push_back(place.position_m);
    }
  }
  return places_m;
}

/// Returns the range of a measure over the places.
Interval range_over(const std::vector<Vec3>& places_m, const std::function<double(Vec3)>& measure) {
  Interval range{.low = HUGE_VAL, .high = -HUGE_VAL};
  for (const Vec3& place_m : places_m)
    range = {.low = std::min(range.low, measure(place_m)), .high = std::max(range.high, measure(place_m))};
  return range;
}

void expect_range(Interval actual, Interval expected, double tolerance) {
  EXPECT_NEAR(actual.low, expected.low, tolerance);
  EXPECT_NEAR(actual.high, expected.high, tolerance);
}

const Support on_ceiling{.kind = Support::Kind::ceiling, .name = "ceiling"};
const auto height_of = [](Vec3 p) { return p.z; };
const auto from_side_walls = [](Vec3 p) { return std::min(6 - std::abs(p.x), 4 - std::abs(p.y)); };

TEST(Stations, FullSizeWallsAndCeilingsKeepTheClearance) {
  const std::vector<Vec3> on_walls = places_in(plain_box(), {Support{}}, {.clearance_m = 0.5});
  expect_range(range_over(on_walls, from_side_walls), {0.5, 0.5}, 1e-9);
  expect_range(range_over(on_walls, height_of), {0.5, 2.3}, 1e-9);

  const std::vector<Vec3> overhead = places_in(plain_box(), {on_ceiling}, {.clearance_m = 0.3});
  expect_range(range_over(overhead, height_of), {2.5, 2.5}, 1e-9);
  expect_range(range_over(overhead, from_side_walls), {0.3, 4}, 0.051);
  // The top of a column of 1 m stays one step under the ceiling.
  expect_range(range_over(places_in(plain_box(), {on_ceiling}, {}, 1), height_of), {2.25, 2.25}, 1e-9);
}

TEST(Stations, FullSizeADomesShellIsFollowedUpToItsTop) {
  // The facets lie up to 1.5 cm inside the sphere, and rounding adds up to 9 cm.
  const auto from_shell = [](Vec3 p) { return 6 - norm(p + Vec3{0, 0, 1.2}); };
  const std::vector<Vec3> overhead = places_in(plain_dome(), {on_ceiling}, {});
  expect_range(range_over(overhead, height_of), {0.5, 4.6}, 0.11);
  for (const std::vector<Vec3>& places_m : {overhead, places_in(plain_dome(), {Support{}}, {})}) {
    EXPECT_GE(range_over(places_m, from_shell).low, 0.2);
    EXPECT_LE(range_over(places_m, from_shell).high, 0.31);
  }
}

TEST(Stations, AvoidedSurfacesAndAreasStayEmpty) {
  const InstallationRules rules{.heights_m = {1, 1.2},
                                .avoided_surfaces = {"front"},
                                .avoided_areas_m = {{.low_m = {-7, -9}, .high_m = {-2, 9}}}};
  const auto along_x = [](Vec3 p) { return p.x; };
  expect_range(range_over(places_in(plain_box(), {Support{}}, rules), along_x), {-1.95, 5.45}, 0.051);

  Room glazed = plain_box();
  glazed.surfaces["left"] = {.absorption = {0.1, 0.1, 0.1, 0.1, 0.1, 0.1}, .name = "glass"};
  const auto along_y = [](Vec3 p) { return p.y; };
  expect_range(range_over(places_in(glazed, {Support{}}, {.heights_m = {1, 1.2}}), along_y), {-3.8, 3.45},
               0.051);
}

TEST(Site, ALoudspeakerThatIsNearGlassMayComeNoNearer) {
  Room skylit = plain_box();
  skylit.surfaces["ceiling"] = {.absorption = {0.1, 0.1, 0.1, 0.1, 0.1, 0.1}, .name = "glass"};
  const Site site(Enclosure::of(skylit), seats_of_size(6, 4), {});
  const Exemptions exemptions = site.exemptions_of_installed({5.8, 0, 2.4}, 0);
  EXPECT_EQ(site.broken_rule({5.8, 0, 2.4}, 0, {}), Rule::glass);
  EXPECT_EQ(site.broken_rule({5.8, 0, 2.4}, 0, exemptions), std::nullopt);
  EXPECT_EQ(site.broken_rule({5.8, 0, 1.5}, 0, exemptions), std::nullopt);
  EXPECT_EQ(site.broken_rule({5.8, 0, 2.5}, 0, exemptions), Rule::glass);
}

TEST(Stations, APathKeepsItsHeightsAndMovesOffAWall) {
  const Support sloping{
      .kind = Support::Kind::path, .corners_m = {{4, 4, 1}, {-4, 4, 2}}, .fixes_height = true};
  const std::vector<Vec3> places_m = places_in(plain_box(), {sloping}, {.heights_m = {0.5, 0.6}});
  expect_range(range_over(places_m, [](Vec3 p) { return p.z - (1.5 - p.x / 8); }), {0, 0}, 0.03);
  expect_range(range_over(places_m, [](Vec3 p) { return p.y; }), {3.8, 3.8}, 1e-9);
  expect_range(range_over(places_m, [](Vec3 p) { return p.x; }), {-4, 4}, 1e-9);
}

TEST(Planner, NeitherAPathsDirectionNorItsFirstCornerMatters) {
  const auto planned_on = [](const std::vector<Vec3>& corners_m) {
    const Planner planner({.map = seats_of_size(6, 4),
                           .kind = {.directivity = typical_directivity},
                           .supports = {{.kind = Support::Kind::path, .corners_m = corners_m}},
                           .rules = {.heights_m = {1, 1.1}}},
                          Listener(Head::sphere()));
    return positions_of_all(planner.plan(3, nullptr, 0, {}).best.scene.layout().loudspeakers);
  };
  const Vec3 a{5, 3, 0};
  const Vec3 b{-5, 4, 0};
  const Vec3 c{-1, -5, 0};
  for (const auto& [one, other] : {std::pair{planned_on({a, b, c, a}), planned_on({c, b, a, c})},
                                   std::pair{planned_on({a, b, c}), planned_on({c, b, a})}}) {
    for (std::size_t l = 0; l < one.size(); ++l) expect_near(one[l], other[l], 1e-9);
  }
}

}  // namespace
}  // namespace dsfs::test
