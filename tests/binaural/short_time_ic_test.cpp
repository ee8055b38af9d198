#include <rapidcheck.h>

#include "dsfs/audio.hpp"
#include "tests/audio_support.hpp"

namespace dsfs::test::short_time {
namespace {

constexpr const char* differs = "short_time_ic_differs";

/// The right ear is the left one, in opposite phase during every other half second. So each frame has an IC
/// of 1, and two frames together have none.
Channels flipping_noise(double seconds, int rate_hz, double rms = 0.05) {
  Channels ears(2, gaussian_noise(std::lround(seconds * rate_hz), 1, rms));
  for (std::size_t n = 0; n < ears[1].size(); ++n) {
    if (2 * n / rate_hz % 2 == 1) ears[1][n] *= -1;
  }
  return ears;
}

Channels joined(Channels first, const Channels& second) {
  for (const int ear : {0, 1}) first[ear].insert(first[ear].end(), second[ear].begin(), second[ear].end());
  return first;
}

class ShortTimeIc : public testing::Test {
 protected:
  [[nodiscard]] Analysis analysis_of(const Channels& ears, int rate_hz,
                                     const AnalysisSettings& settings = {}) const {
    return analyze(write_audio(folder_ / "ears.wav", ears, rate_hz), settings);
  }

  ScratchFolder folder_;
};

TEST_F(ShortTimeIc, IsThatOfTheFramesAtAnyRateAndLevelAndBesideSilence) {
  EXPECT_TRUE(rc::check([&] {
    const int rate_hz = 100 * static_cast<int>(any_between(80, 480));
    const Channels silence(2, std::vector<float>(std::lround(any_between(0, 2)) * rate_hz / 2));
    const Channels sound = flipping_noise(1, rate_hz, db_to_amplitude(any_between(-100, -20)));
    const Analysis analysis =
        analysis_of(joined(joined(silence, sound), silence), rate_hz, {.low_hz = 1000, .high_hz = 2500});
    RC_ASSERT(analysis.short_time_ic > 0.97);
    RC_ASSERT(analysis.ic < 0.15);
    RC_ASSERT(testing::Value(codes(analysis.warnings), Contains(differs)));
  }));
}

TEST_F(ShortTimeIc, WeightsTheFramesByTheirPower) {
  const Channels coherent(2, gaussian_noise(96000, 1, 0.1));
  const Channels independent{gaussian_noise(96000, 2, 0.05), gaussian_noise(96000, 3, 0.05)};
  const double by_chance = analysis_of(independent, 48000).short_time_ic;
  EXPECT_NEAR(analysis_of(joined(coherent, independent), 48000).short_time_ic, 0.8 + 0.2 * by_chance, 0.01);
}

TEST_F(ShortTimeIc, LeavesOutFramesWithASilentEar) {
  const std::vector<float> noise = gaussian_noise(32000, 1);
  const std::vector<float> silence(32000);
  EXPECT_NEAR(analysis_of(joined({noise, noise}, {noise, silence}), 32000).short_time_ic, 1, 0.001);
  EXPECT_TRUE(std::isnan(analysis_of(joined({noise, silence}, {silence, noise}), 32000).short_time_ic));
}

TEST_F(ShortTimeIc, SteadyNoiseGivesNoWarningInAnyBands) {
  EXPECT_TRUE(rc::check([&] {
    const double low_hz = 50 * std::pow(2, any_between(0, 5));
    const auto frames = static_cast<std::size_t>(8000 * any_between(0.2, 5));
    const auto seed = static_cast<unsigned>(any_between(0, 1e6));
    const Channels ears{gaussian_noise(frames, seed), gaussian_noise(frames, seed + 1)};
    const Analysis analysis =
        analysis_of(ears, 8000, {.low_hz = low_hz, .high_hz = low_hz * any_between(1, 2)});
    RC_ASSERT_FALSE(testing::Value(codes(analysis.warnings), Contains(differs)));
  }));
}

TEST_F(ShortTimeIc, WarnsOfSparseGrainsAndNotOfDenseOnes) {
  const auto warnings_at = [&](double per_s) {
    render_ears(scene_of("ring:12"), Listener(Head::kemar()), {}, folder_ / "grains.wav",
                {.grains = Grains{per_s}});
    return codes(analyze(folder_ / "grains.wav").warnings);
  };
  EXPECT_THAT(warnings_at(10), Contains(differs));
  EXPECT_THAT(warnings_at(200), Not(Contains(differs)));
}

TEST_F(ShortTimeIc, FullSizeFileKeepsItsShortFrames) {
  Channels ears = flipping_noise(2, 8000);
  for (auto& ear : ears) ear.resize(std::size_t{1900} * 8000);
  const Analysis analysis = analysis_of(ears, 8000, {.low_hz = 2000, .high_hz = 2500});
  EXPECT_THAT(analysis.timeline.time_s, testing::ElementsAre(0.5, 1.5));
  EXPECT_GT(analysis.short_time_ic, 0.97);
}

TEST_F(ShortTimeIc, APassageIsAnalysedAloneAndKeepsTheFilesTimes) {
  const Channels passage{gaussian_noise(32000, 2), gaussian_noise(32000, 3)};
  const Channels around(2, gaussian_noise(64000, 1));
  const Analysis alone = analysis_of(passage, 32000);
  const Analysis within = analysis_of(joined(joined(around, passage), around), 32000, {.passage = {2, 3}});
  EXPECT_EQ(within.ic, alone.ic);
  EXPECT_EQ(within.short_time_ic, alone.short_time_ic);
  EXPECT_EQ(within.seconds, 1);
  EXPECT_THAT(within.timeline.time_s, testing::ElementsAre(2.25, 2.75));
}

}  // namespace
}  // namespace dsfs::test::short_time
