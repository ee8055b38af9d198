#include "dsfs/audio.hpp"
#include "tests/audio_support.hpp"
#include "tests/stated_errors.hpp"

namespace dsfs::test {
namespace {

TEST(Room, FollowsSabineAndTheDirectivityFactor) {
  EXPECT_NEAR(critical_distance_m(200, 0.5), 0.057 * 20, 1e-12);
  EXPECT_NEAR(critical_distance_m(200, 0.5, 0.5), 0.057 * 20 * std::sqrt(3), 1e-12);
  // At the critical distance, half of the power is diffuse.
  const Scene scene = scene_of("ring:1,radius=4", {.critical_distance_m = 2});
  EXPECT_NEAR(scene.field({2}).diffuseness, 0.5, 1e-12);
  EXPECT_NEAR(scene.field({2}).level_db, power_to_db((0.25 + 0.25) / (0.0625 + 0.25)), 1e-12);
  EXPECT_TRUE(scene.warnings().empty());
  EXPECT_THAT(codes(scene_of("ring:4", {.source = SourceModel::line, .critical_distance_m = 2}).warnings()),
              Contains("room_approximate"));
}

TEST(Room, LoudspeakersAimAtTheOrigin) {
  const Scene cardioid = scene_of("ring:1,radius=4", {.directivity = 0.5});
  EXPECT_NEAR(cardioid.arrivals({})[0].power, 1.0 / 16, 1e-12);
  EXPECT_NEAR(cardioid.arrivals({4, 0, 2})[0].power, 0.25 / 4, 1e-12);
  EXPECT_NEAR(cardioid.arrivals({5})[0].power, 0, 1e-12);
  EXPECT_TRUE(std::isfinite(probe(cardioid, Listener(Head::sphere()), {5}).envelopment));
}

TEST(Room, ADeadOneIsTheFreeFieldAndALiveOneIsDiffuse) {
  const Listener listener(Head::kemar());
  const Seat free = probe(scene_of("5.1"), listener, {1, 2});
  const Seat dead =
      probe(scene_of("5.1", {.critical_distance_m = critical_distance_m(1e6, 1e-3)}), listener, {1, 2});
  EXPECT_NEAR(dead.ic, free.ic, 1e-3);
  EXPECT_NEAR(dead.ild_db, free.ild_db, 1e-3);
  const Seat live =
      probe(scene_of("5.1", {.critical_distance_m = critical_distance_m(1, 100)}), listener, {1, 2});
  EXPECT_NEAR(live.field.diffuseness, 1, 1e-4);
  EXPECT_NEAR(live.ic, probe(scene_of("sphere:1500"), Listener(listener.head(), {.yaw_deg = 0}), {}).ic,
              0.005);
  EXPECT_NEAR(live.ild_db, 0, 0.01);
}

TEST(Room, MapsAndSignalsAgreeWithTheProbe) {
  const ScratchFolder folder;
  const Scene scene = scene_of("ring:3,radius=3", {.directivity = 0.5, .critical_distance_m = 1.8});
  const Listener listener(Head::kemar(), {.yaw_deg = 20});
  const Vec3 seat_m{0.5, 1};
  const auto expect_heard = [&](const Seat& predicted, const RenderSettings& settings) {
    render_ears(scene, listener, seat_m, folder / "ears.wav", settings);
    const Analysis measured = analyze(folder / "ears.wav", {.listener = listener});
    // The docs state no error for a room, so this allows twice that of the free field.
    EXPECT_NEAR(measured.ic, predicted.ic, 2 * analysis_error.ic) << settings.signal_file;
    EXPECT_NEAR(measured.ild_db, predicted.ild_db, 2 * analysis_error.ild_db) << settings.signal_file;
  };
  const Seat seat = probe(scene, listener, seat_m);
  const auto noise = gaussian_noise(480000, 1);
  expect_heard(seat, {});
  expect_heard(seat, {.signal_file = write_audio(folder / "mono.wav", {noise})});
  const std::string feeds =
      write_audio(folder / "feeds.wav", {noise, noise, gaussian_noise(480000, 2, 0.02)});
  expect_heard(probe(FedScene(scene, feeds), listener, seat_m), {.signal_file = feeds});

  const MapPoint point =
      compute_map(scene, listener, {.grid_points = 2, .extent = Extent{{0.5, 1}, {1, 2}}}).points[0];
  EXPECT_NEAR(point.ic, seat.ic, map_error_at_ear_height.ic);
  EXPECT_NEAR(point.ild_db, std::abs(seat.ild_db), map_error_at_ear_height.ild_db);
  EXPECT_NEAR(point.envelopment, seat.envelopment, 1.5);
}

}  // namespace
}  // namespace dsfs::test
