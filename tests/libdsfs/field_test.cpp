#include <rapidcheck.h>

#include <cmath>

#include "tests/support.hpp"

namespace dsfs::test {
namespace {

void expect_field(const Scene& scene, Vec3 seat, double level_db, double diffuseness) {
  EXPECT_NEAR(scene.field(seat).level_db, level_db, 1e-3);
  EXPECT_NEAR(scene.field(seat).diffuseness, diffuseness, 1e-3);
}

TEST(Field, DenseShellsGiveTheReferenceValues) {
  expect_field(scene_of("ring:360,radius=1"), {0.5}, 1.2494, 0.7413);
  expect_field(scene_of("ring:360,radius=1", {.source = SourceModel::line}), {0.5}, 0.3067, 1);
  expect_field(scene_of("ring:360,radius=1", {.source = SourceModel::tangent_line}), {0.5}, 0.625, 0.732);
  expect_field(scene_of("ring:360,radius=1", {.beta = -1.25}), {0.5}, 1.4369, 0.3272);
  expect_field(scene_of("sphere:4000,radius=1"), {0.5}, 0.4084, 1);
  expect_field(scene_of("ring:12", {.source = SourceModel::plane}), {3, 1}, 0, 1);
}

TEST(Field, EnergyFlowsAwayFromOneLoudspeaker) {
  const Field field = scene_of("ring:1,radius=4").field({2});
  EXPECT_NEAR(field.level_db, 20 * std::log10(2), 1e-9);
  expect_near(field.intensity, {-1, 0, 0}, 1e-12);
}

TEST(Field, LineSourcesIgnoreHeightAndElevatedOnesStayPoints) {
  const Scene scene = scene_of("7.1.4,radius=2", {.source = SourceModel::line});
  EXPECT_THAT(codes(scene.warnings()), Contains("stays_point_source"));
  expect_near(scene.arrivals({0, 0, 1})[2].direction, {1, 0, 0}, 1e-12);
  EXPECT_NEAR(scene.arrivals({0, 0, 1})[2].power, 0.5, 1e-12);
  EXPECT_NEAR(scene.arrivals({}).back().power, 2.0 / 4, 1e-12);  // r0 / r^2
}

TEST(Field, GainRulesArePowersOfTheDistance) {
  const auto front_gain = [](GainRule rule) {
    return scene_of("ellipse:8,axes=4x2", {.source = SourceModel::line, .gains = rule})
        .layout()
        .loudspeakers[0]
        .gain;
  };
  EXPECT_DOUBLE_EQ(front_gain(GainRule::unity), 1);
  EXPECT_DOUBLE_EQ(front_gain(GainRule::isotropic), 2);
  EXPECT_DOUBLE_EQ(front_gain(GainRule::ellipsoid), 4);
}

TEST(Field, TurningAndScalingTheSceneChangesNothing) {
  EXPECT_TRUE(rc::check([] {
    Layout layout = any_layout(false);
    const SceneSettings settings{.beta = any_between(-1, 2)};
    const Vec3 seat{any_between(-1, 1), any_between(-1, 1), any_between(-1, 1)};
    const Field before = Scene(layout, settings).field(seat);
    const double angle = any_between(-180, 180);
    for (auto& one : layout.loudspeakers) one.position_m = 3 * turned(one.position_m, angle);
    const Field after = Scene(layout, settings).field(3 * turned(seat, angle));
    RC_ASSERT(std::abs(after.level_db - before.level_db) < 1e-9);
    RC_ASSERT(norm(after.intensity - turned(before.intensity, angle)) < 1e-9);
  }));
}

TEST(Field, TheLibraryRefusesWhatItCannotCompute) {
  EXPECT_THAT(refusal([] { Scene{Layout{}}; }), HasSubstr("no loudspeakers"));
  EXPECT_THAT(refusal([] { Scene{Layout{.loudspeakers = {{.position_m = {NAN}}}}}; }), HasSubstr("nan"));
  EXPECT_THAT(refusal([] { Scene{Layout{.loudspeakers = {{.position_m = {1}, .gain = 0}}}}; }),
              HasSubstr("zero"));
  EXPECT_THAT(refusal([] { scene_of("ring:4", {.beta = NAN}); }), HasSubstr("beta"));
}

}  // namespace
}  // namespace dsfs::test
