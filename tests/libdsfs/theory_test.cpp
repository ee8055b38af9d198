#include "dsfs/theory.hpp"

#include <gsl/gsl_sf_legendre.h>
#include <rapidcheck.h>

#include "apps/study/paper/scenes.hpp"
#include "libdsfs/theory/shell.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

using namespace app::paper;

void expect_field(const Field& field, double level_db, double diffuseness, double tolerance = 1e-3) {
  EXPECT_NEAR(field.level_db, level_db, tolerance);
  EXPECT_NEAR(field.diffuseness, diffuseness, tolerance);
}

/// The defining integrals over the polar angle, by the midpoint rule.
Field integrate_shell(int dimensions, double beta, double x) {
  constexpr int count = 6000;
  double weights = 0;
  double energy = 0;
  double intensity = 0;
  for (int i = 0; i < count; ++i) {
    const double angle = pi * (i + 0.5) / count;
    const double weight = dimensions == 3 ? std::sin(angle) : 1;
    const double r = std::hypot(std::cos(angle) - x, std::sin(angle));
    weights += weight;
    energy += weight * std::pow(r, -2 * beta);
    intensity += weight * std::pow(r, -2 * beta) * (x - std::cos(angle)) / r;
  }
  return {power_to_db(energy / weights), 1 - std::abs(intensity / energy), {intensity / energy}};
}

TEST(Shell, ClosedFormsGiveTheReferenceTable) {
  const std::array<double, 5> rows[] = {
      {2, 0, .5, 0, .7413},        {2, .25, .5, .075, .8672},     {2, .5, .5, .3067, 1},
      {2, 1, .5, 1.2494, .7413},   {2, -1.25, .5, 1.4369, .3272}, {2, 1, -.8, 4.4370, .5559},
      {3, 0, .5, 0, .6667},        {3, .5, .5, 0, .8240},         {3, 1, .5, .4084, 1},
      {3, 1.25, .5, .7753, .9107}, {3, 1, -.8, 1.3775, 1}};
  for (const auto& [dimensions, beta, x, level_db, psi] : rows)
    expect_field(shell_field(static_cast<int>(dimensions), beta, x), level_db, psi);
}

TEST(Shell, ClosedFormsSeriesAndSumsAgreeAtWholeAndHalfExponents) {
  for (const int dimensions : {2, 3}) {
    for (int halves = -10; halves <= 10; ++halves) {
      for (const double x : {0.0, -0.2, 0.45, 0.8, 0.83, -0.95}) {
        SCOPED_TRACE(testing::Message() << dimensions << " " << halves / 2.0 << " " << x);
        const Field sum = integrate_shell(dimensions, halves / 2.0, x);
        expect_field(shell_field(dimensions, halves / 2.0, x), sum.level_db, sum.diffuseness);
        expect_near(shell_field(dimensions, halves / 2.0, x).intensity, sum.intensity, 1e-3);
        expect_field(ShellSeries(dimensions, halves / 2.0, 800).at(x), sum.level_db, sum.diffuseness);
      }
    }
  }
}

TEST(Shell, ADenseRingFollowsTheClosedFormForAnyExponent) {
  EXPECT_TRUE(rc::check([] {
    const double beta = any_between(-5, 5);
    const double x = any_between(-0.95, 0.95);
    const Field sum = scene_of("ring:720,radius=1", {.beta = beta}).field({x});
    RC_ASSERT(std::abs(shell_field(2, beta, x).level_db - sum.level_db) < 1e-5);
    RC_ASSERT(norm(shell_field(2, beta, x).intensity - sum.intensity) < 1e-5);
  }));
}

TEST(Shell, APairOfPlanesIsTwoOpposedSources) {
  expect_field(shell_field(1, 0, 0.7), 0, 1);
  expect_field(shell_field(1, 0.5, 0.5), power_to_db(4.0 / 3), 0.5);
  const Field pair = scene_of("ring:2,radius=1").field({0.6});
  expect_field(shell_field(1, 1, 0.6), pair.level_db, pair.diffuseness);
  expect_field(ShellSeries(1, 1, 200).at(0.6), pair.level_db, pair.diffuseness);
}

TEST(Shell, TheIdealExponentCancelsEveryTermOfTheIntensity) {
  for (const auto& [dimensions, beta] : {std::pair{1, 0.0}, {2, 0.5}, {3, 1.0}}) {
    EXPECT_EQ(ideal_beta(dimensions), beta);
    EXPECT_THAT(ShellSeries(dimensions, beta, 20).intensity, testing::Each(0.0));
  }
  EXPECT_THAT(refusal([] { shell_field(2, 1, 1); }), HasSubstr("inside the shell"));
  EXPECT_THAT(refusal([] { shell_field(2, 1, NAN); }), HasSubstr("inside the shell"));
}

TEST(Designs, CancelTheHarmonicsWithFewPoints) {
  const std::map<int, std::size_t> most{{3, 6}, {5, 12}, {7, 24}, {9, 50}, {11, 72}};
  for (int t = 1; t <= 21; ++t) {
    const auto points = load_layout("tdesign:" + std::to_string(t) + ",radius=1").loudspeakers;
    EXPECT_LE(points.size(), most.contains(t) ? most.at(t) : 240);
    // By the addition theorem, this is the summed square of the harmonics of degree n.
    for (int n = 1; n <= t; ++n) {
      double sum = 0;
      for (const auto& a : points) {
        for (const auto& b : points)
          sum += gsl_sf_legendre_Pl(n, std::clamp(dot(a.position_m, b.position_m), -1.0, 1.0));
      }
      EXPECT_NEAR(sum, 0, 1e-9) << t << " " << n;
    }
  }
}

TEST(Designs, RadiiMatchTheReference) {
  const auto summary = [](const std::string& preset, SourceModel source = SourceModel::point) {
    return field_map(unit_scene(preset, source)).summary;
  };
  for (const auto& [preset, radius] :
       {std::pair{"ring:4", .472}, {"ring:6", .644}, {"ring:8", .734}, {"ring:12", .828}})
    EXPECT_NEAR(summary(preset, SourceModel::line).diffuse_radius_m, radius, 0.02);
  for (const auto& [preset, radius] :
       {std::pair{"tdesign:3", .35}, {"tdesign:5", .53}, {"tdesign:7", .66}, {"tdesign:11", .81}})
    EXPECT_NEAR(summary(preset).diffuse_radius_m, radius, 0.05);
  EXPECT_NEAR(summary("ring:200").diffuse_radius_m, 0.2, 0.02);
  EXPECT_NEAR(summary("ring:200").level_radius_m, 0.45, 0.02);
  EXPECT_NEAR(summary("ring:200", SourceModel::line).level_radius_m, 0.79, 0.02);
  EXPECT_NEAR(summary("sphere:480").level_radius_m, 0.72, 0.02);
}

TEST(Hemisphere, EnergyFlowsDownwards) {
  const Scene dome = unit_scene("hemisphere:4000");
  expect_near(dome.field({}).intensity, {0, 0, -0.5}, 1e-3);
  EXPECT_NEAR(dome.field({0.5}).diffuseness, 0.494, 2e-3);
  EXPECT_NEAR(dome.field({0.8}).diffuseness, 0.479, 2e-3);
  EXPECT_NEAR(dome.field({0, 0, 0.5}).diffuseness, 0.738, 2e-3);
}

TEST(Gains, RulesReachTheReferenceDiffuseness) {
  const std::map<Shape, std::array<double, 4>> least{{Shape::ellipse, {.854, .929, 1, 1}},
                                                     {Shape::rectangle, {.757, .832, .876, .996}},
                                                     {Shape::ellipsoid, {.72, .908, .998, .998}},
                                                     {Shape::cuboid, {.65, .817, .862, .944}}};
  for (const auto& [shape, values] : least) {
    for (std::size_t rule = 0; rule < values.size(); ++rule) {
      EXPECT_NEAR(least_diffuseness(shape_scene(shape, gain_rules.at(rule))), values.at(rule), 0.02);
      EXPECT_THAT(shape_scene(shape, gain_rules.at(rule)).warnings(), testing::IsEmpty());
    }
  }
}

TEST(Gains, ModeMatchingGivesUsableGainsForAnyLayout) {
  EXPECT_TRUE(rc::check([](bool flat) {
    const Scene scene(any_layout(flat), {.gains = GainRule::mode_match});
    for (const Loudspeaker& one : scene.layout().loudspeakers) RC_ASSERT(one.gain >= 0 && one.gain <= 1);
    RC_ASSERT(scene.field({}).diffuseness > 0.89 ||
              testing::Value(codes(scene.warnings()), Contains("mode_match_failed")));
  }));
}

TEST(Gains, ModeMatchingBalancesASparseLayoutOrSaysWhyNot) {
  const SceneSettings settings{.source = SourceModel::line, .gains = GainRule::mode_match};
  EXPECT_GT(scene_of("5.1", settings).field({}).diffuseness, 0.95);
  EXPECT_THAT(codes(scene_of("stereo", settings).warnings()), Contains("mode_match_failed"));
  EXPECT_THAT(codes(scene_of("ring:1", settings).warnings()), Contains("mode_match_failed"));
}

TEST(Isotropy, FollowsTheRatioOfTheAxes) {
  const auto anisotropy_db = [](const std::string& preset, const SceneSettings& settings = {},
                                Vec3 seat = {}) {
    return isotropy(scene_of(preset, settings), seat).anisotropy_db.value_or(NAN);
  };
  EXPECT_NEAR(anisotropy_db("ellipse:100,axes=3x2", {.source = SourceModel::line}), power_to_db(1.5), 0.01);
  EXPECT_NEAR(anisotropy_db("ellipsoid:2500,axes=6x4x3", {.gains = GainRule::ellipsoid}), power_to_db(2),
              0.1);
  EXPECT_NEAR(anisotropy_db("tdesign:5"), 0, 1e-6);
  // In a ring of line sources, power per angle is 1 / cos of the angle to the wall's normal: sin = x / R at
  // most.
  EXPECT_NEAR(anisotropy_db("ring:720,radius=1", {.source = SourceModel::line}, {0.6}), -power_to_db(0.8),
              0.01);
  EXPECT_FALSE(isotropy(scene_of("stereo"), {}).anisotropy_db);
}

TEST(Wfs, StationaryPhaseAndFullWaveGiveTheReferenceTable) {
  const std::map<double, std::array<double, 6>> rows{{1, {.177, .8995, .757, .7957, 1.938, .6842}},
                                                     {2, {.122, .8989, .526, .7902, 1.372, .6628}},
                                                     {4, {.103, .8986, .450, .7884, 1.200, .6562}},
                                                     {HUGE_VAL, {.090, .8985, .395, .7870, 1.076, .6515}}};
  const std::vector xs{0.2, 0.4, 0.6};
  for (const auto& [m, values] : rows) {
    const auto sums = wfs_full_wave_fields({m}, 2000, 300 * 343 / (2 * pi), xs);
    const Scene scene = scene_of("ring:360,radius=3", {.wfs = Wfs{m}});
    for (std::size_t i = 0; i < xs.size(); ++i) {
      expect_field(wfs_field({m}, xs[i]), values.at(2 * i), values.at(2 * i + 1));
      expect_field(scene.field({0, 3 * xs[i]}), values.at(2 * i), values.at(2 * i + 1));
      expect_field(sums[i], values.at(2 * i), values.at(2 * i + 1), 0.01);
    }
  }
}

TEST(Wfs, FocusedSourcesGiveTheReferenceValues) {
  expect_field(wfs_field({1, true}, 0.6), 0.999, 0.6472);
  EXPECT_NEAR(wfs_field({0.5, true}, 0.4).diffuseness, 0.80, 0.005);
  EXPECT_NEAR(wfs_field({0.5, true}, 0.6).diffuseness, 0.21, 0.005);
  EXPECT_NEAR(wfs_full_wave_fields({1, true}, 2000, 16377, {0.6})[0].diffuseness, 0.6472, 0.02);
  EXPECT_NEAR(wfs_full_wave_fields({0.5, true}, 2000, 16377, {0.4})[0].diffuseness, 0.80, 0.02);
}

TEST(Wfs, IsFiniteEverywhere) {
  EXPECT_TRUE(rc::check([](bool focused) {
    const double m = any_between(focused ? 0.05 : 1, 3);
    const Scene scene = scene_of("ring:16,radius=1", {.wfs = Wfs{m, focused}});
    for (const Vec3 seat : {Vec3{m}, Vec3{1}, Vec3{any_between(-2, 2), any_between(-2, 2)}})
      RC_ASSERT(std::isfinite(scene.field(seat).level_db + scene.field(seat).diffuseness));
  }));
}

}  // namespace
}  // namespace dsfs::test
