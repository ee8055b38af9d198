#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <tuple>

#include "dsfs/audio.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/scene/radiator.hpp"
#include "tests/audio_support.hpp"
#include "tests/stated_errors.hpp"

namespace dsfs::test {
namespace {

// Expected values are those of the reference model, in the bands at 249, 1029 and 3879 Hz.
constexpr std::array checked_bands{1, 10, 21};

Room box(Vec3 size_m, double t60_s) {
  Room room{.size_m = size_m};
  room.t60_s.fill(t60_s);
  return room;
}

TEST(Loudspeakers, BeamsAndColumnsHaveTheirIndices) {
  for (const auto& [index_db, kappa] : {std::pair{3, 0.7936}, {6, 1.9503}, {9, 3.9702}, {0, 0}})
    EXPECT_NEAR(beam_kappa(index_db), kappa, 1e-4);
  const Radiator column({}, 2);
  const Scene scene = scene_of("ring:1,radius=20", {.source = SourceModel::column, .column_length_m = 2});
  for (std::size_t i = 0; i < checked_bands.size(); ++i) {
    EXPECT_NEAR(default_band_hz(checked_bands[i]), (std::array{249, 1029, 3879}[i]), 1);
    EXPECT_NEAR(power_to_db(column.directivity_factor(checked_bands[i])), (std::array{4.9, 10.9, 16.6}[i]),
                0.1);
    EXPECT_NEAR(power_to_db(band_powers(scene.arrivals({18})[0])[checked_bands[i]]),
                (std::array{-6.8, -14.4, -19.7}[i]), 0.15);
    EXPECT_NEAR(power_to_db(band_powers(scene.arrivals({4})[0])[checked_bands[i]]),
                (std::array{-24.1, -24.2, -26.1}[i]), 0.15);
  }
  const Scene horn = scene_of("ring:1,radius=1", {.pattern = Directivity{.kind = Directivity::Kind::coverage,
                                                                         .horizontal_deg = 90,
                                                                         .vertical_deg = 60}});
  for (const Vec3 edge : {unit_vector(135), unit_vector(180, 30)})
    EXPECT_NEAR(band_powers(horn.arrivals(Vec3{1, 0, 0} + edge)[0]).back(), 0.25, 1e-4);
}

TEST(Loudspeakers, AColumnsTableFollowsTheSumWithinItsBeam) {
  const ColumnPattern column(2);
  for (double across_m = 0.5; across_m < 40; across_m *= 1.37) {
    for (const double along_m : {0.0, 0.3, 0.7})
      EXPECT_NEAR(
          power_to_db(column.relative_power(across_m, along_m)[11] / column.summed(across_m, along_m)[11]), 0,
          0.3);
  }
}

TEST(Box, GivesTheDirectAndMirroredPowersOfTheFormula) {
  const Room room{.size_m = Vec3{6, 5, 3},
                  .surfaces = {{"walls", {{1, 1, 1, 1, 1, 1}}},
                               {"ceiling", {{1, 1, 1, 1, 1, 1}}},
                               {"floor", material_named("carpet")}}};
  const std::vector<Arrival> arrivals =
      scene_of("ring:1,radius=2", {.room = room, .pattern = Directivity{}}).arrivals({});
  const double air_per_m = 104 * std::log(10) / 10'000;
  const double mirrored_m = std::hypot(2, 2.4);
  std::array<double, 2> sums{};
  for (const Arrival& arrival : arrivals)
    sums.at(&arrival == arrivals.data() ? 0 : 1) += band_powers(arrival).back();
  EXPECT_NEAR(sums[0], std::exp(-2 * air_per_m) / 4, 1e-4);
  EXPECT_NEAR(sums[1], 0.6 * std::exp(-mirrored_m * air_per_m) / square(mirrored_m), 1e-4);
  EXPECT_TRUE(arrivals.back().diffuse);
}

TEST_F(Program, RealLoudspeakersGiveTheReferenceCues) {
  SKIP_WITHOUT_SHARED();
  for (const auto& [options, expected] :
       {std::pair{"--directivity omni", Vec3{0.752, 0.338, 2.11}},
        {"--directivity typical", {0.753, 0.338, 2.11}},
        {"--directivity cover:90x60", {0.757, 0.338, 2.10}},
        {"--directivity omni --source column --length 1", {0.835, 0.307, 0.27}},
        {"--directivity typical --source column --length 2", {0.902, 0.280, -0.16}}}) {
    const Json seat =
        json(std::string("probe ring:8 --at 1,2.5 --yaw 0 --hrtf shared/hrtf/ku100_L2702.sofa ") +
             options)["seats"][0];
    EXPECT_NEAR(seat["diffuseness"], expected.x, 0.003) << options;
    EXPECT_NEAR(seat["ic"], expected.y, 0.015) << options;
    EXPECT_NEAR(seat["ild_db"], expected.z, 0.2) << options;
  }
}

TEST(Box, RenderedRoomsAgreeWithTheProbe) {
  const ScratchFolder folder;
  const Scene scene = scene_of("5.1.2,radius=2", {.room = box({6, 5, 3}, 0.3)});
  const Listener listener(Head::kemar(), {.yaw_deg = 20});
  const Seat seat = probe(scene, listener, {0.5, 1});
  render_feeds(scene, folder / "feeds.wav", {.seconds = 8});
  for (const std::string& signal :
       {std::string(), write_audio(folder / "mono.wav", {gaussian_noise(384000, 1)}), folder / "feeds.wav"}) {
    render_ears(scene, listener, {0.5, 1}, folder / "ears.wav", {.signal_file = signal});
    const Analysis heard = analyze(folder / "ears.wav", {.listener = listener});
    EXPECT_NEAR(heard.ic, seat.ic, 0.03) << signal;
    EXPECT_NEAR(heard.ild_db, seat.ild_db, 0.2) << signal;
  }
  const FedScene fed(scene, folder / "feeds.wav");
  EXPECT_NEAR(probe(fed, listener, {0.5, 1}).ic, seat.ic, 0.02);
  EXPECT_NEAR(
      compute_map(fed, listener, {.grid_points = 2, .extent = Extent{{0.5, 1}, {1, 2}}}).points[0].ild_db,
      std::abs(seat.ild_db), map_error_in_box.ild_db);
}

TEST_F(Program, ARenderedClickHasItsReflectionsAndTheRoomsDecay) {
  Channels click(2, std::vector<float>(4800));
  click[0][1000] = 0.3F;
  write_audio(folder_ / "click.wav", click);
  folder_.write("one.csv", "x,y,z\n2,0,0\n");
  json(
      "render ring:2,radius=2 --feeds click.wav --hrtf sphere --room 9x8x6,0.9,0.8,0.7,0.6,0.5,0.4 -o "
      "room/1.wav");
  const std::vector<float> ear = read_audio(folder_ / "room/1.wav")[0];
  const auto peak_in = [&](std::ptrdiff_t from, std::ptrdiff_t to) {
    return std::max_element(ear.begin() + from, ear.begin() + to,
                            [](float a, float b) { return std::abs(a) < std::abs(b); }) -
           ear.begin();
  };
  const auto direct = peak_in(0, 4800);
  EXPECT_NEAR(peak_in(direct + 50, direct + 400) - direct, (std::hypot(2, 2.4) - 2) / 343 * 48000,
              3);  // From the floor.
  const Json t60_s = json("measure one.csv --responses room")["t60_s"];
  for (int i = 0; i < 6; ++i) EXPECT_NEAR(t60_s[i], 0.9 - 0.1 * i, 0.2 * (0.9 - 0.1 * i)) << i;
  EXPECT_TRUE(exists("dsfs-out/report.html") && exists("dsfs-out/decay.png"));
}

// The BBC's listening room, measured by Pike and Romanov (2017).
TEST_F(Program, TheMeasuredRoomIsReproducedAndPredicted) {
  SKIP_WITHOUT_SHARED();
  const Layout all = load_layout(shared_file("data/rooms/bbc/layout.csv"));
  const Listener listener(shared_head("ku100_L2702"), {.yaw_deg = 0, .reference = IldReference::spherical});
  const OctaveValues t60_s{0.20, 0.16, 0.18, 0.19, 0.19, 0.16};
  const auto conditions = read_csv(shared_file("data/rooms/bbc/measured.csv"));
  std::array<double, 4>
      sums{};  // Squared errors of IC and of ILD; predicted times measured ILD; measured squared.
  for (const Row& row : conditions) {
    Layout layout = all;
    for (Loudspeaker& one : layout.loudspeakers) one.gain = row.number(one.name);
    save_layout(layout, folder_ / "layout.csv");
    const Json measured = json("measure layout.csv --responses shared/rooms/bbc --outputs none");
    EXPECT_NEAR(measured["ic"], row.number("ic"), 0.01) << row.at("condition");
    EXPECT_NEAR(measured["ild_db"], row.number("ild_db"), 0.1) << row.at("condition");
    for (int i = 0; i < 6; ++i) EXPECT_NEAR(measured["t60_s"][i], t60_s[i], 0.15 * t60_s[i]);

    for (Loudspeaker& one : layout.loudspeakers) one.gain *= norm(one.position_m);
    const Seat seat = probe(
        Scene(layout, {.room = Room{Vec3{5.5, 6.2, 2.9}, 0, t60_s, Vec3{2.75, 3.1, 1.18}}}), listener, {});
    sums = {sums[0] + square(seat.ic - row.number("ic")),
            sums[1] + square(seat.ild_db - row.number("ild_db")),
            sums[2] + seat.ild_db * row.number("ild_db"), sums[3] + square(row.number("ild_db"))};
  }
  const auto count = static_cast<double>(conditions.size());
  std::cout << "rms: " << std::sqrt(sums[0] / count) << " (IC), " << std::sqrt(sums[1] / count)
            << " dB; slope " << sums[2] / sums[3] << "\n";
  // docs/accuracy.md states 0.044, 0.23 dB and 0.99. Half of the last digit allows for their rounding.
  EXPECT_LT(std::sqrt(sums[0] / count), 0.0445);
  EXPECT_LT(std::sqrt(sums[1] / count), 0.235);
  EXPECT_NEAR(sums[2] / sums[3], 1, 0.015);

  const Json surrey =
      json("measure stereo,radius=1.5 --responses shared/rooms/surrey_room_a.sofa --room 6.6x5.7x2.3,0.3");
  EXPECT_NEAR(surrey["t60_s"][2], 0.3, 0.1);
  EXPECT_TRUE(surrey["t60_s"][5].is_null());
  EXPECT_EQ(surrey["predicted"]["bands"]["centre_hz"], surrey["bands"]["centre_hz"]);
}

TEST_F(Program, BadRoomsLoudspeakersAndResponsesAreRefused) {
  expect_refusal("map ring:8 --room 6x5x3,0.3", {"channel 1", "outside"});
  expect_refusal("map ring:8,radius=2 --room 6x5x3,0.3 --room-seat 7,1,1", {"--room-seat", "outside"});
  expect_refusal("probe ring:8,radius=2 --room 6x5x3,0.3 --at 4,0", {"outside"});
  expect_refusal("map ring:8,radius=2 --room 6x5x3,0.01", {"T60", "too short"});
  expect_refusal("map ring:8 --directivity di:1,2,3", {"six"});
  expect_refusal("map ring:8 --directivity cover:0x60", {"--directivity", "range"});
  expect_refusal("map ring:8 --source column --length 0", {"--length"});
  expect_refusal("map ring:8 --source column", {"--length"});
  expect_refusal("map ring:8 --directivity typical --aim 5,0,0", {"channel 1", "itself"});
  for (const std::string ideal : {"--source line", "--source plane", "--wfs 2"})
    expect_refusal("map ring:8 --room 12x12x5,1 " + ideal, {"column"});
  const auto noise = gaussian_noise(9000, 1);
  std::filesystem::create_directory(folder_ / "r");
  write_audio(folder_ / "r/1.wav", {noise, noise});
  expect_refusal("measure ring:2 --responses r", {"channel 2", "missing"});
  for (const auto& [channels, rate_hz, word] : {std::tuple{Channels{noise}, 48000, "mono"},
                                                {{noise, noise}, 44100, "rate"},
                                                {{noise, std::vector<float>(9000)}, 48000, "silent"}}) {
    write_audio(folder_ / "r/2.wav", channels, rate_hz);
    expect_refusal("measure ring:2 --responses r", {"2.wav", word});
  }
}

TEST_F(Program, TablesKeepTheirLoudspeakersKindsAndWallsBoundTheAudience) {
  folder_.write("a.csv",
                "x,y,aim_azimuth,aim_elevation,directivity,source,length,delay_ms,feed\n2,0,-170,20,\"di:1,2,"
                "3,4,5,6\",column,1.5,2.5,=a\n"
                "-1,1,,,cardioid,,,,=a\n-1,-1,,,,,,,\n");
  json("layout a.csv -o b.csv");
  EXPECT_EQ(json("probe a.csv --at 0,0.3 --room 6x5x3,0.3")["seats"],
            json("probe b.csv --at 0,0.3 --room 6x5x3,0.3")["seats"]);
  EXPECT_THAT(warning_codes(json("probe a.csv --at 0,0 --source point")), Contains("column_replaced"));
  const Json result =
      json("map ring:4,radius=2 --room 6x5x3,0.3 --audience circle:9 --grid 11 --outputs none");
  EXPECT_NEAR(result["audience_area_m2"], 30, 1e-6);
  EXPECT_EQ(result["directivity"], "typical");
}

}  // namespace

}  // namespace dsfs::test
