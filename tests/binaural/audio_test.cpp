#include "dsfs/audio.hpp"

#include "binaural/dsp/bins.hpp"
#include "binaural/dsp/fft.hpp"
#include "binaural/render/signals.hpp"
#include "tests/audio_support.hpp"
#include "tests/stated_errors.hpp"

namespace dsfs::test {
namespace {

class Audio : public testing::Test {
 protected:
  void expect_rendering_matches(const Seat& predicted, const Scene& scene, const Listener& listener,
                                const RenderSettings& settings) {
    render_ears(scene, listener, predicted.position_m, folder_ / "ears.wav", settings);
    const Analysis measured = analyze(folder_ / "ears.wav", {.listener = listener});
    std::cout << "measured - predicted: " << measured.ic - predicted.ic << " (IC), "
              << measured.ild_db - predicted.ild_db << " dB\n";
    EXPECT_NEAR(measured.ic, predicted.ic, analysis_error.ic);
    EXPECT_NEAR(measured.ild_db, predicted.ild_db, analysis_error.ild_db);
  }

  ScratchFolder folder_;
  const Head kemar_ = Head::kemar();
};

TEST_F(Audio, AnalysisOfARenderingAgreesWithProbe) {
  const Listener listener(kemar_, {.yaw_deg = 37, .roll_deg = 10});
  for (const int rate_hz : {44100, 48000, 96000}) {
    for (const auto* layout : {"ring:12", "7.1.4,radius=3"}) {
      const Scene scene = scene_of(layout);
      const Noise noise = rate_hz == 48000 ? Noise::pink : Noise::white;
      expect_rendering_matches(probe(scene, listener, {-0.7, 1.6}), scene, listener,
                               {.noise = noise, .rate_hz = rate_hz});
    }
  }
}

TEST_F(Audio, NoiseOfKnownCoherenceDelayAndLevelIsMeasured) {
  constexpr int frames = 480000;
  const auto left = gaussian_noise(frames, 1);
  const auto other = gaussian_noise(frames, 2);
  for (const auto& [coherence, delay_s, ild_db] :
       {std::array{0.45, 0.0, 0.0}, {0.7, 0.31e-3, -3.0}, {1.0, -0.745e-3, 8.0}}) {
    RealFft fft(frames);
    delay_bins(fft.forward(left), delay_s * 48000 / frames);
    const auto delayed = fft.inverse();
    std::vector<float> right(frames);
    for (int n = 0; n < frames; ++n)
      right[n] = db_to_amplitude(-ild_db) *
                 (coherence * delayed[n] / frames + std::sqrt(1 - square(coherence)) * other[n]);
    const Analysis measured = analyze(write_audio(folder_ / "known.wav", {left, right}));
    EXPECT_NEAR(measured.ic, coherence, 0.02);
    EXPECT_NEAR(measured.ild_db, ild_db, 0.1);
    EXPECT_EQ(measured.timeline.time_s.size(), 20);
  }
}

TEST_F(Audio, TheTimelineFollowsAChangeAndSkipsSilence) {
  auto left = gaussian_noise(144000, 1);
  auto right = left;
  for (int n = 48000; n < 96000; ++n) left[n] = right[n] = 0;
  for (int n = 96000; n < 144000; ++n) right[n] /= 10;
  const CueTimeline timeline = analyze(write_audio(folder_ / "change.wav", {left, right})).timeline;
  EXPECT_THAT(timeline.time_s, testing::ElementsAre(0.25, 0.75, 2.25, 2.75));
  EXPECT_NEAR(timeline.ild_db.front(), 0, 0.01);
  EXPECT_NEAR(timeline.ild_db.back(), 20, 0.01);
}

TEST_F(Audio, BlockConvolutionMatchesTheDirectSum) {
  const auto filter = gaussian_noise(9001, 3);
  Stream input = noise_stream(Noise::white, 1, 48000, 5);
  Stream output = convolve(input, {{filter}});
  std::vector<float> dry;
  std::vector<float> wet;
  for (int i = 0; i < 3; ++i) {
    for (const auto& [stream, all] : {std::pair{&input, &dry}, {&output, &wet}}) {
      Block block = stream->make_block();
      stream->next(block);
      all->insert(all->end(), block[0].begin(), block[0].end());
    }
  }
  for (const std::size_t n : {0, 8191, 8192, 16384, 24575}) {
    double sum = 0;
    for (std::size_t k = 0; k < filter.size() && k <= n; ++k) sum += filter[k] * dry[n - k];
    EXPECT_NEAR(wet[n], sum, 1e-5);
  }
}

TEST_F(Audio, PinkNoiseHasEqualPowerInEachOctave) {
  render_feeds(scene_of("ring:1"), folder_ / "pink.wav", {.noise = Noise::pink});
  const auto pink = read_audio(folder_ / "pink.wav")[0];
  for (const double hz : {100, 400, 3200, 6400})
    EXPECT_NEAR(band_level_db(pink, hz, 2 * hz), band_level_db(pink, 800, 1600), 0.7) << hz;
}

TEST_F(Audio, AMonoFileIsDecorrelatedWithoutColouring) {
  for (const auto& filter : decorrelation_filters(12, 48000, 1)) {
    for (const double hz : {50, 200, 1000, 5000, 16000})
      EXPECT_NEAR(band_level_db(filter, hz, 1.12 * hz), band_level_db({1}, hz, 1.12 * hz), 0.2);
  }
  const std::string mono = write_audio(folder_ / "mono.wav", {gaussian_noise(441000, 4)}, 44100);
  const Listener listener(kemar_, {.yaw_deg = 0});
  const Scene scene = scene_of("ring:12");
  expect_rendering_matches(probe(scene, listener, {}), scene, listener,
                           {.signal_file = mono, .rate_hz = 48000});
}

TEST_F(Audio, FeedsLieOnTheLayoutsChannelsWithItsGains) {
  Layout layout = load_layout("5.1");
  layout.loudspeakers[3].gain = 0.5;
  render_feeds(Scene(layout), folder_ / "rig.flac", {.seconds = 2});
  const Channels rig = read_audio(folder_ / "rig.flac");
  ASSERT_EQ(rig.size(), 6);
  EXPECT_EQ(rig[0].size(), 96000);
  EXPECT_EQ(peak_of({rig[3]}), 0);
  EXPECT_NEAR(band_level_db(rig[4], 100, 20000) - band_level_db(rig[5], 100, 20000), -6.02, 0.1);
}

TEST_F(Audio, NothingClipsAndEndsAreFaded) {
  const Rendering loud =
      render_ears(scene_of("ring:12"), Listener(kemar_), {4.95, 0.02}, folder_ / "loud.rf64", {.seconds = 1});
  const Channels ears = read_audio(folder_ / "loud.rf64");
  EXPECT_THAT(codes(loud.warnings), Contains("level_lowered"));
  EXPECT_NEAR(amplitude_to_db(peak_of(ears)), -1, 0.01);
  EXPECT_EQ(ears[0].size(), 48000);
  EXPECT_LT(peak_of({{ears[0][0], ears[0][5], ears[1][47995], ears[1].back()}}), 1e-3);
  EXPECT_EQ(read_file(folder_ / "loud.rf64").substr(0, 4), "RF64");
}

TEST_F(Audio, IdenticalFeedsAreCoherentAndIndependentOnesIdeal) {
  const Scene scene = scene_of("ring:8");
  const Listener listener(kemar_);
  const FedScene identical(scene, write_audio(folder_ / "same.wav", Channels(8, gaussian_noise(48000, 1))));
  EXPECT_GT(probe(identical, listener, {}).ic, 0.99);

  render_feeds(scene, folder_ / "independent.wav");
  const Seat fed = probe(FedScene(scene, folder_ / "independent.wav"), listener, {1, 2});
  const Seat ideal = probe(scene, listener, {1, 2});
  // The chance correlation of 10 s of noise is what also separates `analyze` from `probe`.
  EXPECT_NEAR(fed.ic, ideal.ic, analysis_error.ic);
  EXPECT_NEAR(std::abs(fed.ild_db), std::abs(ideal.ild_db), analysis_error.ild_db);
}

TEST_F(Audio, CorrelatedFeedsPredictTheirRenderingAndTheirMap) {
  // Pairs of feeds are copies with delays of a few milliseconds, as from a cheap reverb.
  Channels feeds;
  for (int l = 0; l < 6; ++l) {
    auto& feed = feeds.emplace_back(gaussian_noise(240000, l % 2, 0.02 * (1 + l % 3)));
    std::rotate(feed.begin(), feed.begin() + 97 * l, feed.end());
  }
  const std::string file = write_audio(folder_ / "feeds.wav", feeds);
  const Scene scene = scene_of("ring:6,radius=4,offset=10");
  const FedScene fed(scene, file);
  const Listener turned(kemar_, {.yaw_deg = 20});
  for (const Vec3 seat : {Vec3{}, Vec3{0.4, -0.3}, Vec3{-2, 1}})
    expect_rendering_matches(probe(fed, turned, seat), scene, turned, {.signal_file = file});

  const Listener listener(kemar_);
  const Map map = compute_map(fed, listener, {.grid_points = 3, .extent = Extent{{-1, -1}, {1, 1}}});
  for (std::size_t i = 0; i < map.points.size(); ++i) {
    const Seat seat = probe(fed, listener, map.position_m(i));
    EXPECT_NEAR(map.points[i].ic, seat.ic, map_error_at_ear_height.ic);
    EXPECT_NEAR(map.points[i].ild_db, std::abs(seat.ild_db), map_error_at_ear_height.ild_db);
  }
}

}  // namespace
}  // namespace dsfs::test
