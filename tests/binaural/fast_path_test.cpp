#include <rapidcheck.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numeric>
#include <span>
#include <tuple>

#include "binaural/dsp/bins.hpp"
#include "binaural/fast/kernel.hpp"
#include "binaural/feeds/listening_setup.hpp"
#include "binaural/map/grid.hpp"
#include "libdsfs/layout/presets.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

/// The largest differences between a small map and probe(), on every SIMD target.
struct Gap {
  double ic = 0;
  double ild_db = 0;

  void widen(const Scene& scene, const Listener& listener, const MapSettings& settings) {
    std::vector<Seat> seats;
    for (const std::string& target : simd_targets()) {
      use_simd_target(target);
      const Map map = compute_map(scene, listener, settings);
      for (std::size_t i = 0; i < map.points.size(); ++i) {
        if (seats.size() == i) seats.push_back(probe(scene, listener, map.position_m(i)));
        ic = std::max(ic, std::abs(map.points[i].ic - seats[i].ic));
        ild_db = std::max(ild_db, std::abs(map.points[i].ild_db - std::abs(seats[i].ild_db)));
        EXPECT_TRUE(std::isfinite(map.points[i].ic + map.points[i].ild_db)) << target;
        EXPECT_NEAR(map.points[i].diffuseness, seats[i].field.diffuseness, 1e-6) << target;
      }
    }
    use_simd_target("");
  }
};

void check_random_scenes(const Listener& listener, bool flat) {
  Gap gap;
  EXPECT_TRUE(rc::check([&] {
    const Scene scene(any_layout(flat), {.beta = any_between(0, 1.2)});
    const Vec2 corner{any_between(-4, 0), any_between(-4, 0)};
    gap.widen(scene, listener, {.grid_points = 2, .extent = Extent{corner, {corner.x + 4, corner.y + 4}}});
  }));
  std::cout << "largest gap: " << gap.ic << " (IC), " << gap.ild_db << " dB\n";
  EXPECT_LT(gap.ic, 0.02);
  EXPECT_LT(gap.ild_db, 0.1);
}

TEST(FastPath, MatchesThePlainPathOnTheHorizon) { check_random_scenes(Listener(Head::kemar()), true); }
TEST(FastPath, MatchesThePlainPathInThreeDimensions) { check_random_scenes(Listener(Head::kemar()), false); }

TEST(FastPath, MatchesThePlainPathForATiltedKu100) {
  SKIP_WITHOUT_SHARED();
  check_random_scenes(Listener(shared_head("ku100_L2702"), {.yaw_deg = 17, .pitch_deg = 20, .roll_deg = -12}),
                      false);
}

TEST(FastPath, MatchesThePlainPathForOtherBands) {
  const Head head = Head::kemar();
  for (const auto& [low_hz, high_hz] :
       {std::pair{50, 20000}, {400, 6000}, {1990, 9000}, {2000, 4000}, {500, 510}}) {
    SCOPED_TRACE(low_hz);
    check_random_scenes(Listener(head, {.yaw_deg = 5, .low_hz = 1.0 * low_hz, .high_hz = 1.0 * high_hz}),
                        true);
  }
}

TEST(FastPath, MatchesThePlainPathForOneAndForManyLoudspeakers) {
  const Listener listener(Head::kemar(), {.yaw_deg = 0});
  Gap gap;
  for (const auto* layout : {"ring:1,offset=2.5", "ring:2000", "hemisphere:300"})
    gap.widen(scene_of(layout), listener, {.grid_points = 4});
  EXPECT_LT(gap.ic, 0.02);
  EXPECT_LT(gap.ild_db, 0.1);
}

// A lone wave shows each row's own error, which several waves would average out.
TEST(FastPath, MatchesThePlainPathForOneRaisedLoudspeaker) {
  Gap gap;
  gap.widen(Scene(layout_from_positions(std::vector<Vec3>{{0.3, 0.2, 1.5}})),
            Listener(Head::kemar(), {.yaw_deg = 0}), {.grid_points = 12, .extent = Extent{{-3, -3}, {3, 3}}});
  std::cout << "largest gap: " << gap.ic << " (IC), " << gap.ild_db << " dB\n";
  EXPECT_LT(gap.ic, 0.02);
  EXPECT_LT(gap.ild_db, 0.1);
}

TEST(FastPath, PoolingManyLoudspeakersKeepsTheCues) {
  const Listener listener(Head::kemar());
  Gap gap;
  for (const auto* layout : {"sphere:200", "hemisphere:300", "ellipsoid:900,axes=6x4x3,p=10"}) {
    gap.widen(scene_of(layout), listener,
              {.grid_points = 3, .extent = Extent{{-2, -1}, {4.5, 3}}, .height_m = 0.3});
    gap.widen(scene_of(layout), listener, {.grid_points = 2, .extent = Extent{{6.5, 1}, {30, 9}}});
  }
  std::cout << "largest gap: " << gap.ic << " (IC), " << gap.ild_db << " dB\n";
  EXPECT_LT(gap.ic, 0.02);
  EXPECT_LT(gap.ild_db, 0.1);
}

TEST(FastPath, MatchesThePlainPathInBoxes) {
  const Listener listener(Head::kemar(), {.yaw_deg = 10, .turn_deg = 40});
  Gap gap;
  EXPECT_TRUE(rc::check([&] {
    SceneSettings settings{.room = Room{.size_m = Vec3{17, 18, 14}, .seat_m = Vec3{8.2, 9, 5}},
                           .aim_elevation_deg = any_between(-20, 50)};
    settings.room->t60_s.fill(any_between(0.3, 1.5));
    if (any_between(0, 1) < 0.5)
      settings.pattern = {.kind = Directivity::Kind::coverage, .horizontal_deg = 90, .vertical_deg = 60};
    if (any_between(0, 1) < 0.3)
      std::tie(settings.source, settings.column_length_m) = std::pair(SourceModel::column, 2);
    const Vec2 corner{any_between(-7, 0), any_between(-7, 0)};
    gap.widen(Scene(any_layout(any_between(0, 1) < 0.5), settings), listener,
              {.grid_points = 2, .extent = Extent{corner, {corner.x + 6, corner.y + 6}}});
  }));
  std::cout << "largest gap: " << gap.ic << " (IC), " << gap.ild_db << " dB\n";
  EXPECT_LT(gap.ic, 0.02);
  EXPECT_LT(gap.ild_db, 0.1);
}

// A map of 8 by 8 points is one square, whose room sound is blended. A seat alone gets its own.
TEST(FastPath, BlendingTheRoomsSoundKeepsTheSeatsValues) {
  const Listener listener(Head::kemar(), {.turn_deg = 40, .face_m = Vec2{9, 0}});
  int blended = 0;
  for (const bool shares_feeds : {false, true}) {
    SceneSettings settings{
        .room = Room{.plan_m = {{-6, -5}, {7, -5}, {7, 5}, {0, 5}, {0, 9}, {-6, 9}}, .height_m = 5}};
    settings.room->t60_s.fill(0.7);
    if (shares_feeds) settings.playback = Playback{.kind = Playback::Kind::ambisonics, .order = 2};
    const ListeningSetup setup(scene_of("ring:7,radius=4.5", settings), listener);
    EXPECT_TRUE(rc::check([&] {
      const Vec2 corner{any_between(-6, 6), any_between(-5, 8)};
      const double side_m = any_between(0.1, 1.1);
      const Map map = compute_map(
          setup, {.grid_points = 8, .extent = Extent{corner, {corner.x + side_m, corner.y + side_m}}});
      for (std::size_t i = 0; i < map.points.size(); i += 3) {
        MapPoint own;
        setup.evaluator()(std::array{map.position_m(i)}, std::span(&own, 1));
        blended += own.level_db != map.points[i].level_db ? 1 : 0;
        EXPECT_NEAR(map.points[i].ic, own.ic, 0.01) << corner.x << " " << corner.y << " " << side_m;
        EXPECT_NEAR(map.points[i].ild_db, own.ild_db, 0.1) << corner.x << " " << corner.y << " " << side_m;
        EXPECT_NEAR(map.points[i].level_db, own.level_db, 0.1)
            << corner.x << " " << corner.y << " " << side_m;
        EXPECT_NEAR(map.points[i].diffuseness, own.diffuseness, 0.01)
            << corner.x << " " << corner.y << " " << side_m;
      }
    }));
  }
  EXPECT_GT(blended, 0);
}

TEST(FastPath, MatchesThePlainPathForCoherentFeeds) {
  const Listener listener(Head::kemar(), {.yaw_deg = -15, .face_m = Vec2{4, 1}});
  Gap gap;
  EXPECT_TRUE(rc::check([&] {
    SceneSettings settings{.playback = Playback{.kind = Playback::Kind::ambisonics,
                                                .order = static_cast<int>(any_between(1, 4))},
                           .aligned_delays = any_between(0, 1) < 0.7};
    if (any_between(0, 1) < 0.3) settings.room = {.volume_m3 = 5000, .t60_s = {1, 0.8, 0.7, 0.6, 0.5, 0.4}};
    const Vec2 corner{any_between(-0.3, 0.3), any_between(-0.3, 0.3)};
    gap.widen(Scene(any_layout(any_between(0, 1) < 0.5), settings), listener,
              {.grid_points = 2, .extent = Extent{corner, {1, 1.5}}});
  }));
  std::cout << "largest gap: " << gap.ic << " (IC), " << gap.ild_db << " dB\n";
  EXPECT_LT(gap.ic, 0.03);
  EXPECT_LT(gap.ild_db, 0.2);
}

TEST(FastPath, LoopsOverBinsMatchTheirFormulasOnEveryTarget) {
  std::vector<Complex> a(bin_count);
  std::vector<Complex> b(bin_count);
  std::vector<float> ramp(96);
  for (int k = 0; k < bin_count; ++k) {
    a[k] = std::polar(1.0F, 0.01F * k);
    b[k] = std::polar(3.0F, 0.01F * k);
  }
  std::iota(ramp.begin(), ramp.end(), 1.0F);
  for (const std::string& target : simd_targets()) {
    use_simd_target(target);
    std::vector<Complex> out(bin_count);
    blend_bins(std::array{WeightedBins{a.data(), 0.5}, WeightedBins{b.data(), 0.5}}, 0.013, out);
    for (int k = 0; k < bin_count; ++k)
      ASSERT_LT(std::abs(out[k] - Complex(std::polar(std::sqrt(5.0), (0.01 - 2 * pi * 0.013) * k))), 1e-4)
          << target << k;
    // One lag: 35 bins weighted by 1, whose cosine is 2 and whose sine is 3.
    Projection band{.weights = std::vector<float>(35, 1), .half_lags = 1, .envelope = true, .samples_at = 2};
    for (int k = 0; k < 35; ++k) band.waves.insert(band.waves.end(), {2, 3, 0, 0, 0, 0, 0, 0});
    std::vector<float> row(6);
    project_bands(std::span(&band, 1), {&ramp[2], &ramp[3], &ramp[0], &ramp[1]}, row.data());
    const float real = 35 * 18;  // The sum of 1 to 35.
    const float imaginary = real + 35;
    EXPECT_THAT(
        row, testing::ElementsAre(real + 70, real + 105, 2 * real + 3 * imaginary, 2 * imaginary - 3 * real,
                                  2 * real - 3 * imaginary, 2 * imaginary + 3 * real));
  }
  use_simd_target("");
}

TEST(FastPath, GivesTheSameBitsWithAnyNumberOfThreads) {
  const Scene scene = scene_of("5.1,radius=3");
  const Map one = compute_map(scene, Listener(Head::kemar()), {.grid_points = 37, .threads = 1});
  const Map many = compute_map(scene, Listener(Head::kemar()), {.grid_points = 37, .threads = 8});
  for (std::size_t i = 0; i < one.points.size(); ++i) {
    ASSERT_EQ(one.points[i].ic, many.points[i].ic);
    ASSERT_EQ(one.points[i].ild_db, many.points[i].ild_db);
  }
  EXPECT_EQ(one.summary.diffuse_area_m2, many.summary.diffuse_area_m2);
}

}  // namespace
}  // namespace dsfs::test
