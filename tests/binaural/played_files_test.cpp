#include <fmt/format.h>
#include <rapidcheck.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "binaural/feeds/fed_model.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/scene/model.hpp"
#include "tests/ambisonic_support.hpp"

// Files that reach the loudspeakers through a decoder, a panner or a matrix.
namespace dsfs::test {
namespace {

constexpr std::array all_normalizations{Normalization::sn3d, Normalization::n3d, Normalization::fuma};
constexpr Vec3 near_seat_m{0.1, 0.3, 0};

/// Two bands that differ much, for four loudspeakers at ear height and one above.
constexpr const char* two_band_pyramid =
    "/dec/chan_mask f\n/dec/coeff_scale n3d\n/opt/xover_freq 700\n"
    "/speakers/{\nadd_spkr A 2 0 0\nadd_spkr B 2 90 0\nadd_spkr C 2 180 0\nadd_spkr D 2 -90 0\nadd_spkr E 2 "
    "0 90\n/}\n"
    "/lfmatrix/{\norder_gain 1 1\nadd_row 1 0 0 2\nadd_row 3 2 0 0\nadd_row 1 0 0 -2\nadd_row 1 -2 0 "
    "0\nadd_row 1 0 2 0\n/}\n"
    "/hfmatrix/{\norder_gain 1 1\nadd_row 2 0 0 1\nadd_row 1 1 0 0\nadd_row 2 0 0 -1\nadd_row 2 -1 0 "
    "0\nadd_row 2 0 1 0\n/}\n";

Scene decoding(const std::string& layout, int order) {
  return scene_of(layout, {.playback = Playback{Playback::Kind::ambisonics, order}});
}

Scene panning(const std::string& layout, const std::string& bed) {
  return scene_of(layout, {.playback = Playback{.kind = Playback::Kind::bed, .name = bed}});
}

/// Each loudspeaker's gain times its feed's rms, over the largest.
std::vector<double> balance_of(const FedScene& fed) {
  std::vector<double> gains = gains_of(fed.scene().layout());
  const double largest = *std::max_element(gains.begin(), gains.end());
  for (double& gain : gains) gain /= largest;
  return gains;
}

/// Gerzon's energy vector.
Vec3 heard_from(const FedScene& fed) {
  Vec3 sum;
  for (const Loudspeaker& one : fed.scene().layout().loudspeakers)
    sum = sum + square(one.gain) * direction_of(one.position_m);
  return direction_of(sum);
}

Channels noises_of(const std::vector<double>& gains, double seconds) {
  Channels noises;
  for (const double gain : gains)
    noises.push_back(gaussian_noise(std::lround(48000 * seconds), noises.size() + 1, 0.03 * gain));
  return noises;
}

class PlayedFiles : public Program {
 protected:
  /// The tolerances are the ones that the manual states.
  static void expect_same_cues(const Seat& seat, const Seat& expected) {
    EXPECT_NEAR(seat.ic, expected.ic, 0.02);
    EXPECT_NEAR(seat.ild_db, expected.ild_db, 0.1);
  }

  void expect_as_alone(const Scene& scene, const std::string& file, const FeedSettings& settings = {}) const {
    const FedScene fed(scene, file, settings);
    EXPECT_THAT(codes(fed.scene().warnings()), Not(Contains("normalization_doubtful")));
    for (const Vec3 seat_m : {near_seat_m, Vec3{0.5, -0.9, 0}}) {
      const Seat seat = probe(fed, listener_, seat_m);
      const Seat alone = probe(scene, listener_, seat_m);
      expect_same_cues(seat, alone);
      // With two bands, a feed's power depends on the spectrum, which a playback alone weights by bands.
      if (scene.model().sources.front().feed.spectrum) continue;
      EXPECT_NEAR(seat.field.diffuseness, alone.field.diffuseness, 0.005);
      EXPECT_NEAR(seat.field.level_db, alone.field.level_db, 0.1);
    }
  }

  static void expect_same_balance(const FedScene& fed, const FedScene& expected) {
    EXPECT_THAT(balance_of(fed), testing::Pointwise(testing::DoubleNear(2e-3), balance_of(expected)));
  }

  [[nodiscard]] std::string file_of(const std::vector<std::vector<double>>& sources) const {
    return write_audio(folder_ / "a.wav", clicks_of(sources));
  }

  Listener listener_{Head::kemar(), {.yaw_deg = 0}};
};

TEST_F(PlayedFiles, ADiffuseFileGivesWhatThePlaybackGivesAlone) {
  for (const int order : {1, 2, 3}) {
    const Scene scene = decoding("7.1.4,radius=3", order);
    for (const Normalization normalization : all_normalizations) {
      SCOPED_TRACE(fmt::format("order {}, normalisation {}", order, static_cast<int>(normalization)));
      expect_as_alone(scene, file_of(one_source_each(diffuse_gains(normalization, order))),
                      {.normalization = normalization});
    }
  }
  expect_as_alone(decoding("hemisphere:24", 5),
                  file_of(one_source_each(diffuse_gains(Normalization::sn3d, 5))));
}

TEST_F(PlayedFiles, DiffuseNoiseDoesSoThroughAFilesDecoderWithTwoBands) {
  const std::string file =
      write_audio(folder_ / "a.wav", noises_of(diffuse_gains(Normalization::sn3d, 1), 10));
  const std::string ambdec = folder_.write("a.ambdec", two_band_pyramid);
  expect_as_alone(decoding(ambdec, 1), file);
  expect_as_alone(decoding("7.1.4,radius=3", 1), file);
  const Playback given{.kind = Playback::Kind::ambisonics, .decoder_file = ambdec};
  const SceneSettings in_room{.critical_distance_m = 2, .playback = given, .aligned_delays = true};
  expect_as_alone(scene_of(folder_.write("a.csv", "x,y,z\n2,0,0\n0,3,0\n-2,0,0\n0,-2,0\n0,0,2\n"), in_room),
                  file);
}

TEST_F(PlayedFiles, TheSharedDecodersAndFilesAgreeWithThePlayback) {
  SKIP_WITHOUT_SHARED();
  const std::string diffuse = file_of(one_source_each(diffuse_gains(Normalization::sn3d, 3)));
  expect_as_alone(decoding(shared_file("data/layouts/iem_produktionsstudio.json"), 3), diffuse);
  expect_as_alone(decoding(shared_file("data/layouts/ambdec_itu5.1.ambdec"), 2), diffuse);

  const std::string feeds = shared_file("data/reports/feeds/");
  const Scene dome = decoding("7.1.4", 1);
  for (const auto& [name, normalization] :
       {std::pair{"bformat.amb", Normalization::fuma}, {"ambix.caf", Normalization::sn3d}}) {
    const std::string plain = write_audio(folder_ / "plain.wav", read_audio(feeds + name), 32000);
    expect_same_balance(FedScene(dome, feeds + name),
                        FedScene(dome, plain, {.normalization = normalization}));
  }
  const Scene ring = panning("ring:12", "7.1");
  const Seat plain = probe(FedScene(ring, feeds + "71_plain.wav"), listener_, near_seat_m);
  for (const char* name : {"71_mask.wav", "71_labels.caf", "71_film_adm.wav"}) {
    const Seat seat = probe(FedScene(ring, feeds + name), listener_, near_seat_m);
    EXPECT_NEAR(seat.ic, plain.ic, 1e-4) << name;
    EXPECT_NEAR(seat.ild_db, plain.ild_db, 1e-3) << name;
  }
  expect_refusal("probe ring:12 --at 0,0 --feeds " + feeds + "adm_objects.wav",
                 {"'o0', 'o1'", "8 more", "ear-render"});
}

TEST_F(PlayedFiles, OnARingAHorizontallyDiffuseFileDoes) {
  const auto around = [](const std::function<std::vector<double>(Vec3)>& harmonics) {
    std::vector<std::vector<double>> sources(8);
    for (std::size_t i = 0; i < sources.size(); ++i)
      sources[i] = harmonics(unit_vector(10 + 45.0 * static_cast<double>(i)));
    return sources;
  };
  for (const int order : {1, 3}) {
    for (const Normalization normalization : all_normalizations) {
      expect_as_alone(decoding("ring:12", order),
                      file_of(around([&](Vec3 u) { return harmonics_in(normalization, u, order); })),
                      {.normalization = normalization});
    }
  }
  for (const auto& set : std::map<std::string, int>{
           {"WXY", 1}, {"WXYUV", 2}, {"WXYZUV", 2}, {"WXYUVPQ", 3}, {"WXYZUVPQ", 3}, {"WXYZRSTUVPQ", 3}}) {
    SCOPED_TRACE(set.first);
    const std::string file =
        write_amb(folder_ / "a.amb", clicks_of(around([&](Vec3 u) { return fuma_harmonics(u, set.first); })));
    expect_as_alone(decoding("ring:12", set.second), file);
    EXPECT_THAT(codes(FedScene(decoding("ring:12", set.second), file).scene().warnings()),
                Not(Contains("order_too_high")));
    EXPECT_THAT(codes(FedScene(decoding("sphere:20", set.second), file).scene().warnings()),
                Contains("order_too_high"));
  }
}

TEST_F(PlayedFiles, APlaneWaveComesFromItsSide) {
  const Scene sphere = decoding("sphere:32", 3);
  const Scene ring = decoding("ring:12", 3);
  for (const Vec3 from : {Vec3{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0.6, -0.48, 0.64}}) {
    for (const Normalization normalization : all_normalizations) {
      const std::string file = file_of({harmonics_in(normalization, from, 3)});
      const FedScene fed(sphere, file, {.normalization = normalization});
      EXPECT_LT(angle_between_deg(heard_from(fed), from), 5);
      if (from.z != 0) continue;
      EXPECT_LT(angle_between_deg(heard_from(FedScene(ring, file, {.normalization = normalization})), from),
                0.1);
      if (from.y != 0) {
        EXPECT_GT(from.y * probe(fed, listener_, {}).ild_db, 3);
      }
    }
  }
}

TEST_F(PlayedFiles, EveryHeaderGivesTheSameWave) {
  const Vec3 from{0.6, -0.48, 0.64};
  const auto wave = [&](Normalization normalization, int order) {
    return clicks_of({harmonics_in(normalization, from, order)});
  };
  const auto reversed = [](auto items) {
    std::reverse(items.begin(), items.end());
    return items;
  };
  const auto counting_down_to = [&](int first) {
    std::vector<int> numbers(16);
    std::iota(numbers.rbegin(), numbers.rend(), first);
    return numbers;
  };
  using enum Normalization;
  const std::string path = folder_ / "declared";
  const Scene third = decoding("sphere:20", 3);
  const FedScene of_third(third, file_of({sn3d_harmonics(from, 3)}));
  const auto expect_third = [&](const std::string& file, const FeedSettings& settings = {}) {
    expect_same_balance(FedScene(third, file, settings), of_third);
  };
  expect_third(write_amb(path, wave(fuma, 3)));
  expect_third(write_caf(path, wave(sn3d, 3), {caf_layout(190, 16)}));
  expect_third(write_caf(path, wave(n3d, 3), {caf_layout(191, 16)}));
  expect_third(write_caf(path, wave(sn3d, 3), {caf_labels(std::vector(16, 500))}));
  expect_third(write_caf(path, reversed(wave(sn3d, 3)), {caf_labels(counting_down_to(2 << 16))}));
  expect_third(write_caf(path, reversed(wave(n3d, 3)), {caf_labels(counting_down_to(3 << 16))}));
  expect_third(write_wave(path, reversed(wave(sn3d, 3)), {adm_tracks(counting_down_to(0x40001))}));
  expect_third(write_wave(path, reversed(wave(n3d, 3)), {adm_tracks(counting_down_to(0x40101))}));
  // BS.2094 lists FuMa's channels by ACN.
  expect_third(write_wave(path, reversed(clicks_of({fuma_harmonics(from, "WYZXVTRSUQOMKLNP")})),
                          {adm_tracks(counting_down_to(0x40201))}));
  // A given normalisation replaces the declared one, and channels that are named keep their names.
  expect_third(write_amb(path, wave(sn3d, 3)), {.normalization = sn3d});
  expect_third(write_wave(path, reversed(wave(n3d, 3)), {adm_tracks(counting_down_to(0x40001))}),
               {.normalization = n3d});

  const Scene first = decoding("sphere:20", 1);
  const FedScene of_first(first, file_of({sn3d_harmonics(from, 1)}));
  const auto expect_first = [&](const std::string& file) {
    expect_same_balance(FedScene(first, file), of_first);
  };
  expect_first(write_amb(path, wave(fuma, 3)));
  expect_first(write_caf(path, wave(fuma, 1), {caf_layout(107, 4)}));
  expect_first(
      write_caf(path, clicks_of({fuma_harmonics(from, "ZWYX")}), {caf_labels({203, 200, 202, 201})}));
  expect_first(write_wave(path, clicks_of({{5, 1, from.y, from.z, from.x}}),
                          {adm_tracks({0x50001, 0x40001, 0x40002, 0x40003, 0x40004})}));
  // An extended ambiX file whose adaptor takes W, X, Y and Z, with one channel beyond those.
  for (const bool big_endian : {true, false}) {
    Chunk adaptor{"uuid",
                  std::string("\x1A\xD3\x18\xC3\x00\xE5\x55\x76\xBE\x2D\x0D\xCA\x24\x60\xBC\x89", 16)};
    adaptor.body += bytes_of(4, 4, big_endian) + bytes_of(4, 4, big_endian);
    for (const float value : std::vector<float>{2, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0})
      adaptor.body += bytes_of(std::bit_cast<std::uint32_t>(value), 4, big_endian);
    const Channels channels = clicks_of({{0.5, from.x, from.y, from.z, 3}});
    expect_first(write_caf(path, channels, {{"uuid", std::string(16, 'x')}, adaptor}));
    adaptor.body.resize(adaptor.body.size() - 4);
    EXPECT_THAT(refusal([&] { expect_first(write_caf(path, channels, {adaptor})); }),
                HasSubstr("adaptor matrix"));
  }
}

TEST_F(PlayedFiles, ABedGoesThroughThePannerWithoutItsLfe) {
  std::vector<double> gains(6, 1);
  gains[3] = 9;
  const std::string file = file_of(one_source_each(gains));
  expect_as_alone(panning("ring:12", "5.1"), file);
  // The mask puts the back left channel fifth, where the bed has the left one.
  const std::string masked = write_with_mask(folder_ / "b.wav", clicks_of({{0, 0, 0, 0, 1, 0, 0, 0}}), 0x63F);
  const Scene ring = panning("ring:8", "7.1");
  EXPECT_NEAR(azimuth_deg(heard_from(FedScene(ring, masked))), 135, 0.01);
  EXPECT_NEAR(azimuth_deg(heard_from(FedScene(ring, masked, FeedOrder::channels))), 90, 0.01);
  // On its own layout, a bed couples no loudspeakers.
  expect_same_balance(FedScene(panning("7.1", "7.1"), masked), FedScene(scene_of("7.1"), masked));
}

TEST_F(PlayedFiles, ABedFindsACinemasSharedFeeds) {
  constexpr std::uint32_t mask_of_7_1 = 0x63F;  // L, R, C, LFE, the backs and then the sides.
  folder_.write(
      "cinema.csv",
      "channel,azimuth,distance,name,feed\n9,-100,4,,Rss\n1,30,4,L,\n2,0,4,C,\n3,-30,4,R,\n4,70,4,,Lss\n"
      "5,100,4,,Lss\n6,150,4,,Lrs\n7,-150,4,,Rrs\n8,-70,4,,Rss\n");
  const Scene cinema = scene_of(folder_ / "cinema.csv");
  const Channels bed = clicks_of(one_source_each({1, 2, 3, 4, 5, 6, 7, 10}));
  const FedScene by_labels(cinema, write_with_mask(folder_ / "bed.wav", bed, mask_of_7_1));
  const Channels stems = clicks_of(one_source_each({1, 3, 2, 7, 5, 6, 10}));
  const FedScene in_order(cinema, write_audio(folder_ / "stems.wav", stems));
  const std::map<int, double> gain_of_channel{{1, 0.1}, {2, 0.3}, {3, 0.2}, {4, 0.7}, {5, 0.7},
                                              {6, 0.5}, {7, 0.6}, {8, 1},   {9, 1}};
  for (const FedScene& fed : {by_labels, in_order}) {
    for (std::size_t l = 0; l < gain_of_channel.size(); ++l)
      EXPECT_NEAR(balance_of(fed)[l], gain_of_channel.at(cinema.layout().loudspeakers[l].channel), 1e-4) << l;
    EXPECT_THAT(codes(fed.scene().warnings()), Not(Contains("column_replaced")));
  }
  expect_as_alone(cinema,
                  write_audio(folder_ / "even.wav", clicks_of(one_source_each(std::vector<double>(7, 1)))));
  write_audio(folder_ / "plain.wav", bed);
  expect_refusal("probe cinema.csv --at 0,0 --feeds plain.wav",
                 {"share 7 feeds (L, C, R, Lss, Lrs, Rrs, Rss)"});
}

TEST_F(PlayedFiles, AMistakeIsToldItsRemedy) {
  constexpr std::uint32_t mask_of_5_1 = 0x3F;
  const std::string probe = "probe ring:6 --at 0,0 --hrtf sphere --feeds ";
  write_with_mask(folder_ / "bed.wav", noises_of(std::vector<double>(6, 1), 0.2), mask_of_5_1);
  EXPECT_THAT(json(probe + "bed.wav")["warnings"].dump(), HasSubstr("give --playback bed:5.1"));
  expect_refusal(probe + "bed.wav --playback bed:7.1.4", {"give --playback bed:5.1"});

  Channels padded = noises_of({1, 0.6, 0.6, 0.6}, 0.2);
  padded.resize(9, std::vector<float>(padded.front().size()));
  write_audio(folder_ / "padded.wav", padded);
  EXPECT_THAT(json(probe + "padded.wav --playback ambisonics:2")["warnings"].dump(),
              HasSubstr("silent above the order 1"));
  EXPECT_THAT(warning_codes(json(probe + "padded.wav --playback ambisonics:1")),
              Not(Contains("order_too_high")));
  expect_refusal(probe + "padded.wav --playback ambisonics:4 --normalization fuma",
                 {"ends with the order 3"});
  write_audio(folder_ / "wxy.wav", noises_of({1, 1, 1}, 0.2));
  expect_refusal(probe + "wxy.wav --playback ambisonics:1", {"too few channels", "--normalization fuma"});
}

TEST_F(PlayedFiles, AMatrixGivesWhatItsFeedsGive) {
  // The second channel is partly an echo of the first, so that their correlation is not symmetric.
  Channels two = noises_of({1, 0.5}, 1);
  for (std::size_t n = 20; n < two[0].size(); ++n) two[1][n] += two[0][n - 20];
  const std::vector<Vec2> rows{{1, 0}, {0.5, -0.5}, {0, 0.25}, {-0.25, 0.5}};
  std::string table;
  Channels feeds;
  for (const Vec2 row : rows) {
    table += fmt::format("{},{}\n", row.x, row.y);
    std::vector<float>& feed = feeds.emplace_back();
    for (std::size_t n = 0; n < two[0].size(); ++n)
      feed.push_back(static_cast<float>(row.x * two[0][n] + row.y * two[1][n]));
  }
  const Playback matrix{.kind = Playback::Kind::matrix, .name = folder_.write("m.csv", table)};
  const FedScene mixed(scene_of("ring:4", {.playback = matrix}), write_audio(folder_ / "a.wav", two));
  const FedScene plain(scene_of("ring:4"), write_audio(folder_ / "b.wav", feeds));
  const FeedCorrelations& found = *mixed.model().correlations;
  const FeedCorrelations& expected = *plain.model().correlations;
  EXPECT_THAT(found.rms, testing::Pointwise(testing::DoubleNear(1e-6), expected.rms));
  EXPECT_THAT(found.history.powers, testing::Pointwise(testing::FloatNear(1e-7F), expected.history.powers));
  for (std::size_t pair = 0; pair < expected.pairs.size(); ++pair)
    EXPECT_THAT(found.pairs[pair], testing::Pointwise(testing::FloatNear(1e-5F), expected.pairs[pair]));
}

TEST_F(PlayedFiles, AnotherSceneCountsThePlaybackAndTheDelaysOnce) {
  const Scene decoded = decoding(folder_.write("a.ambdec", two_band_pyramid), 1);
  const Scene delayed = scene_of("ellipse:6,axes=3x2",
                                 {.playback = Playback{Playback::Kind::ambisonics}, .aligned_delays = true});
  render_feeds(delayed, folder_ / "feeds.wav", {.seconds = 0.5});
  for (const auto& [scene, file] :
       {std::pair{decoded, file_of(one_source_each({1, 1, 1, 1}))},
        {Scene(delayed.layout(), {.aligned_delays = true}), folder_ / "feeds.wav"}}) {
    const FedScene fed(scene, file);
    const Seat again = probe(fed.model().played_by(scene), listener_, near_seat_m);
    const Seat seat = probe(fed, listener_, near_seat_m);
    EXPECT_NEAR(again.ic, seat.ic, 1e-5);
    EXPECT_NEAR(again.ild_db, seat.ild_db, 1e-4);
  }
}

TEST_F(PlayedFiles, TheAdviceOffersNoMoveThatChangesTheDecoder) {
  write_audio(folder_ / "a.wav", noises_of(diffuse_gains(Normalization::sn3d, 1), 2));
  const std::string map = "map hemisphere:10 --playback ambisonics:1 --grid 7 --feeds a.wav -o out";
  const std::string summary = run(map).out;
  EXPECT_THAT(summary, HasSubstr("--source line"));
  EXPECT_THAT(summary, Not(HasSubstr("--raise")));
  Layout raised = load_layout("hemisphere:10");
  for (Loudspeaker& one : raised.loudspeakers) one.position_m.z += 1;
  const Scene scene = decoding("hemisphere:10", 1);
  EXPECT_FALSE(have_same_mixing(scene, Scene(raised, scene.settings())));
  EXPECT_TRUE(have_same_mixing(scene, decoding("hemisphere:10,radius=3", 1)));
}

TEST_F(PlayedFiles, RenderingsAgreeWithTheProbe) {
  const std::string file = write_audio(folder_ / "a.wav", noises_of({1, 0.9, 0.3, 0.3}, 5));
  for (const Scene& scene : {decoding(folder_.write("a.ambdec", two_band_pyramid), 1), decoding("5.0", 1),
                             panning("ring:6", "quad")}) {
    const Seat seat = probe(FedScene(scene, file), listener_, near_seat_m);
    render_ears(scene, listener_, near_seat_m, folder_ / "ears.wav", {.signal_file = file});
    const Analysis heard = analyze(folder_ / "ears.wav", {.listener = listener_});
    expect_same_cues({.ic = heard.ic, .ild_db = heard.ild_db}, seat);
    render_feeds(scene, folder_ / "feeds.wav", {.signal_file = file});
    expect_same_cues(probe(FedScene(Scene(scene.layout()), folder_ / "feeds.wav"), listener_, near_seat_m),
                     seat);
  }
}

TEST_F(PlayedFiles, APassageIsTheCutFile) {
  const Scene scene = decoding("ring:4", 1);
  const Passage passage{0.25, 0.75};
  for (const std::size_t count : {1, 4}) {
    Channels channels = noises_of(std::vector<double>(count, 1), 1);
    const std::string whole = write_audio(folder_ / "whole.wav", channels);
    for (std::vector<float>& channel : channels) channel = {channel.begin() + 12000, channel.begin() + 36000};
    const std::string cut = write_audio(folder_ / "cut.wav", channels);
    render_ears(scene, listener_, {}, folder_ / "a.wav",
                {.signal_file = whole, .rate_hz = 44100, .passage = passage});
    render_ears(scene, listener_, {}, folder_ / "b.wav", {.signal_file = cut, .rate_hz = 44100});
    EXPECT_TRUE(text("a.wav") == text("b.wav")) << count;
    if (count == 1) continue;
    EXPECT_EQ(probe(FedScene(scene, whole, {.passage = passage}), listener_, near_seat_m).ic,
              probe(FedScene(scene, cut), listener_, near_seat_m).ic);
  }
  expect_refusal("render ring:4 --playback ambisonics:1 --signal whole.wav --from 2 -o c.wav",
                 {"--from 2", "1.00 s"});
  expect_refusal("probe ring:4 --at 0,0 --playback ambisonics:1 --feeds whole.wav --to 2",
                 {"--to 2", "1.00 s"});
}

TEST_F(PlayedFiles, WhatDoesNotFitIsRefused) {
  const auto channels = [](std::size_t count) {
    return clicks_of(one_source_each(std::vector<double>(count, 1)));
  };
  write_audio(folder_ / "1.wav", channels(1));
  write_audio(folder_ / "9.wav", channels(9));
  write_amb(folder_ / "9.amb", channels(9));
  write_with_mask(folder_ / "5.1.wav", channels(6), 0x3F);
  write_wave(folder_ / "own.wav", channels(4), {adm_tracks({0x41001, 0x41002, 0x41003, 0x41004})});
  write_wave(folder_ / "twice.wav", channels(4), {adm_tracks({0x40001, 0x40002, 0x40002, 0x40004})});
  write_wave(folder_ / "mixed.wav", channels(4), {adm_tracks({0x40001, 0x40102, 0x40003, 0x40004})});
  render_feeds(scene_of("ring:4"), folder_ / "feeds.wav", {.seconds = 0.1});
  folder_.write("m.csv", "1,0\n0,1\n1,1\n");
  const std::string fed = "probe ring:8 --at 0,0 --hrtf sphere --feeds ";
  expect_refusal(fed + "9.wav --playback ambisonics:3",
                 {"9.wav", "too few", "16", "--playback ambisonics:2"});
  expect_refusal("render ring:8 --feeds 1.wav --playback ambisonics:1 -o a.wav", {"1.wav", "too few"});
  expect_refusal(fed + "9.amb", {"Ambisonics", "--playback ambisonics:2"});
  expect_refusal(fed + "9.amb --playback bed:ring:9", {"no bed", "--playback ambisonics:2"});
  expect_refusal("probe ring:12 --at 0,0 --feeds 9.wav", {"9 channel", "--playback ambisonics:2"});
  expect_refusal(fed + "9.wav --playback bed:5.1", {"9 channel", "the bed 5.1"});
  expect_refusal("probe ring:3 --at 0,0 --feeds 9.wav --playback matrix:m.csv", {"9 channel", "2 column"});
  const std::string decoded = "probe ring:8 --at 0,0 --hrtf sphere --playback ambisonics:1 --feeds ";
  for (const auto& [file, words] :
       std::map<std::string, std::string>{{"5.1.wav", "M+030"},
                                          {"own.wav", "AT_00041001"},
                                          {"twice.wav", "ACN 1"},
                                          {"mixed.wav", "several normalisations"},
                                          {"feeds.wav", "--playback independent"}}) {
    expect_refusal(decoded + file, {file, words});
    EXPECT_EQ(run(decoded + file + " --feed-order channels").status, 0) << file;
  }
}

TEST_F(PlayedFiles, AdmObjectsAreRefusedByName) {
  const Channels channels = clicks_of(one_source_each({1, 1, 1}));
  const Chunk tracks = adm_tracks({0x10001, 0x10002, 0x31001});
  const std::string objects =
      "<a:adm xmlns:a='a'><a:audioFormatExtended>"
      "<a:audioObject "
      "audioObjectName='Bed'><a:audioPackFormatIDRef>AP_00010002</a:audioPackFormatIDRef></a:audioObject>"
      "<a:audioObject audioObjectName='Rain &amp; hail\x1B'><a:audioPackFormatIDRef> AP_00031001 "
      "</a:audioPackFormatIDRef></a:audioObject>"
      "<a:audioChannelFormat audioChann";
  write_wave(folder_ / "named.wav", channels, {tracks, {"axml", objects}});
  write_wave(folder_ / "bare.wav", channels, {tracks});
  expect_refusal("probe ring:3 --at 0,0 --feeds named.wav",
                 {"objects ('Rain & hail ')", "ear-render", "--feed-order channels"});
  expect_refusal("render ring:3 --signal bare.wav --playback bed:stereo -o a.wav",
                 {"objects ('AT_00031001')"});
  EXPECT_EQ(run("probe ring:3 --at 0,0 --hrtf sphere --feeds named.wav --feed-order channels").status, 0);
}

TEST_F(PlayedFiles, OnlyAFileThatMayBeMisreadGetsAWarning) {
  const Channels four = clicks_of(one_source_each(diffuse_gains(Normalization::sn3d, 1)));
  const auto warned = [](const Scene& scene, const std::string& file) {
    return codes(FedScene(scene, file).scene().warnings());
  };
  const std::string masked = write_with_mask(folder_ / "a.wav", four, 0x33);
  const std::string flac = write_audio(folder_ / "a.flac", four, 48000, SF_FORMAT_FLAC | SF_FORMAT_PCM_24);
  render_feeds(scene_of("quad"), folder_ / "own.wav", {.seconds = 0.1});
  EXPECT_THAT(warned(decoding("ring:4", 1), masked), Contains("feed_order"));
  EXPECT_THAT(warned(decoding("ring:4", 1), flac), Not(Contains("feed_order")));
  EXPECT_THAT(warned(scene_of("quad"), flac), Contains("feeds_maybe_ambisonic"));
  EXPECT_THAT(warned(scene_of("quad"), masked), Not(Contains("feeds_maybe_ambisonic")));
  EXPECT_THAT(warned(scene_of("quad"), folder_ / "own.wav"), Not(Contains("feeds_maybe_ambisonic")));
}

TEST_F(PlayedFiles, RenderNotesWhichOptionsAFileUses) {
  write_audio(folder_ / "1.wav", noises_of({1}, 0.2));
  write_audio(folder_ / "4.wav", noises_of({1, 1, 1, 1}, 0.2));
  const auto warned = [&](const std::string& options) {
    return warning_codes(
        json("render ring:4 --hrtf sphere -o a.wav --from 0.05 --to 0.15 --signal " + options));
  };
  EXPECT_THAT(warned("4.wav --playback ambisonics:1 --normalization n3d"), Not(Contains("option_ignored")));
  EXPECT_THAT(warned("1.wav"), Not(Contains("option_ignored")));
  EXPECT_THAT(warned("4.wav --normalization n3d"), Contains("option_ignored"));
  EXPECT_THAT(warned("1.wav --playback ambisonics:1 --normalization n3d"), Contains("option_ignored"));
}

TEST_F(PlayedFiles, UncorrelatedWavesShowTheirNormalization) {
  EXPECT_TRUE(rc::check([&] {
    const int order = *rc::gen::inRange(1, 4);
    const Normalization actual = *rc::gen::elementOf(all_normalizations);
    const Normalization given = *rc::gen::elementOf(all_normalizations);
    std::vector<std::vector<double>> sources(*rc::gen::inRange(1, 4));
    for (std::vector<double>& source : sources) {
      source = harmonics_in(actual, unit_vector(any_between(-180, 180), any_between(-60, 60)), order);
      const double gain = any_between(0.01, 1);
      for (double& value : source) value *= gain;
    }
    const FedScene fed(decoding("ring:8", order), file_of(sources), {.normalization = given});
    RC_ASSERT(std::ranges::count(codes(fed.scene().warnings()), "normalization_doubtful") ==
              (given == actual ? 0 : 1));
  }));
}

}  // namespace
}  // namespace dsfs::test
