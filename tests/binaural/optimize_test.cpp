#include "dsfs/optimize.hpp"

#include <rapidcheck.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <tuple>

#include "binaural/optimize/gain_space.hpp"
#include "binaural/optimize/guards.hpp"
#include "binaural/optimize/soft_area.hpp"
#include "binaural/optimize/symmetry.hpp"
#include "binaural/plan/optimize_design.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/groups.hpp"
#include "libdsfs/scene/model.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

double ear_height_share(const Layout& layout, const std::vector<double>& gains) {
  double layer = 0;
  double all = 0;
  for (std::size_t i = 0; i < gains.size(); ++i) {
    layer += at_ear_height(layout.loudspeakers[i].position_m) ? square(gains[i]) : 0;
    all += square(gains[i]);
  }
  return layer / all;
}

double span_db(const std::vector<double>& gains) {
  return amplitude_to_db(*std::max_element(gains.begin(), gains.end()) /
                         *std::min_element(gains.begin(), gains.end()));
}

TEST(Optimize, ReachesTheStatedAreasAndHelpsOnAnotherHead) {
  // The stated areas are the default head's. Gains must help on the other head, whichever they were found
  // for.
  const Listener listener(Head::kemar());
  const Listener other(std::filesystem::exists(shared_file("data")) ? shared_head("ku100_circ360")
                                                                    : Head::sphere());
  for (const auto& [layout, before, after] : {std::tuple{"itu:0+5+0,radius=3", 0.0, 0.22},
                                              {"ellipse:16,axes=6x3.6,p=10,offset=11.25", 0.12, 0.67}}) {
    const Scene scene = scene_of(layout, {.beta = 0.5});
    const Optimization result = optimize_gains(scene, listener);
    EXPECT_NEAR(result.before.summary.sweet_fraction, before, 0.012);
    EXPECT_GE(result.after.summary.sweet_fraction, after);
    EXPECT_GT(compute_map(result.scene, other).summary.sweet_fraction,
              compute_map(scene, other).summary.sweet_fraction + 0.1);
    EXPECT_GT(compute_map(optimize_gains(scene, other).scene, listener).summary.sweet_fraction, before + 0.1);
  }
}

TEST(Optimize, KeepsSpanSymmetryAndTheEarHeightShareWithAnyThreads) {
  const Scene scene = scene_of("5.1.2,radius=3", {.beta = 0.5});
  const Listener listener(Head::sphere());
  const Optimization result = optimize_gains(scene, listener, {2, {.grid_points = 21}});
  const auto gains = gains_of(result.scene.layout());
  EXPECT_GT(result.after.summary.sweet_fraction, result.before.summary.sweet_fraction);
  EXPECT_LE(span_db(gains), 4 + 1e-9);
  EXPECT_NEAR(ear_height_share(scene.layout(), gains), 5.0 / 7, 1e-6);
  for (const int left : {0, 3, 5}) EXPECT_EQ(gains[left], gains[left + 1]);
  EXPECT_EQ(gains_of(optimize_gains(scene, listener, {2, {.grid_points = 21, .threads = 1}}).scene.layout()),
            gains);
}

TEST(Optimize, ReturnsAnInputThatItCannotBeat) {
  const Optimization result =
      optimize_gains(scene_of("ring:12"), Listener(Head::sphere()), {.map = {.grid_points = 21}});
  EXPECT_THAT(gains_of(result.scene.layout()), testing::Each(1.0));
  EXPECT_THAT(codes(result.warnings), Contains("gains_unchanged"));
}

/// Returns the warning's message, or an empty text without one.
std::string message_about_raised_gains(const Optimization& result) {
  for (const Warning& warning : result.warnings) {
    if (warning.code == "gains_raised") return warning.message;
  }
  return "";
}

TEST(Optimize, NamesTheGainsThatRiseAboveTheInputsLargest) {
  // The input plays at -6 dB, so a warning that counted from a gain of 1 would miss every rise.
  constexpr double input_gain = 0.5;
  Layout layout = scene_of("7.1.4,radius=3").layout();
  for (Loudspeaker& one : layout.loudspeakers) one.gain = input_gain;
  const Scene scene(layout, {.muted_groups = {"height"}});
  const std::vector<bool> is_muted = members_of(layout, {"height"}, "");
  const std::vector<bool> is_surround = members_of(layout, {"surround"}, "");
  const std::vector<bool> is_free = members_of(layout, {"surround", "height"}, "");
  const Optimization result =
      optimize_design(scene, Listener(Head::sphere()), {.map = {.grid_points = 21}}, {.members = is_free});

  const std::vector<double> gains = gains_of(result.scene.layout());
  std::vector<int> raised_channels;
  for (std::size_t l = 0; l < gains.size(); ++l) {
    if (!is_surround[l]) {
      EXPECT_EQ(gains[l], is_muted[l] ? 0 : input_gain);
    }
    if (gains[l] > 1.01 * input_gain) raised_channels.push_back(layout.loudspeakers[l].channel);
  }
  ASSERT_FALSE(raised_channels.empty());
  const double rise_db = 20 * std::log10(*std::max_element(gains.begin(), gains.end()) / input_gain);
  const std::string message = message_about_raised_gains(result);
  EXPECT_THAT(message, HasSubstr("up to " + format_number(rise_db, 2) + " dB above"));
  EXPECT_THAT(message, HasSubstr("channel " + list_numbers(raised_channels) + "."));
}

TEST(Optimize, NewAimsAloneRaiseNoGain) {
  const Scene scene = scene_of("ring:6,radius=3", {.directivity = 0.5, .aim_m = Vec3{20, 0, 0}});
  const Optimization result =
      optimize_design(scene, Listener(Head::sphere()), {.map = {.grid_points = 15}},
                      {.gains = false, .aims = true, .members = std::vector(6, true)});
  EXPECT_THAT(codes(result.warnings), Not(Contains("gains_unchanged")));
  EXPECT_THAT(gains_of(result.scene.layout()), testing::Each(1.0));
  EXPECT_EQ(message_about_raised_gains(result), "");
}

Map map_with_room_to_lose() {
  Map map;
  map.summary.sweet_fraction = 0.6;
  map.summary.enveloped_fraction = 0.4;
  map.summary.mean_direct_share = 0.5;
  map.summary.mean_envelopment = 60;
  return map;
}

TEST(Guards, EachSearchKeepsItsOwn) {
  using testing::ElementsAre;
  const Scene scene = scene_of("ring:4");
  const Map before = map_with_room_to_lose();
  // The answers are for advice, gains for the sweet area, gains for the enveloped area, and designs.
  const auto allowed_with = [&](double MapSummary::*quantity, double value) {
    MapSummary after = before.summary;
    after.*quantity = value;
    std::vector<bool> answers;
    for (const GuardSet& chosen : {guards_of_advice, guards_of_gains_for_sweet_area,
                                   guards_of_gains_for_enveloped_area, guards_of_designs})
      answers.push_back(Guards(chosen, scene, before).allow_result(after));
    return answers;
  };
  EXPECT_THAT(allowed_with(&MapSummary::mean_direct_share, 0.251), testing::Each(true));
  EXPECT_THAT(allowed_with(&MapSummary::mean_direct_share, 0.25), testing::Each(false));
  EXPECT_THAT(allowed_with(&MapSummary::sweet_fraction, 0.59), ElementsAre(true, false, false, false));
  EXPECT_THAT(allowed_with(&MapSummary::enveloped_fraction, 0.39), ElementsAre(true, true, false, true));
  EXPECT_THAT(allowed_with(&MapSummary::mean_envelopment, 58), testing::Each(true));
  EXPECT_THAT(allowed_with(&MapSummary::mean_envelopment, 57.9), ElementsAre(false, true, true, true));
}

TEST(Guards, TheEarHeightLayerKeepsItsShareByBothMeasures) {
  const Scene scene = scene_of("5.1.2,radius=3");
  const Guards guards(guards_of_designs, scene, map_with_room_to_lose());
  const auto allows_last_height_loudspeaker = [&](double gain, double distance_ratio) {
    Layout layout = scene.layout();
    Loudspeaker& one = layout.loudspeakers.back();
    one.gain = gain;
    one.position_m = distance_ratio * one.position_m;
    return guards.allow_layout(Scene(layout));
  };
  EXPECT_TRUE(allows_last_height_loudspeaker(1, 1));
  EXPECT_TRUE(allows_last_height_loudspeaker(0.9, 1));
  // The first is louder only by its gain, and the second only at the central seat.
  EXPECT_FALSE(allows_last_height_loudspeaker(1.1, 2));
  EXPECT_FALSE(allows_last_height_loudspeaker(0.9, 0.5));
}

TEST(Guards, PenaltiesSetInBeforeAGuardBreaks) {
  const Scene scene = scene_of("ring:4");
  const Guards guards(guards_of_designs, scene, map_with_room_to_lose());
  const SmoothSummary before{.sweet_fraction = 0.6, .mean_direct_share = 0.5};
  const auto score_with = [&](double sweet_fraction, double direct_share) {
    return guards.penalised(1, scene, before,
                            {.sweet_fraction = sweet_fraction, .mean_direct_share = direct_share});
  };
  EXPECT_EQ(score_with(0.7, 0.3), 1);
  EXPECT_LT(score_with(0.6, 0.3), 1);
  EXPECT_LT(score_with(0.5, 0.3), score_with(0.6, 0.3));
  EXPECT_LT(score_with(0.7, 0.251), 1);
  EXPECT_LT(score_with(0.7, 0.2), score_with(0.7, 0.251));
}

TEST(Guards, ALossOfOverTwoPointsOfEnvelopmentIsReported) {
  const MapSummary before{.mean_envelopment = 60};
  for (const Changed changed : {Changed::gains, Changed::design}) {
    EXPECT_TRUE(check_envelopment_loss(before, {.mean_envelopment = 58}, changed).empty());
    const Warnings warnings = check_envelopment_loss(before, {.mean_envelopment = 57}, changed);
    ASSERT_THAT(codes(warnings), testing::ElementsAre("envelopment_lowered"));
    EXPECT_THAT(warnings[0].message, HasSubstr("from 60 to 57"));
  }
}

TEST(Optimize, SymmetryIsThatOfTheLayoutAndTheAudience) {
  using testing::ElementsAre;
  EXPECT_THAT(symmetric_groups(scene_of("ring:5,offset=7"), {}), testing::Each(0));
  EXPECT_THAT(symmetric_groups(scene_of("ellipse:8,axes=3x2"), {}), ElementsAre(0, 1, 2, 1, 0, 1, 2, 1));
  EXPECT_THAT(symmetric_groups(scene_of("ring:4"), {.audience_m = {{2, 1}, {-1, 1}, {-1, -1}, {2, -1}}}),
              ElementsAre(0, 1, 2, 1));
  EXPECT_THAT(symmetric_groups(scene_of("ring:4"), {}, {.yaw_deg = 90}), ElementsAre(0, 1, 0, 2));
  EXPECT_THAT(symmetric_groups(scene_of("ring:4"), {.rake_deg = 10}), ElementsAre(0, 1, 2, 1));
  EXPECT_THAT(
      symmetric_groups(
          scene_of("ring:4", {.room = Room{.size_m = Vec3{11, 14, 4}, .t60_s = {1, 1, 1, 1, 1, 1}}}), {}),
      ElementsAre(0, 1, 0, 1));
}

TEST(Optimize, EveryCandidateKeepsTheConstraints) {
  EXPECT_TRUE(rc::check([] {
    Layout layout = any_layout(false);
    for (Loudspeaker& one : layout.loudspeakers) one.gain = any_between(0.5, 1.5);
    const GainSpace space(Scene(layout), {}, 6);
    std::vector<double> levels_db = space.levels_near(gains_of(layout));
    for (double& level_db : levels_db) level_db = any_between(-6, 6);
    const std::vector<double> gains = space.gains(levels_db).value();
    RC_ASSERT(span_db(gains) <= 12 + 1e-9);
    RC_ASSERT(ear_height_share(layout, gains) >= ear_height_share(layout, gains_of(layout)) - 1e-6);
  }));
}

TEST(Optimize, SlopesMatchDifferencesOfTheSoftArea) {
  const Scene scene = scene_of("5.1,radius=3", {.critical_distance_m = 4});
  const Listener listener(Head::kemar());
  const std::vector<Vec3> seats_m{{0.3, 0.4}, {-1, 0.2}, {1.5, -0.7}};
  const SoftArea area = soft_area(scene, listener, seats_m, 0.3, true);
  for (std::size_t l = 0; l < 5; ++l) {
    std::vector<double> gains(5, 1);
    gains[l] = std::exp(0.002);
    const SoftArea nudged = soft_area(with_gains(scene, gains), listener, seats_m, 0.3, true);
    for (const auto share : {&SoftArea::sweet, &SoftArea::enveloped}) {
      const double slope = ((nudged.*share).fraction - (area.*share).fraction) / 0.002;
      EXPECT_NEAR((area.*share).per_log_gain[l], slope, 0.01 + 0.03 * std::abs(slope));
    }
  }
}

}  // namespace
}  // namespace dsfs::test
