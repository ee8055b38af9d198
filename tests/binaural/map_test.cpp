#include "binaural/map/areas.hpp"
#include "binaural/map/causes.hpp"
#include "binaural/map/grid.hpp"
#include "libdsfs/layout/presets.hpp"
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

/// A square of seats around `middle_m`.
AudienceBlock square_block(const std::string& name, Vec3 middle_m, double side_m) {
  AudienceBlock block{.name = name};
  for (const Vec3& corner : {Vec3{-1, -1, 0}, Vec3{1, -1, 0}, Vec3{1, 1, 0}, Vec3{-1, 1, 0}})
    block.corners_m.push_back(middle_m + side_m / 2 * corner);
  return block;
}

std::vector<std::string> messages_with_code(const Warnings& warnings, const std::string& code) {
  std::vector<std::string> messages;
  for (const Warning& warning : warnings) {
    if (warning.code == code) messages.push_back(warning.message);
  }
  return messages;
}

// The plain path is the reference. Loudspeakers on one side alone give an ILD that no listening test had.
TEST(Map, WarnsOfAnIldBeyondTheListeningTestsAsProbeDoes) {
  const Listener listener(Head::kemar(), {.yaw_deg = 0});
  const Layout independent = layout_from_positions({5 * unit_vector(70), 5 * unit_vector(100)});
  Layout coherent = independent;
  for (Loudspeaker& one : coherent.loudspeakers) one.feed = "mono";
  const auto said = [](const Warnings& warnings) {
    return messages_with_code(warnings, "envelopment_extrapolated");
  };
  const std::string ild_reason = "the ILD is larger than in any test";
  const auto of_ild = HasSubstr(ild_reason);

  for (const Layout& layout : {independent, coherent}) {
    // A faint room leaves the whole sound's ILD large too, and a loud one only that of the direct sound.
    for (const std::optional<double> critical_distance_m :
         std::vector<std::optional<double>>{std::nullopt, 500, 1}) {
      const Scene scene(layout, {.critical_distance_m = critical_distance_m});
      const Map map = compute_map(
          scene, listener,
          {.grid_points = 9, .extent = Extent{{-0.1, -0.1}, {0.1, 0.1}}, .audience_m = circle_polygon(0.1)});
      const std::vector<std::string> at_seat = said(probe(scene, listener, {}).warnings);
      EXPECT_THAT(at_seat, Contains(of_ild));
      std::vector<std::string> expected = at_seat;
      for (std::string& message : expected) {
        const std::size_t place = message.find(ild_reason);
        if (place != std::string::npos)
          message.insert(place + ild_reason.size(), " at about 100 % of the audience");
      }
      EXPECT_EQ(said(map.warnings), expected);
    }
  }
  EXPECT_THAT(said(compute_map(scene_of("ring:12"), listener, {.grid_points = 9}).warnings),
              Not(Contains(of_ild)));
}

TEST(Map, SaysAtHowMuchOfTheAudienceTheIldIsBeyondTheTests) {
  // The first block faces both loudspeakers from afar. The second has them on its left, and a fifth of the
  // area.
  const Scene scene(layout_from_positions({Vec3{-0.5, 5, 0}, Vec3{1.5, 5, 0}}), {});
  const Map map =
      compute_map(scene, Listener(Head::kemar(), {.yaw_deg = 0}),
                  {.grid_points = 21,
                   .blocks = {square_block("facing", {-20, 5, 0}, 1), square_block("beside", {}, 0.5)}});
  EXPECT_THAT(
      messages_with_code(map.warnings, "envelopment_extrapolated"),
      testing::ElementsAre(HasSubstr("the ILD is larger than in any test at about 20 % of the audience")));
  EXPECT_THAT(messages_with_code(map.blocks[0].warnings, "envelopment_extrapolated"),
              Not(Contains(HasSubstr("the ILD"))));
}

TEST(Map, SaysEachBlocksReasonsOnceInAnyOrder) {
  // The balcony looks down on the ring, and from the terrace all of it lies in one direction.
  const Scene scene = scene_of("ring:8,radius=3");
  const Listener listener(Head::kemar());
  std::vector<AudienceBlock> blocks{square_block("balcony", {0, 0, 4}, 2),
                                    square_block("gallery", {0, 0, 6}, 2),
                                    square_block("terrace", {12, 0, 0}, 2)};
  const auto by_name = [](const AudienceBlock& a, const AudienceBlock& b) { return a.name < b.name; };
  const Map first = compute_map(scene, listener, {.grid_points = 21, .blocks = blocks});
  const auto reasons = messages_with_code(first.warnings, "envelopment_extrapolated");
  EXPECT_THAT(reasons,
              testing::ElementsAre(testing::AllOf(HasSubstr("from below"), HasSubstr("fewer directions"))));
  // KEMAR ends 40 degrees below the horizon. The higher block lies furthest beyond that.
  const auto gaps = messages_with_code(first.warnings, "hrtf_coverage");
  EXPECT_EQ(gaps.size(), 1);
  EXPECT_EQ(gaps, messages_with_code(first.blocks[1].warnings, "hrtf_coverage"));

  while (std::next_permutation(blocks.begin(), blocks.end(), by_name)) {
    const Map other = compute_map(scene, listener, {.grid_points = 21, .blocks = blocks});
    EXPECT_EQ(messages_with_code(other.warnings, "envelopment_extrapolated"), reasons);
    EXPECT_EQ(messages_with_code(other.warnings, "hrtf_coverage"), gaps);
  }
}

TEST(Map, TheCausesOfAllBlocksCountByTheirAreas) {
  // No seat of these blocks is enveloped. Two lie just before a loudspeaker, and one far outside the ring.
  const ListeningSetup setup(scene_of("ring:12,radius=10"), Listener(Head::sphere()));
  const auto before = [&](std::size_t l) { return 0.85 * setup.scene().layout().loudspeakers[l].position_m; };
  std::vector<AudienceBlock> blocks{square_block("small", before(0), 1),
                                    square_block("larger", before(3), 1.5),
                                    square_block("outside", {-30, 0, 0}, 2)};
  const auto find = [&] {
    return find_causes(setup, compute_map(setup, {.grid_points = 81, .blocks = blocks}));
  };
  const Causes causes = find();
  const double near_m2 = square(1.0) + square(1.5);
  const double outside_m2 = square(2.0);
  EXPECT_NEAR(causes.shares.at(static_cast<std::size_t>(Cause::near_loudspeaker)),
              near_m2 / (near_m2 + outside_m2), 1e-6);
  EXPECT_NEAR(causes.shares.at(static_cast<std::size_t>(Cause::few_directions)),
              outside_m2 / (near_m2 + outside_m2), 1e-6);
  EXPECT_EQ(causes.leading, 3);
  EXPECT_NEAR(causes.leading_share, square(1.5) / near_m2, 1e-6);

  std::reverse(blocks.begin(), blocks.end());
  const Causes reversed = find();
  EXPECT_EQ(reversed.shares, causes.shares);
  EXPECT_EQ(reversed.leading, causes.leading);
  EXPECT_EQ(reversed.leading_share, causes.leading_share);
}

}  // namespace
}  // namespace dsfs::test
