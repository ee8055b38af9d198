#include "binaural/feeds/density.hpp"

#include <rapidcheck.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "binaural/feeds/fed_model.hpp"
#include "binaural/feeds/listening_setup.hpp"
#include "binaural/map/causes.hpp"
#include "tests/audio_support.hpp"

namespace dsfs::test {
namespace {

/// A low rate keeps the tests quick. The density does not depend on it.
constexpr int density_rate_hz = 8000;

std::size_t frames_in(double seconds, int rate_hz = density_rate_hz) {
  return std::lround(seconds * rate_hz);
}

Channels silent_feeds(std::size_t count, double seconds, int rate_hz = density_rate_hz) {
  return {count, std::vector<float>(frames_in(seconds, rate_hz))};
}

Channels steady_feeds(unsigned count, double seconds) {
  Channels feeds;
  for (unsigned l = 0; l < count; ++l) feeds.push_back(gaussian_noise(frames_in(seconds), l + 1));
  return feeds;
}

/// Equal pips of 1 kHz and 2 ms at even intervals, each on a feed that is chosen by chance.
Channels pips(std::size_t count, double per_s, double seconds, unsigned seed, int rate_hz = density_rate_hz) {
  Channels feeds = silent_feeds(count, seconds, rate_hz);
  std::mt19937 random(seed);
  const std::size_t length = frames_in(0.002, rate_hz);
  for (int pip = 0; pip < static_cast<int>(per_s * seconds); ++pip) {
    std::vector<float>& feed = feeds[random() % count];
    const std::size_t start = frames_in(pip / per_s, rate_hz);
    for (std::size_t i = 0; i < length; ++i) {
      const double part = static_cast<double>(i) / static_cast<double>(length);
      feed[start + i] = static_cast<float>(0.5 * square(std::sin(pi * part)) * std::sin(4 * pi * part));
    }
  }
  return feeds;
}

/// One noise, with a gain for each feed and time.
Channels one_noise(int count, double seconds, const std::function<double(int, double)>& gain_at) {
  const std::vector<float> noise = gaussian_noise(frames_in(seconds), 7);
  Channels feeds(count, noise);
  for (int l = 0; l < count; ++l) {
    for (std::size_t i = 0; i < noise.size(); ++i)
      feeds[l][i] *= static_cast<float>(gain_at(l, static_cast<double>(i) / density_rate_hz));
  }
  return feeds;
}

class Density : public testing::Test {
 protected:
  [[nodiscard]] FedScene played(const Scene& scene, const Channels& feeds, const Passage& passage = {},
                                int rate_hz = density_rate_hz) const {
    return {scene, write_audio(folder_ / "feeds.wav", feeds, rate_hz), {.passage = passage}};
  }
  [[nodiscard]] double measured(const Channels& feeds, const Passage& passage = {},
                                int rate_hz = density_rate_hz) const {
    const Scene ring = scene_of("ring:" + std::to_string(feeds.size()));
    return played(ring, feeds, passage, rate_hz).scene().settings().events_per_s.value_or(0);
  }

  ScratchFolder folder_;
  /// Its bands lie within the low rate.
  Listener listener_{Head::sphere(), {.high_hz = 3500}};
};

// Over 40 s, chance leaves about 10 % rms.
TEST_F(Density, OfEqualEventsIsTheirRate) {
  for (const std::size_t count : {3, 8}) {
    for (const double per_s : {10, 50, 200})
      EXPECT_NEAR(measured(pips(count, per_s, 40, 1)) / per_s, 1, 0.25) << count << " feeds, " << per_s;
  }
}

TEST_F(Density, DoesNotDependOnLevelRateSilenceOrOrder) {
  EXPECT_TRUE(rc::check([&] {
    const double per_s = any_between(5, 100);
    const auto seed = static_cast<unsigned>(any_between(0, 1000));
    Layout layout = any_layout(false);
    const Channels feeds = pips(layout.loudspeakers.size(), per_s, 2.5, seed);
    const auto density_of = [&](const Channels& some, int rate_hz) {
      return played(Scene(layout), some, {}, rate_hz).scene().settings().events_per_s.value_or(0);
    };
    const double plain = density_of(feeds, density_rate_hz);

    Channels changed = feeds;
    const auto gain = static_cast<float>(db_to_amplitude(any_between(-80, 20)));
    const std::size_t before = frames_in(any_between(0, 1));
    const std::size_t after = frames_in(any_between(0, 1));
    for (std::vector<float>& feed : changed) {
      for (float& sample : feed) sample *= gain;
      feed.insert(feed.begin(), before, 0);
      feed.insert(feed.end(), after, 0);
    }
    RC_ASSERT(std::abs(density_of(changed, density_rate_hz) / plain - 1) < 0.001);
    constexpr int other_rate_hz = 22050;
    RC_ASSERT(
        std::abs(density_of(pips(feeds.size(), per_s, 2.5, seed, other_rate_hz), other_rate_hz) / plain - 1) <
        0.1);

    layout = Scene(layout).layout();
    std::reverse(layout.loudspeakers.begin(), layout.loudspeakers.end());
    for (Loudspeaker& one : layout.loudspeakers) one.position_m.y *= -1;
    RC_ASSERT(std::abs(density_of(feeds, density_rate_hz) / plain - 1) < 1e-5);
  }));
}

TEST_F(Density, SteadyNoiseKeepsItsGrades) {
  for (const char* layout : {"ring:4", "ring:12", "hemisphere:9"}) {
    const Scene scene = scene_of(layout);
    const FedScene fed = played(scene, steady_feeds(scene.layout().loudspeakers.size(), 20));
    EXPECT_EQ(fed.scene().settings().events_per_s, HUGE_VAL) << layout;
    const Seat seat = probe(fed, listener_, {0.5, 0.2});
    EXPECT_NEAR(seat.envelopment, probe(scene, listener_, {0.5, 0.2}).envelopment, 2) << layout;
    EXPECT_THAT(codes(seat.warnings), Not(Contains("density_unchecked")));
  }
}

TEST_F(Density, OneLoudspeakerAtATimeEnvelopsNobody) {
  // The longest pauses leave whole windows empty.
  for (const auto& [turn_s, playing_s] : {std::pair{0.25, 0.25}, {2.0, 2.0}, {2.0, 0.8}, {1.0, 0.02}}) {
    const auto gain_at = [turn = turn_s, playing = playing_s](int l, double time_s) {
      return static_cast<int>(time_s / turn) % 8 == l && std::fmod(time_s, turn) < playing ? 1 : 0;
    };
    const FedScene fed = played(scene_of("ring:8"), one_noise(8, 16, gain_at));
    EXPECT_LT(fed.scene().settings().events_per_s.value_or(HUGE_VAL), 5.01) << turn_s << ", " << playing_s;
    EXPECT_TRUE(probe(fed, listener_, {}).sweet);
    EXPECT_EQ(compute_map(fed, listener_, {.grid_points = 5}).summary.enveloped_range.high, 0);
  }
}

// Among these are rounds of 0.4 s, after which every window is the same.
TEST_F(Density, NoPaceOfTurnsEnvelops) {
  const auto best_grade = [&](int count, double turn_s) {
    Channels feeds = steady_feeds(count, 3 + count * turn_s);
    for (int l = 0; l < count; ++l) {
      for (std::size_t i = 0; i < feeds[l].size(); ++i)
        feeds[l][i] *= static_cast<int>(i / frames_in(turn_s)) % count == l ? 1 : 0;
    }
    const double per_s = measured(feeds);
    return 100 / (1 + 35 / per_s);
  };
  EXPECT_LT(best_grade(4, 0.1), 50);
  EXPECT_LT(best_grade(8, 0.05), 50);
  EXPECT_TRUE(rc::check(
      [&] { RC_ASSERT(best_grade(static_cast<int>(any_between(4, 9)), any_between(0.07, 0.6)) < 50); }));
}

// These gains are those of a first-order decoder, which plays every direction on nearly all loudspeakers.
TEST_F(Density, OneBlurredSoundThatMovesIsSparse) {
  const auto gain_towards = [](int l, double azimuth) {
    return 1 + std::numbers::sqrt2 * std::cos(azimuth - l * pi / 4);
  };
  const auto circling = [&](int l, double time_s) { return gain_towards(l, 2 * pi * time_s / 20); };
  const auto with_pauses = [&](int l, double time_s) {
    return std::fmod(time_s, 2) < 0.5 ? gain_towards(l, 2 * std::floor(time_s / 2)) : 0;
  };
  EXPECT_LT(measured(one_noise(8, 20, circling)), 5.01);
  EXPECT_LT(measured(one_noise(8, 20, with_pauses)), 5.01);
  EXPECT_EQ(measured(one_noise(8, 5, [&](int l, double /*time_s*/) { return gain_towards(l, 1); })),
            HUGE_VAL);
}

TEST_F(Density, ASoundThatMovesOverAFaintBedIsSparse) {
  const auto circling = [](int l, double time_s) {
    const double apart = std::abs(std::remainder(8 * time_s / 20 - l, 8));
    return apart < 1 ? 7 * std::cos(pi / 2 * apart) : 0;
  };
  Channels feeds = one_noise(8, 20, circling);
  for (unsigned l = 0; l < feeds.size(); ++l) {
    const std::vector<float> bed = gaussian_noise(feeds[l].size(), 100 + l);
    std::transform(bed.begin(), bed.end(), feeds[l].begin(), feeds[l].begin(), std::plus());
  }
  EXPECT_LT(measured(feeds), 5.01);
}

// Such pairs leave the mean direction at 0.
TEST_F(Density, EventsOnOppositeSidesAtOnceAreSparse) {
  Channels feeds = pips(6, 10, 20, 5);
  const Channels opposite = feeds;
  feeds.insert(feeds.end(), opposite.begin(), opposite.end());
  EXPECT_THAT(measured(feeds), testing::AllOf(testing::Gt(10), testing::Lt(50)));
}

TEST_F(Density, OneLoudspeakerAndAShortPassageCountAsSteady) {
  Channels alone = silent_feeds(4, 5);
  alone[2] = pips(1, 10, 5, 1)[0];
  EXPECT_EQ(measured(alone), HUGE_VAL);
  const Channels feeds = pips(4, 20, 5, 1);
  const FedScene brief = played(scene_of("ring:4"), feeds, {.from_s = 1, .to_s = 1.95});
  EXPECT_EQ(brief.scene().settings().events_per_s, HUGE_VAL);
  EXPECT_THAT(codes(brief.scene().warnings()), Contains("density_unknown"));
  EXPECT_LT(measured(feeds, {.from_s = 1, .to_s = 2.1}), 100);
}

TEST_F(Density, BassAndASlowDriftHardlyCount) {
  Channels with_bass = steady_feeds(4, 8);
  Channels drifting = with_bass;
  for (std::size_t l = 0; l < 4; ++l) {
    for (std::size_t i = 0; i < with_bass[l].size(); ++i) {
      const double time_s = static_cast<double>(i) / density_rate_hz;
      const double beat = static_cast<std::size_t>(time_s) % 4 == l ? square(std::sin(pi * time_s)) : 0;
      with_bass[l][i] += static_cast<float>(0.9 * beat * std::sin(2 * pi * 100 * time_s));
      drifting[l][i] *= static_cast<float>(db_to_amplitude(l == 0 ? 6 * time_s / 8 : 0));
    }
  }
  EXPECT_EQ(measured(with_bass), HUGE_VAL);
  EXPECT_GT(measured(drifting), 1700) << "Fewer events would cost over 2 % of the grade";
}

TEST_F(Density, CountsTheFeedsAsTheyReachTheCentralSeat) {
  Channels feeds = steady_feeds(4, 10);
  for (std::size_t i = 0; i < feeds[0].size(); ++i) feeds[0][i] *= i / frames_in(0.7) % 2 == 0 ? 15 : 0;
  const Scene scene = scene_of("ring:4");
  const FedScene with_dialogue = played(scene, feeds);
  EXPECT_LT(with_dialogue.scene().settings().events_per_s.value_or(HUGE_VAL), 20);

  Layout without_centre = scene.layout();
  without_centre.loudspeakers[0].gain = 0;
  EXPECT_EQ(played(Scene(without_centre), feeds).scene().settings().events_per_s, HUGE_VAL);
  EXPECT_EQ(with_dialogue.model().played_by(Scene(without_centre)).scene().settings().events_per_s, HUGE_VAL);
  EXPECT_EQ(played(scene_of("ring:4", {.events_per_s = 70}), feeds).scene().settings().events_per_s, 70);
}

TEST_F(Density, APassageHasItsOwnAndTheCurveShowsBoth) {
  Channels feeds = pips(6, 10, 12, 3);
  const Channels dense = pips(6, 300, 12, 4);
  for (std::size_t l = 0; l < feeds.size(); ++l)
    feeds[l].insert(feeds[l].end(), dense[l].begin(), dense[l].end());
  EXPECT_NEAR(measured(feeds, {.from_s = 12}), measured(dense), 1e-3);
  EXPECT_NEAR(measured(feeds, {.to_s = 12}), measured(pips(6, 10, 12, 3)), 1e-3);

  const std::vector<DensityAtTime> parts =
      played(scene_of("ring:6"), feeds, {.from_s = 2}).model().density().over_time();
  EXPECT_NEAR(parts.front().time_s, 4.5, 0.01);
  for (const DensityAtTime& part : parts) {
    if (std::abs(part.time_s - 12) < 2.5) continue;
    const double ratio = part.events_per_s.value_or(0) / (part.time_s < 12 ? 10 : 300);
    EXPECT_THAT(ratio, testing::AllOf(testing::Gt(0.5), testing::Lt(2))) << part.time_s;
  }
}

// Listeners' medians are fitted best with an n0 of about 35.
TEST(GivenDensity, ScalesBothEnvelopmentsAndNothingElse) {
  const Listener listener(Head::sphere(), {.yaw_deg = 10});
  EXPECT_TRUE(rc::check([&] {
    const Layout layout = any_layout(false);
    SceneSettings settings{.critical_distance_m = 3};
    const Seat steady = probe(Scene(layout, settings), listener, {0.2, 0.1});
    const double per_s = std::exp(any_between(0, 9));
    settings.events_per_s = per_s;
    const Seat sparse = probe(Scene(layout, settings), listener, {0.2, 0.1});
    RC_ASSERT(std::abs(sparse.envelopment - steady.envelopment * per_s / (per_s + 35)) < 0.7);
    RC_ASSERT(std::abs(sparse.direct_envelopment - steady.direct_envelopment * per_s / (per_s + 35)) < 0.7);
    RC_ASSERT(sparse.engulfment == steady.engulfment && sparse.ic == steady.ic &&
              sparse.sweet == steady.sweet);

    settings.events_per_s = per_s * any_between(1, 3);
    const Seat denser = probe(Scene(layout, settings), listener, {0.2, 0.1});
    RC_ASSERT(sparse.envelopment <= denser.envelopment && denser.envelopment <= steady.envelopment);
    RC_ASSERT(!sparse.enveloped || denser.enveloped);
  }));
  for (const double per_s : {0.0, -1.0, std::nan("")})
    EXPECT_THAT(refusal([&] { scene_of("ring:4", {.events_per_s = per_s}); }), HasSubstr("events a second"));
}

TEST(GivenDensity, CountsOnEveryFastPath) {
  const Listener listener(Head::sphere());
  const Playback third_order{.kind = Playback::Kind::ambisonics, .order = 3};
  for (const SceneSettings& settings : {SceneSettings{.events_per_s = 60},
                                        {.critical_distance_m = 4, .events_per_s = 60},
                                        {.playback = third_order, .events_per_s = 60}}) {
    const Scene scene = scene_of("ring:8", settings);
    const Map map = compute_map(scene, listener, {.grid_points = 2, .extent = Extent{{0.7, 0.4}, {1, 1}}});
    const Seat seat = probe(scene, listener, map.position_m(0));
    EXPECT_NEAR(map.points[0].envelopment, seat.envelopment, 1.5);
    EXPECT_NEAR(map.points[0].direct_envelopment, seat.direct_envelopment, 1.5);
  }
}

TEST(GivenDensity, IsTheCauseOnlyWhereItMatters) {
  const auto share_of_sparse = [](const char* layout, double events_per_s) {
    const Scene scene = scene_of(layout, {.events_per_s = events_per_s});
    const Listener listener(Head::sphere());
    const Map map =
        compute_map(scene, listener, {.grid_points = 9, .audience_m = {{-2, -2}, {2, -2}, {2, 2}, {-2, 2}}});
    return find_causes(ListeningSetup(scene, listener), map)
        .shares.at(static_cast<std::size_t>(Cause::sparse));
  };
  EXPECT_NEAR(share_of_sparse("ring:12", 10), 1, 1e-9);
  EXPECT_EQ(share_of_sparse("ring:12", 1000), 0);
  EXPECT_EQ(share_of_sparse("ring:12", HUGE_VAL), 0);
  EXPECT_EQ(share_of_sparse("ring:1", 10), 0);
}

}  // namespace
}  // namespace dsfs::test
