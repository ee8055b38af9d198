#include <rapidcheck.h>

#include "binaural/map/causes.hpp"
#include "binaural/map/shares.hpp"
#include "dsfs/optimize.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

const Listener& sphere_listener() {
  static const Listener listener(Head::sphere());
  return listener;
}

Room any_room(double t60_s) {
  Room room{.volume_m3 = any_between(200, 9000)};
  room.t60_s.fill(t60_s);
  if (any_between(0, 1) < 0.6) {
    room.size_m = Vec3{any_between(17, 30), any_between(17, 30), 14};
    room.seat_m = Vec3{8.5, 8.5, 5};
  }
  return room;
}

/// A room with walls has air, which the direct sound passes too.
std::optional<Room> without_reflections(Room room) {
  if (!room.size_m) return std::nullopt;
  for (const char* name : {"floor", "ceiling", "walls"}) room.surfaces[name].absorption.fill(1);
  return room;
}

MapSettings few_seats() { return {.grid_points = 6, .audience_m = {{-2, -2}, {2, -2}, {2, 2}, {-2, 2}}}; }

TEST(Verdict, OneLoudspeakerOrOneSignalEnvelopsNoSeat) {
  EXPECT_TRUE(rc::check([] {
    Layout layout = any_layout(false);
    const double kind = any_between(0, 3);
    for (Loudspeaker& one : layout.loudspeakers) {
      one.aim = unit_vector(any_between(-180, 180), any_between(-90, 90));
      if (kind < 1) one.feed = "mono";
      if (kind > 2 && one.channel > 1) one.gain = 0;
    }
    if (kind >= 1 && kind <= 2) layout.loudspeakers.resize(1);
    const Scene scene(layout, {.room = any_room(any_between(0.8, 4))});
    const Map map = compute_map(scene, sphere_listener(), few_seats());
    RC_ASSERT(map.summary.enveloped_range.high == 0);
    RC_ASSERT(std::none_of(map.points.begin(), map.points.end(),
                           [](const MapPoint& point) { return point.enveloped; }));
    RC_ASSERT(!probe(scene, sphere_listener(), {0.3, -0.6}).enveloped);
  }));
}

TEST(Verdict, ALongerT60LeavesTheDirectEnvelopmentAndLowersTheDirectShare) {
  EXPECT_TRUE(rc::check([] {
    const Layout layout = any_layout(false);
    Room room = any_room(any_between(0.8, 1.5));
    const Map dry = compute_map(Scene(layout, {.room = room}), sphere_listener(), few_seats());
    room.t60_s.fill(any_between(1.6, 4));
    const Map wet = compute_map(Scene(layout, {.room = room}), sphere_listener(), few_seats());
    const Map free =
        compute_map(Scene(layout, {.room = without_reflections(room), .pattern = typical_directivity}),
                    sphere_listener(), dry.settings);
    for (std::size_t i = 0; i < dry.points.size(); ++i) {
      if (!dry.points[i].inside) continue;
      RC_ASSERT(wet.points[i].direct_envelopment <= dry.points[i].direct_envelopment);
      RC_ASSERT(wet.points[i].direct_share < dry.points[i].direct_share);
      RC_ASSERT(std::abs(dry.points[i].direct_envelopment - free.points[i].envelopment) < 0.01);
      RC_ASSERT(free.points[i].direct_envelopment == free.points[i].envelopment);
      RC_ASSERT(free.points[i].direct_share == 1);
    }
  }));
}

TEST(Verdict, EveryRangeHoldsItsShare) {
  EXPECT_TRUE(rc::check([] {
    SceneSettings settings{.room = any_room(any_between(0.8, 2))};
    if (any_between(0, 1) < 0.3) settings.playback = Playback{Playback::Kind::ambisonics, 2};
    const Scene scene = scene_of("ring:" + std::to_string(static_cast<int>(any_between(3, 14))), settings);
    const MapSummary summary = compute_map(scene, sphere_listener(), {.grid_points = 9}).summary;
    RC_ASSERT(summary.enveloped_fraction <= summary.sweet_fraction);
    RC_ASSERT(summary.enveloped_range.low <= summary.enveloped_fraction);
    RC_ASSERT(summary.enveloped_range.high >= summary.enveloped_fraction);
    RC_ASSERT(summary.sweet_range.low <= summary.sweet_fraction);
    RC_ASSERT(summary.sweet_range.high >= summary.sweet_fraction);
  }));
}

TEST(Verdict, ARangeIsTheShareAtMovedThresholds) {
  const Scene scene = scene_of("ring:8", {.critical_distance_m = 6});
  const auto sweet_at = [&](double ic, double ild_db) {
    return compute_map(scene, Listener(Head::sphere(), {.ic_jnd = ic, .ild_jnd_db = ild_db}),
                       {.grid_points = 21})
        .summary;
  };
  const ShareRange range = sweet_at(0.5, 1).sweet_range;
  EXPECT_NEAR(range.low, sweet_at(0.45, 0.75).sweet_fraction, 1e-9);
  EXPECT_NEAR(range.high, sweet_at(0.55, 1.25).sweet_fraction, 1e-9);
}

TEST(Verdict, TheDirectShareFollowsFromTheCriticalDistance) {
  // At the centre of a ring of 5 m, the direct power is 1 / 25 for each 1 / 100 of the room's.
  EXPECT_NEAR(probe(scene_of("ring:8", {.critical_distance_m = 10}), sphere_listener(), {}).direct_share, 0.8,
              1e-9);
}

TEST(Verdict, MapAndProbeAgreeOnTheDirectSound) {
  const Room room{.size_m = Vec3{12, 12, 5}, .t60_s = {0.8, 0.8, 0.8, 0.8, 0.8, 0.8}};
  for (const Playback& playback : {Playback{}, Playback{Playback::Kind::ambisonics, 3}}) {
    const Scene scene = scene_of("ring:12", {.room = room, .playback = playback});
    const Scene free = scene_of("ring:12", {.room = without_reflections(room), .playback = playback});
    const Map map =
        compute_map(scene, sphere_listener(), {.grid_points = 2, .extent = Extent{{-2.2, -0.4}, {0.7, 3.1}}});
    for (std::size_t i = 0; i < map.points.size(); ++i) {
      const Seat seat = probe(scene, sphere_listener(), map.position_m(i));
      EXPECT_NEAR(seat.direct_envelopment, probe(free, sphere_listener(), map.position_m(i)).envelopment,
                  1e-3);
      EXPECT_NEAR(map.points[i].direct_envelopment, seat.direct_envelopment, 1.5);
      EXPECT_NEAR(map.points[i].direct_share, seat.direct_share, 1e-6);
    }
  }
}

TEST(Verdict, OneSignalIsOverNineTenthsOfThePower) {
  // The largest eigenvalue is the summed power of the loudspeakers that share a feed.
  for (const int sharing : {17, 19}) {
    Layout layout = load_layout("ring:20");
    for (int l = 0; l < sharing; ++l) layout.loudspeakers[l].feed = "shared";
    EXPECT_EQ(ListeningSetup(Scene(layout), sphere_listener()).is_one_signal(), sharing > 18);
  }
}

TEST(Verdict, EachCauseIsFoundWhereItIsTheOnlyOne) {
  const auto share_of = [](Cause cause, const Scene& scene, const MapSettings& settings) {
    return find_causes(ListeningSetup(scene, sphere_listener()),
                       compute_map(scene, sphere_listener(), settings))
        .shares.at(static_cast<std::size_t>(cause));
  };
  Layout mono = load_layout("ring:12");
  for (Loudspeaker& one : mono.loudspeakers) one.feed = "mono";
  EXPECT_GT(share_of(Cause::few_signals, Scene(mono), few_seats()), 0.99);
  EXPECT_GT(share_of(Cause::few_directions, scene_of("stereo,radius=5"), few_seats()), 0.99);
  EXPECT_GT(share_of(Cause::room, scene_of("stereo,radius=5", {.critical_distance_m = 0.5}), few_seats()),
            0.99);
  EXPECT_GT(share_of(Cause::near_loudspeaker, scene_of("ring:48"), {.grid_points = 21}), 0.9);
}

TEST(Verdict, TheOptimiserEnvelopsMoreSeatsWithinItsGuards) {
  const Scene scene =
      scene_of("ellipse:16,axes=6x3.6,p=10,offset=11.25", {.beta = 0.5, .critical_distance_m = 9});
  const Optimization result = optimize_gains(
      scene, sphere_listener(), {.map = {.grid_points = 21}, .goal = OptimizeGoal::enveloped_area});
  EXPECT_GT(result.after.summary.enveloped_fraction, result.before.summary.enveloped_fraction + 0.1);
  EXPECT_GE(result.after.summary.sweet_fraction, result.before.summary.sweet_fraction);
  EXPECT_GT(result.after.summary.mean_direct_share, result.before.summary.mean_direct_share / 2);
}

}  // namespace
}  // namespace dsfs::test
