#include <rapidcheck.h>
#include <tbb/task_arena.h>

#include <numeric>
#include <random>

#include "binaural/render/scene_streams.hpp"
#include "tests/audio_support.hpp"

// Grains of noise, and the pieces of a mono file.
namespace dsfs::test::grains {
namespace {

constexpr int rate_hz = 48000;
constexpr std::size_t frames_per_ms = rate_hz / 1000;

Channels apart(const std::vector<float>& interleaved, std::size_t count) {
  Channels channels(count);
  for (std::size_t i = 0; i < interleaved.size(); ++i) channels[i % count].push_back(interleaved[i]);
  return channels;
}

Channels feeds_of(const Scene& scene, const RenderSettings& settings) {
  std::vector<float> samples;
  const Rendering rendering = render_feeds_to(scene, {.samples = &samples}, settings);
  return apart(samples, rendering.channels);
}

double energy_of(const std::vector<float>& signal, std::size_t first = 0, std::size_t end = SIZE_MAX) {
  double energy = 0;
  for (std::size_t n = first; n < std::min(end, signal.size()); ++n) energy += square(signal[n]);
  return energy;
}

std::vector<double> energies_of(const Channels& feeds, std::size_t first = 0, std::size_t end = SIZE_MAX) {
  std::vector<double> energies;
  for (const auto& feed : feeds) energies.push_back(energy_of(feed, first, end));
  return energies;
}

double sum_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

struct Loudest {
  std::size_t feed = 0;
  double share = 0;  ///< Of the energy; NaN in silence.
};

Loudest loudest_of(const Channels& feeds, std::size_t first, std::size_t end) {
  const std::vector<double> energies = energies_of(feeds, first, end);
  const auto most = std::max_element(energies.begin(), energies.end());
  return {static_cast<std::size_t>(most - energies.begin()), *most / sum_of(energies)};
}

/// The energy vector of a moment, for feeds in the layout's order.
Vec3 energy_vector(const Layout& layout, const std::vector<double>& energies) {
  Vec3 sum;
  for (std::size_t l = 0; l < energies.size(); ++l)
    sum = sum + energies[l] / sum_of(energies) * direction_of(layout.loudspeakers[l].position_m);
  return sum;
}

/// Four standard deviations of a binomial count.
void expect_no_favourite(const std::vector<int>& counts) {
  const double expected =
      std::accumulate(counts.begin(), counts.end(), 0.0) / static_cast<double>(counts.size());
  for (const int count : counts) EXPECT_NEAR(count, expected, 4 * std::sqrt(expected));
}

/// Noise bursts that decay by 1 / e in 5 ms, over a floor 50 dB below their start.
std::vector<float> claps_at(const std::vector<std::size_t>& onsets, std::size_t frames, double rms = 0.1) {
  constexpr std::size_t clap_frames = 40 * frames_per_ms;
  std::vector<float> signal = gaussian_noise(frames, 1, rms * db_to_amplitude(-50));
  for (const std::size_t onset : onsets) {
    const std::vector<float> noise = gaussian_noise(clap_frames, onset, rms);
    for (std::size_t n = 0; n < clap_frames && onset + n < frames; ++n)
      signal[onset + n] += noise[n] * std::exp(-static_cast<float>(n) / (5 * frames_per_ms));
  }
  return signal;
}

/// A Poisson process in which each gap is longer by `least_gap_s`.
std::vector<std::size_t> onsets_by_chance(double per_s, double least_gap_s, double seconds) {
  std::mt19937 generator(7);
  std::exponential_distribution<double> gap_s(per_s);
  std::vector<std::size_t> onsets;
  double time_s = 0.02;
  while (time_s < seconds - 0.06) {
    onsets.push_back(std::lround(time_s * rate_hz));
    time_s += least_gap_s + gap_s(generator);
  }
  return onsets;
}

/// How often the loudest feed of a millisecond differs from that of the one before.
double changes_per_s(const Channels& feeds) {
  int changes = 0;
  std::size_t last = 0;
  for (std::size_t start = 0; start < feeds[0].size(); start += frames_per_ms) {
    const std::size_t feed = loudest_of(feeds, start, start + frames_per_ms).feed;
    if (feed != last) ++changes;
    last = feed;
  }
  return 1.0 * changes * rate_hz / static_cast<double>(feeds[0].size());
}

class Events : public testing::Test {
 protected:
  [[nodiscard]] RenderSettings pieces_of(const std::vector<float>& mono, int file_rate_hz = rate_hz) const {
    return {.signal_file = write_audio(folder_ / "mono.wav", {mono}, file_rate_hz),
            .decorrelation = Decorrelation::grains};
  }

  /// The tolerances are those of a map.
  void expect_cues_of_noise(const Scene& scene, const RenderSettings& settings) const {
    const Seat predicted = probe(scene, listener_, {0.5, 1});
    render_ears(scene, listener_, predicted.position_m, folder_ / "ears.wav", settings);
    const Analysis measured = analyze(folder_ / "ears.wav", {.listener = listener_});
    EXPECT_NEAR(measured.ic, predicted.ic, 0.02) << scene.layout().name;
    EXPECT_NEAR(measured.ild_db, predicted.ild_db, 0.1) << scene.layout().name;
  }

  static Room room() {
    Room room{.size_m = Vec3{12, 11, 5}};
    room.t60_s.fill(0.5);
    return room;
  }

  static Playback ambisonics(int order) { return {.kind = Playback::Kind::ambisonics, .order = order}; }

  ScratchFolder folder_;
  const Listener listener_{Head::kemar(), {.yaw_deg = 0}};
};

TEST_F(Events, EachGrainIsOnOneLoudspeakerAtItsTimeAndWithItsLength) {
  const Channels feeds = feeds_of(scene_of("ring:4"), {.seconds = 4, .grains = Grains{100, 0.004}});
  std::vector<int> counts(4);
  for (std::size_t grain = 0; grain < 400; ++grain) {
    const std::size_t start = (10 * grain + 3) * frames_per_ms;
    const Loudest loudest = loudest_of(feeds, start, start + 4 * frames_per_ms);
    ASSERT_EQ(loudest.share, 1);
    ASSERT_EQ(sum_of(energies_of(feeds, start + 4 * frames_per_ms, start + 10 * frames_per_ms)), 0);
    ++counts[loudest.feed];
  }
  expect_no_favourite(counts);
}

TEST_F(Events, DenseGrainsArePinkAndAsLoudAsNoiseAndSparseOnesDoNotClip) {
  const Scene scene = scene_of("ring:2");
  const std::vector<float> feed = feeds_of(scene, {.grains = Grains{1000, 0.05}})[0];
  EXPECT_NEAR(power_to_db(energy_of(feed) / static_cast<double>(feed.size())), -26, 0.3);
  for (const double hz : {200, 3200, 6400})
    EXPECT_NEAR(band_level_db(feed, hz, 2 * hz), band_level_db(feed, 800, 1600), 0.7) << hz;
  for (const double length_s : {0.0005, 0.25}) {
    const RenderSettings sparse{.seconds = 3, .grains = Grains{10, length_s}};
    EXPECT_THAT(codes(render_feeds(scene_of("ring:12"), folder_ / "a.wav", sparse).warnings),
                testing::IsEmpty());
  }
}

TEST_F(Events, NoGrainIsLostOnASilentLoudspeakerAndSharedFeedsPlayTogether) {
  folder_.write("rig.csv", "azimuth,distance,gain,feed\n0,2,1,a\n90,2,1,a\n180,2,0,b\n-90,2,1,c\n");
  const Channels feeds =
      feeds_of(scene_of(folder_ / "rig.csv"), {.seconds = 1, .grains = Grains{100, 0.004}});
  EXPECT_TRUE(feeds[0] == feeds[1]);
  for (std::size_t start = 0; start < rate_hz; start += 10 * frames_per_ms) {
    const std::vector<double> energies = energies_of(feeds, start, start + 10 * frames_per_ms);
    // The first and the last grain are faded, so the limit is low.
    EXPECT_NE(energies[0] > 1e-9, energies[3] > 1e-9) << start;
  }
}

// With max-rE weights, a plane wave of order N on a ring has an energy vector of the length cos(pi / (2N +
// 2)).
TEST_F(Events, AnAmbisonicGrainIsAPlaneWave) {
  const Scene scene = scene_of("ring:24", {.playback = ambisonics(3)});
  const Channels feeds = feeds_of(scene, {.seconds = 1, .grains = Grains{100, 0.004}});
  std::vector<int> quadrants(4);
  for (std::size_t start = 0; start < rate_hz; start += 10 * frames_per_ms) {
    const Vec3 vector = energy_vector(scene.layout(), energies_of(feeds, start, start + 10 * frames_per_ms));
    EXPECT_NEAR(norm(vector), std::cos(pi / 8), 0.01);
    ++quadrants[(vector.x > 0 ? 1 : 0) + (vector.y > 0 ? 2 : 0)];
  }
  expect_no_favourite(quadrants);
}

TEST_F(Events, FullSizeDenseGrainsHaveTheCuesOfNoise) {
  const RenderSettings dense{.grains = Grains{5000, 0.02}};
  expect_cues_of_noise(scene_of("ring:12"), dense);
  expect_cues_of_noise(scene_of("ring:12", {.playback = ambisonics(2)}), dense);
  expect_cues_of_noise(scene_of("7.1.4,radius=3", {.playback = ambisonics(2)}), dense);
  expect_cues_of_noise(scene_of("ring:8", {.playback = Playback{.kind = Playback::Kind::bed, .name = "5.1"}}),
                       dense);
}

TEST_F(Events, FullSizeDenseGrainsExciteARoomAsAFileOfNoisesDoes) {
  const auto cues_of = [&](const RenderSettings& settings) {
    render_ears(scene_of("ring:6,radius=3", {.room = room()}), listener_, {0.5, 1}, folder_ / "ears.wav",
                settings);
    return analyze(folder_ / "ears.wav");
  };
  render_feeds(scene_of("ring:6"), folder_ / "noises.wav", {.noise = Noise::pink});
  const Analysis of_file = cues_of({.signal_file = folder_ / "noises.wav"});
  const Analysis of_grains = cues_of({.grains = Grains{5000, 0.02}});
  EXPECT_NEAR(of_grains.ic, of_file.ic, 0.02);
  EXPECT_NEAR(of_grains.ild_db, of_file.ild_db, 0.1);
}

// A T60 of 0.5 s is a decay of 24 dB in 0.2 s.
TEST_F(Events, TheRoomDecaysBetweenGrains) {
  std::vector<float> samples;
  render_ears_to(scene_of("ring:4,radius=3", {.room = room()}), listener_, {}, {.samples = &samples},
                 {.seconds = 3, .grains = Grains{1, 0.02}});
  const std::vector<float> left = apart(samples, 2)[0];
  const auto is_weaker = [](float a, float b) { return std::abs(a) < std::abs(b); };
  const std::size_t peak = std::max_element(left.begin(), left.end() - rate_hz, is_weaker) - left.begin();
  const auto energy_after = [&](std::size_t ms) {
    return energy_of(left, peak + ms * frames_per_ms, peak + (ms + 100) * frames_per_ms);
  };
  EXPECT_NEAR(power_to_db(energy_after(150) / energy_after(350)), 24, 4);
}

TEST_F(Events, TheSeedDecidesTheSamplesAndThreadsDoNot) {
  const Scene scene = scene_of("ring:6", {.playback = ambisonics(1)});
  for (RenderSettings settings :
       {RenderSettings{.seconds = 0.5, .grains = Grains{}}, pieces_of(gaussian_noise(24000, 1))}) {
    const Channels first = feeds_of(scene, settings);
    EXPECT_TRUE(tbb::task_arena(1).execute([&] { return feeds_of(scene, settings); }) == first);
    settings.seed = 2;
    EXPECT_FALSE(feeds_of(scene, settings) == first);
  }
}

TEST_F(Events, BadGrainsAreRefused) {
  const Scene scene = scene_of("ring:2");
  EXPECT_THAT(refusal([&] { feeds_of(scene, {.grains = Grains{0}}); }), HasSubstr("grains a second"));
  EXPECT_THAT(refusal([&] { feeds_of(scene, {.grains = Grains{10, NAN}}); }), HasSubstr("length"));
  RenderSettings both = pieces_of(gaussian_noise(4800, 1));
  both.grains = Grains{};
  EXPECT_THAT(refusal([&] { feeds_of(scene, both); }), HasSubstr("do not go together"));
}

TEST_F(Events, AClapStaysWholeOnOneLoudspeakerAndNoneIsFavoured) {
  constexpr std::size_t seconds = 8;
  std::vector<std::size_t> regular;
  for (std::size_t onset = 1000; onset < (seconds - 1) * rate_hz; onset += 2411) regular.push_back(onset);
  for (const auto& onsets : {regular, onsets_by_chance(30, 0.025, seconds)}) {
    const std::vector<float> claps = claps_at(onsets, seconds * rate_hz);
    const Channels feeds = feeds_of(scene_of("ring:4"), pieces_of(claps));
    std::vector<int> counts(4);
    for (const std::size_t onset : onsets) {
      const Loudest loudest = loudest_of(feeds, onset, onset + 20 * frames_per_ms);
      EXPECT_GT(loudest.share, 0.99) << onset;
      const std::size_t attack_end = onset + frames_per_ms;
      EXPECT_NEAR(energy_of(feeds[loudest.feed], onset, attack_end) / energy_of(claps, onset, attack_end), 1,
                  0.02)
          << onset;
      ++counts[loudest.feed];
    }
    expect_no_favourite(counts);
  }
}

TEST_F(Events, DenseSoundIsCutFinelyFromItsStartAndKeepsItsSpectrum) {
  constexpr std::size_t frames = std::size_t{2} * rate_hz;
  const std::vector<float> pink = feeds_of(scene_of("ring:1"), {.noise = Noise::pink, .seconds = 2})[0];
  for (const auto& mono : {pink, claps_at(onsets_by_chance(1000, 0, 2.06), frames, 0.03)}) {
    const Channels feeds = feeds_of(scene_of("ring:8"), pieces_of(mono));
    EXPECT_GT(changes_per_s(feeds), 200);
    EXPECT_LT(loudest_of(feeds, 0, 200 * frames_per_ms).share, 0.4);
    for (const double hz : {250, 1000, 8000}) {
      double power = 0;
      for (const auto& feed : feeds) power += square(db_to_amplitude(band_level_db(feed, hz, 2 * hz)));
      EXPECT_NEAR(power_to_db(power), band_level_db(mono, hz, 2 * hz), 1) << hz;
    }
  }
}

TEST_F(Events, FullSizePiecesOfNoiseHaveTheCuesOfIndependentNoises) {
  const RenderSettings settings = pieces_of(gaussian_noise(std::size_t{60} * rate_hz, 1, 0.02));
  expect_cues_of_noise(scene_of("ring:12"), settings);
  expect_cues_of_noise(scene_of("7.1.4,radius=3", {.playback = ambisonics(2)}), settings);
}

TEST_F(Events, PiecesKeepThePowerOfEverySampleAtAnyRateAndLevel) {
  EXPECT_TRUE(rc::check([&] {
    const auto file_rate_hz = static_cast<int>(any_between(8000, 96000));
    const std::vector<float> mono = claps_at(onsets_by_chance(any_between(5, 500), 0, 0.4), 19200,
                                             db_to_amplitude(any_between(-90, -30)));
    const Scene scene = scene_of("ring:" + std::to_string(std::lround(any_between(1, 5))));
    const Channels feeds = feeds_of(scene, pieces_of(mono, file_rate_hz));
    RC_ASSERT(feeds[0].size() == mono.size());
    const std::size_t faded = file_rate_hz / 100 + 1;
    double worst = 0;
    for (std::size_t n = faded; n < mono.size() - faded; ++n) {
      double power = 0;
      for (const auto& feed : feeds) power += square(feed[n]);
      worst = std::max(worst, std::abs(power / square(mono[n]) - 1));
    }
    RC_ASSERT(worst < 1e-4);
  }));
}

TEST_F(Events, TheLevelDoesNotMoveTheCuts) {
  std::vector<float> mono = claps_at(onsets_by_chance(50, 0, 1), rate_hz);
  const Channels loud = feeds_of(scene_of("ring:3"), pieces_of(mono));
  for (float& sample : mono) sample /= 1024;
  Channels faint = feeds_of(scene_of("ring:3"), pieces_of(mono));
  for (auto& feed : faint) {
    for (float& sample : feed) sample *= 1024;
  }
  EXPECT_TRUE(faint == loud);
}

}  // namespace
}  // namespace dsfs::test::grains
