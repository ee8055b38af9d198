#include <fftw3.h>
#include <netcdf.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <future>
#include <map>
#include <thread>
#include <tuple>

#include "binaural/dsp/fft.hpp"
#include "dsfs/audio.hpp"
#include "dsfs/optimize.hpp"
#include "tests/audio_support.hpp"

namespace dsfs::test {
namespace {

constexpr std::size_t two_seconds = 96000;

/// A Butterworth filter of order 8: four biquads by the bilinear transform.
std::vector<float> low_passed(std::vector<float> signal, double cutoff_hz) {
  const double k = std::tan(pi * cutoff_hz / 48000);
  for (int section = 0; section < 4; ++section) {
    const double damping = 2 * std::cos(pi * (2 * section + 1) / 16);
    const double scale = 1 / (1 + damping * k + k * k);
    std::array<double, 2> state{};
    for (float& sample : signal) {
      const double in = k * k * scale * sample;
      const double out = in + state[0];
      state = {2 * in - 2 * (k * k - 1) * scale * out + state[1],
               in - (1 - damping * k + k * k) * scale * out};
      sample = static_cast<float>(out);
    }
  }
  return signal;
}

Channels only_channel(int sounding, int count) {
  Channels channels(count, std::vector<float>(two_seconds));
  channels[sounding] = gaussian_noise(two_seconds, 1);
  return channels;
}

int loudest_channel(const FedScene& fed) {
  const auto& all = fed.scene().layout().loudspeakers;
  return std::max_element(all.begin(), all.end(), [](auto& a, auto& b) { return a.gain < b.gain; })->channel;
}

TEST(Feeds, BandsWithoutSignalStayOutOfTheMeans) {
  const ScratchFolder folder;
  const Scene ring = scene_of("ring:8");
  const Listener listener(Head::kemar(), {.yaw_deg = 0});
  for (const double cutoff_hz : {500, 1000, 4000}) {
    Channels feeds;
    for (unsigned seed = 0; seed < 8; ++seed)
      feeds.push_back(low_passed(gaussian_noise(5 * two_seconds, seed), cutoff_hz));
    const std::string file = write_audio(folder / "feeds.wav", feeds);
    const double expected_db =
        probe(ring, Listener(listener.head(), {.yaw_deg = 0, .high_hz = cutoff_hz}), {0, 2}).ild_db;
    const FedScene fed(ring, file);
    const Seat seat = probe(fed, listener, {0, 2});
    EXPECT_NEAR(seat.ild_db, expected_db, 0.5) << cutoff_hz;
    EXPECT_THAT(codes(seat.warnings), Contains("bands_dropped"));
    EXPECT_NEAR(
        compute_map(fed, listener, {.grid_points = 2, .extent = Extent{{0, 2}, {1, 3}}}).points[0].ild_db,
        expected_db, 0.5);
    render_ears(ring, listener, {0, 2}, folder / "ears.wav", {.signal_file = file});
    const Analysis heard = analyze(folder / "ears.wav", {.listener = listener});
    EXPECT_NEAR(heard.ild_db, expected_db, 0.5) << cutoff_hz;
    EXPECT_THAT(codes(heard.warnings), Contains("bands_dropped"));
  }
}

TEST(Feeds, FollowTheOrderThatTheirFileImplies) {
  const ScratchFolder folder;
  const Scene scene = scene_of("7.1");
  for (const auto& [name, format, back_left] :
       {std::tuple<const char*, int, int>{"a.wav", SF_FORMAT_WAVEX | SF_FORMAT_PCM_24, 4},
        {"a.flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_24, 4},
        {"a.ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS, 5}}) {
    write_audio(folder / name, only_channel(back_left, 8), 48000, format);
    if (std::string bytes = read_file(folder / name); bytes.starts_with("RIFF"))
      folder.write(name, bytes.replace(40, 2, "\x3F\x06"));
    const FedScene fed(scene, folder / name);
    EXPECT_EQ(loudest_channel(fed), 7) << name;  // M+135
    EXPECT_THAT(codes(fed.scene().warnings()), Contains("feed_order"));
    EXPECT_EQ(loudest_channel(FedScene(scene, folder / name, FeedOrder::channels)), back_left + 1);
    EXPECT_EQ(loudest_channel(FedScene(scene_of("ring:8"), folder / name)), back_left + 1);
  }
}

TEST(Feeds, OurOwnFilesClaimNoOrderAndGetTheirGainsOnce) {
  const ScratchFolder folder;
  Layout layout = load_layout("7.1");
  layout.loudspeakers[3].gain = 4;
  const Scene scene(layout, {.events_per_s = HUGE_VAL});
  for (const char* name : {"a.wav", "a.flac", "a.rf64"}) {
    render_feeds(scene, folder / name, {.seconds = 1});
    const FedScene fed(scene, folder / name);
    const auto& played = fed.scene().layout().loudspeakers;
    EXPECT_NEAR(played[3].gain / played[0].gain, 4, 0.1) << name;
    EXPECT_THAT(codes(fed.scene().warnings()), testing::ElementsAre("feed_gains_included")) << name;
  }
  EXPECT_THAT(read_file(folder / "a.flac"), HasSubstr("WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x0000"));
  write_audio(folder / "other.wav", read_audio(folder / "a.wav"));
  EXPECT_THAT(codes(FedScene(scene, folder / "other.wav").scene().warnings()),
              Contains("feed_gains_applied"));
}

TEST(AudioFiles, Bw64AndPipedFilesAreWhole) {
  const ScratchFolder folder;
  const Channels ears{gaussian_noise(two_seconds, 1), gaussian_noise(two_seconds, 2)};
  const auto expect_whole = [&](const std::string& bytes) {
    const Analysis analysis = analyze(folder.write("mended", bytes));
    EXPECT_EQ(analysis.seconds, 2);
    EXPECT_THAT(codes(analysis.warnings), testing::IsEmpty());
  };
  expect_whole(read_file(write_audio(folder / "a", ears, 48000, SF_FORMAT_RF64 | SF_FORMAT_PCM_24))
                   .replace(0, 4, "BW64"));
  const std::string wave =
      read_file(write_audio(folder / "a", ears, 48000, SF_FORMAT_WAV | SF_FORMAT_PCM_16));
  for (const std::string& size :
       {std::string(4, '\xFF'), std::string(4, '\0'), std::string("\0\xF0\xFF\x7F", 4)})
    expect_whole(std::string(wave).replace(4, 4, size).replace(40, 4, size));
  expect_whole(read_file(write_audio(folder / "a", ears, 48000, SF_FORMAT_FLAC | SF_FORMAT_PCM_16))
                   .replace(22, 20, 20, '\0'));
}

TEST(AudioFiles, AnMp3WithoutALengthIsReadToItsEnd) {
  const ScratchFolder folder;
  // Dense at first and sparse later, so that the first frames suggest a short file.
  Channels ears{gaussian_noise(4 * two_seconds, 1), gaussian_noise(4 * two_seconds, 2)};
  for (auto& ear : ears) std::fill(ear.begin() + two_seconds, ear.end(), 0.0F);
  const std::string bytes =
      read_file(write_audio(folder / "a.mp3", ears, 48000, SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III));
  const std::size_t second_frame = bytes.find("\xFF\xFB", 4);
  const Analysis analysis = analyze(folder.write("bare.mp3", bytes.substr(second_frame)));
  EXPECT_NEAR(analysis.seconds, 8, 0.1);
  EXPECT_THAT(codes(analysis.warnings), testing::UnorderedElementsAre("audio_lossy", "audio_mostly_silent"));
}

TEST(AudioFiles, AnOffsetIsReported) {
  const ScratchFolder folder;
  Channels ears{gaussian_noise(two_seconds, 1), gaussian_noise(two_seconds, 2)};
  for (float& sample : ears[1]) sample += 0.2F;
  EXPECT_THAT(codes(analyze(write_audio(folder / "a.wav", ears)).warnings), Contains("audio_dc_offset"));
}

TEST(Fft, AHostMayPlanAtTheSameTime) {
  const auto host = std::async(std::launch::async, [] {
    std::vector<float> samples(2000);
    for (int size = 3; size < 300; ++size)
      fftwf_destroy_plan(fftwf_plan_r2r_1d(size, samples.data(), samples.data(), FFTW_R2HC, FFTW_ESTIMATE));
  });
  for (int size = 301; size < 600; ++size)
    EXPECT_NEAR(RealFft(size).forward(std::vector{1.0F, 1.0F})[0].real(), 2, 1e-5);
}

/// Four emitters around a source at the listener: front, left, back and an unmeasured one on the right. An
/// ear hears a pulse of 1 + cos(angle to that ear) / 2.
void write_emitter_head(const std::string& path, const std::string& order) {
  int file = 0;
  nc_create(path.c_str(), NC_CLOBBER, &file);
  std::map<char, int> dimensions;
  for (const auto& [name, size] : {std::pair{"M", 1}, {"R", 2}, {"E", 4}, {"N", 64}, {"C", 3}, {"I", 1}})
    nc_def_dim(file, name, size, &dimensions[name[0]]);
  const auto put = [&](const char* name, const std::string& shape, const std::vector<double>& values) {
    std::vector<int> ids;
    for (const char letter : shape) ids.push_back(dimensions.at(letter));
    int variable = 0;
    nc_redef(file);
    nc_def_var(file, name, NC_DOUBLE, static_cast<int>(ids.size()), ids.data(), &variable);
    nc_put_att_text(file, variable, "Type", 9, "cartesian");
    nc_enddef(file);
    nc_put_var_double(file, variable, values.data());
  };
  std::vector<double> samples(2 * 4 * 64);
  for (int i = 0; i < 6; ++i) {
    const int ear = i % 2;
    const int emitter = i / 2;
    samples[ear * 256 + (order == "MRNE" ? 10 * 4 + emitter : emitter * 64 + 10)] =
        emitter == 1 ? 1.5 - ear : 1;
  }
  put("Data.IR", order, samples);
  put("Data.SamplingRate", "I", {48000});
  put("SourcePosition", "IC", {1, 0, 0});
  put("EmitterPosition", "ECI", {0, 0, 0, -1, 1, 0, -2, 0, 0, -1, -1, 0});
  nc_close(file);
}

TEST(Sofa, EmittersAddToTheSourceAndZerosAreSkipped) {
  const ScratchFolder folder;
  for (const char* order : {"MRNE", "MREN"}) {
    write_emitter_head(folder / "head.sofa", order);
    const Head head = Head::from_sofa(folder / "head.sofa");
    EXPECT_EQ(head.directions(), 3);
    EXPECT_THAT(codes(head.warnings()), Contains("hrtf_silent_directions"));
    const Listener listener(head, {.yaw_deg = 0, .reference = IldReference::none});
    EXPECT_NEAR(probe(scene_of("ring:1,offset=90"), listener, {}).ild_db, amplitude_to_db(3), 0.01) << order;
  }
}

TEST(Map, AnAudienceBetweenTheGridsPointsHasItsOwnSeatsGrade) {
  const Listener listener(Head::kemar());
  const Scene ring = scene_of("ring:8");
  const Map map = compute_map(
      ring, listener, {.grid_points = 4, .audience_m = {{0.1, 0.1}, {-0.1, 0.1}, {-0.1, -0.1}, {0.1, -0.1}}});
  EXPECT_NEAR(map.summary.mean_envelopment, probe(ring, listener, {}).envelopment, 2);
  EXPECT_NEAR(map.summary.sweet_fraction, 1, 1e-9);
}

TEST(Optimize, OneYawHasOnlyItsOwnMirror) {
  EXPECT_GT(optimize_gains(scene_of("ring:8"), Listener(Head::kemar(), {.yaw_deg = 0}))
                .after.summary.sweet_fraction,
            0.54);
}

TEST_F(Program, TheSummarySaysWhatWasJudgedAndWhatHasNoEffect) {
  EXPECT_THAT(run("map ring:8 --yaw 20 --grid 5 --outputs none").out,
              HasSubstr("one head orientation, at yaw 20°"));
  EXPECT_THAT(warning_codes(json("probe ring:8 --at 0,0 --source plane --room 100,1")),
              Contains("room_size_ignored"));
}

}  // namespace

}  // namespace dsfs::test
