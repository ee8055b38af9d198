#include <cmath>
#include <map>

#include "tests/support.hpp"

namespace dsfs::test {
namespace {

Vec3 position(const std::string& layout, std::size_t index) {
  return load_layout(layout).loudspeakers.at(index).position_m;
}

TEST(Presets, RingStartsAtItsOffsetAndRunsToTheLeft) {
  expect_near(position("ring:4", 1), {0, 5, 0}, 1e-12);
  expect_near(position("ring:12,radius=2,offset=30", 0), {std::sqrt(3), 1, 0}, 1e-12);
}

TEST(Presets, RectStepsEvenlyAlongItsWalls) {
  // The perimeter of 40 m gives steps of 2.5 m from the middle of the front wall.
  expect_near(position("rect:16,size=12x8", 1), {6, 2.5, 0}, 1e-12);
  expect_near(position("rect:16,size=12x8", 2), {5, 4, 0}, 1e-12);
  expect_near(position("rect:16,size=12x8", 8), {-6, 0, 0}, 1e-12);
  expect_near(position("rect:16,size=12x8", 15), {6, -2.5, 0}, 1e-12);
}

TEST(Presets, SuperellipsoidsSatisfyTheirEquation) {
  for (const auto& one : load_layout("ellipsoid:50,axes=6x4x3,p=10").loudspeakers) {
    const Vec3 p = one.position_m;
    EXPECT_NEAR(std::pow(p.x / 6, 10) + std::pow(p.y / 4, 10) + std::pow(p.z / 3, 10), 1, 1e-9);
  }
  expect_near(position("ellipse:8,axes=3x2,p=1000", 1), {2, 2, 0}, 1e-6);
}

TEST(Presets, HemisphereHasEqualAreasAboveTheHorizon) {
  double mean_height = 0;
  for (const auto& one : load_layout("hemisphere:240,radius=1").loudspeakers)
    mean_height += one.position_m.z / 240;
  EXPECT_NEAR(mean_height, 0.5, 1e-9);
}

TEST(Presets, EveryBs2051SystemHasItsNominalAngles) {
  SKIP_WITHOUT_SHARED();
  std::map<std::string, std::size_t> seen;
  for (const Row& row : read_csv(shared_file("data/bs2051.csv"))) {
    if (row.at("azimuth_deg").empty()) continue;
    const auto one =
        load_layout("itu:" + row.at("system") + ",radius=3").loudspeakers.at(seen[row.at("system")]++);
    EXPECT_EQ(one.name, row.at("label"));
    EXPECT_EQ(one.channel, row.number("channel"));
    expect_near(one.position_m, 3 * unit_vector(row.number("azimuth_deg"), row.number("elevation_deg")),
                1e-9);
  }
  EXPECT_EQ(seen.size(), 10);
  for (const auto& [system, count] : seen) EXPECT_EQ(load_layout("itu:" + system).loudspeakers.size(), count);
}

TEST(Presets, FamiliarNamesLeaveOutTheLfeWithoutAWarning) {
  for (const auto& [name, count] :
       {std::pair{"5.1", 5}, {"7.1", 7}, {"7.1.4,radius=3", 11}, {"22.2", 22}, {"itu:5.1", 5}}) {
    EXPECT_EQ(load_layout(name).loudspeakers.size(), count);
    EXPECT_THAT(codes(load_layout(name).warnings), testing::IsEmpty());
  }
}

}  // namespace
}  // namespace dsfs::test
