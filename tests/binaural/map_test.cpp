#include "binaural/map/areas.hpp"
#include "binaural/map/grid.hpp"
#include "libdsfs/math/polygon.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

TEST(Map, AreasInterpolateBetweenGridPoints) {
  // A cone: the region below 1.3 is a circle, whose area and radius are known.
  Map map = compute_field_map(scene_of("rect:8,size=6x4"), {.grid_points = 41});
  for (std::size_t i = 0; i < map.points.size(); ++i)
    map.points[i].ic = static_cast<float>(norm(map.position_m(i) - Vec3{0.3}));
  const Region region = measure_region(map, {{&MapPoint::ic, -1, 1.3}});
  EXPECT_NEAR(region.area_m2, pi * square(1.3), 0.02);
  EXPECT_NEAR(region.radius_m, 1, 0.005);
  EXPECT_EQ(measure_region(map, {{&MapPoint::ic, 0.5, 1.3}}).radius_m, 0);
}

TEST(Map, TheAudienceBoundsAreasAndRadii) {
  const Scene scene = scene_of("ring:100", {.source = SourceModel::line});
  const MapSummary summary = compute_field_map(scene, {.audience_m = circle_polygon(2)}).summary;
  EXPECT_NEAR(summary.diffuse_area_m2, 4 * pi, 1e-3);
  EXPECT_NEAR(summary.diffuse_radius_m, 2, 1e-3);

  const Map half =
      compute_field_map(scene, {.extent = Extent{{0, -3}, {3, 3}}, .audience_m = circle_polygon(2)});
  EXPECT_NEAR(half.summary.audience_area_m2, 2 * pi, 1e-3);
  EXPECT_THAT(codes(half.warnings), Contains("audience_clipped"));
}

TEST(Map, TheOutlineCountsAsInside) {
  const Map map =
      compute_field_map(scene_of("ring:4,radius=2"), {.grid_points = 5, .extent = Extent{{-2, -2}, {2, 2}}});
  for (std::size_t i = 0; i < map.points.size(); ++i) {
    EXPECT_EQ(map.points[i].inside, std::abs(map.position_m(i).x) + std::abs(map.position_m(i).y) <= 2) << i;
  }
}

TEST(Map, CutsLieWhereTheirSettingsSay) {
  const Scene scene = scene_of("sphere:2000,radius=2");
  const Extent extent{{-2, -2}, {2, 2}};
  const auto last_point = [&](const MapSettings& settings) {
    return compute_field_map(scene, settings).position_m(3);
  };
  expect_near(last_point({2, extent, Plane::xz, 0.5}), {2, 0.5, 2}, 1e-12);
  expect_near(last_point({2, extent, Plane::yz, 0.5}), {0.5, 2, 2}, 1e-12);
  expect_near(last_point({2, extent, Plane::xy, 0, 30}), {2, std::sqrt(3), 1}, 1e-12);
  EXPECT_NEAR(compute_field_map(scene, {2, extent, Plane::xz, 1}).summary.audience_area_m2, 3 * pi, 0.05);
}

TEST(Map, ProgressRisesToOneAndCanCancel) {
  std::vector<double> shares;
  compute_field_map(scene_of("ring:4"),
                    {.grid_points = 20, .progress = [&](double done) { shares.push_back(done); }});
  EXPECT_TRUE(std::is_sorted(shares.begin(), shares.end()));
  EXPECT_EQ(shares.back(), 1);
  EXPECT_THROW(compute_field_map(scene_of("ring:4"), {.progress = [](double) { throw Error("stop"); }}),
               Error);
}

}  // namespace
}  // namespace dsfs::test
