#include <array>
#include <cmath>
#include <filesystem>
#include <map>

#include "dsfs/audio.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/playback/mixing.hpp"
#include "libdsfs/scene/model.hpp"
#include "tests/audio_support.hpp"
#include "tests/stated_errors.hpp"

namespace dsfs::test {
namespace {

SceneSettings ambisonics(int order, Playback::DecoderChoice decoder = Playback::DecoderChoice::automatic) {
  return {.playback = Playback{Playback::Kind::ambisonics, order, decoder}};
}

void expect_cues(const Seat& seat, Vec2 expected) {
  EXPECT_NEAR(seat.ic, expected.x, 0.02) << seat.position_m.x << "," << seat.position_m.y;
  EXPECT_NEAR(seat.ild_db, expected.y, 0.15) << seat.position_m.x << "," << seat.position_m.y;
}

// Expected values are those of the reference model.
TEST(Playback, GivesTheReferenceCues) {
  SKIP_WITHOUT_SHARED();
  using Table = std::map<int, std::vector<Vec2>>;
  const Listener circle(shared_head("ku100_circ360"), {.yaw_deg = 0});
  for (const auto& [order, cues] : Table{{1, {{.271, -.06}, {.523, -.23}, {.417, .90}, {.298, 2.28}}},
                                         {3, {{.203, -.01}, {.366, -.05}, {.324, .71}, {.276, 2.25}}}}) {
    for (int i = 0; i < 4; ++i)
      expect_cues(probe(scene_of("ring:12", ambisonics(order)), circle,
                        std::array<Vec3, 4>{{{}, {0, .3}, {0, 1}, {1, 2.5}}}[i]),
                  cues[i]);
  }
  const Listener sphere(shared_head("ku100_L2702"), {.yaw_deg = 0});
  const std::array<Vec3, 3> seats_m{{{}, {0, .3}, {.5, -.6}}};
  const std::string studio = shared_file("data/layouts/iem_produktionsstudio.json");
  // The reference takes the nearest measured direction, which is up to 2.2 degrees off. At the third seat
  // that moves its ILD to -1.34, -.94 and -.61 dB. That seat's values are the reference's with the responses
  // interpolated by spherical harmonics of order 44.
  for (const auto& [order, cues] : Table{{1, {{.520, -.39}, {.502, .22}, {.472, -1.555}}},
                                         {3, {{.327, -.01}, {.330, -.02}, {.357, -1.115}}},
                                         {7, {{.275, .07}, {.283, .04}, {.321, -.778}}}}) {
    for (int i = 0; i < 3; ++i) {
      expect_cues(probe(scene_of(studio, ambisonics(order)), sphere, seats_m[i]), cues[i]);
      for (const std::string& file : {studio, shared_file("data/formats/iem_cube.json")}) {
        SCOPED_TRACE(file + " order " + std::to_string(order));
        const Seat own = probe(scene_of(file, ambisonics(order)), sphere, seats_m[i]);
        expect_cues(
            probe(scene_of(file, ambisonics(order, Playback::DecoderChoice::allrad)), sphere, seats_m[i]),
            {own.ic, own.ild_db});
      }
    }
  }
}

TEST(Playback, DecodersAreBroughtToN3dWithoutWeights) {
  const ScratchFolder folder;
  const std::string iem = folder.write(
      "iem.json",
      R"({"LoudspeakerLayout": {"Loudspeakers": [{"Azimuth": 0, "Elevation": 0, "Channel": 4}]}, "Decoder":
      {"ExpectedInputNormalization": "sn3d", "Weights": "inPhase", "WeightsAlreadyApplied": true, "Routing": [4], "Matrix": [[1, 0, 0, 1]]}})");
  EXPECT_NEAR(load_layout(iem).decoder->rows[0][3], 3 / std::sqrt(3), 1e-12);
  const Layout two_bands = load_layout(folder.write(
      "a.ambdec",
      "/dec/chan_mask b\n/dec/coeff_scale fuma\n/opt/xover_freq 400\n/opt/delay_comp on\n/opt/level_comp on\n"
      "/speakers/{\nadd_spkr A 2 0 0\nadd_spkr B 4 180 0\n/}\n/lfmatrix/{\norder_gain 1 1\nadd_row 1 0 "
      "1\nadd_row 1 0 -1\n/}\n"
      "/hfmatrix/{\norder_gain 2 0.5\nadd_row 1 0 1\nadd_row 1 0 -1\n/}\n"));
  EXPECT_NEAR(two_bands.loudspeakers[0].delay_s, 2 / 343.0, 1e-12);
  EXPECT_NEAR(two_bands.loudspeakers[0].gain, 0.5, 1e-12);
  const Mixing mixing{two_bands.decoder->rows, two_bands.decoder->low_rows, 400};
  EXPECT_NEAR(mixing.at(0, 0, 400), 1.5 / std::sqrt(2), 1e-12);
  EXPECT_NEAR(mixing.at(1, 3, 1e9), -0.5 / std::sqrt(3), 1e-9);
}

TEST(Playback, ABedIsPannedWithItsPower) {
  Warnings none;
  const Mixing mixing =
      make_mixing(load_layout("quad"), {.playback = Playback{.kind = Playback::Kind::bed, .name = "0+2+0"}},
                  none)
          .value();
  // The tangent law for a source at 30 degrees between loudspeakers at +-45.
  EXPECT_NEAR((mixing.rows[0][0] - mixing.rows[1][0]) / (mixing.rows[0][0] + mixing.rows[1][0]),
              std::tan(radians(30)), 1e-9);
  const Listener listener(Head::sphere());
  EXPECT_EQ(probe(scene_of("7.1.4", {.playback = Playback{.kind = Playback::Kind::bed, .name = "7.1.4"}}),
                  listener, {1, 1})
                .ic,
            probe(scene_of("7.1.4"), listener, {1, 1}).ic);
}

TEST(Playback, SignalsAgreeWithTheProbe) {
  const ScratchFolder folder;
  const Listener listener(Head::kemar(), {.yaw_deg = 0});
  std::vector<Scene> scenes{
      scene_of("ellipse:8,axes=3x2", {.playback = ambisonics(1).playback, .aligned_delays = true})};
  if (std::filesystem::exists(shared_file("data")))
    scenes.push_back(scene_of(shared_file("data/layouts/ambdec_itu5.1.ambdec"), ambisonics(2)));
  for (const Scene& scene : scenes) {
    const Seat seat = probe(scene, listener, {0.1, 0.3});
    render_ears(scene, listener, {0.1, 0.3}, folder / "ears.wav");
    const Analysis heard = analyze(folder / "ears.wav", {.listener = listener});
    expect_cues(seat, {heard.ic, heard.ild_db});
    render_feeds(scene, folder / "feeds.wav");
    const FedScene fed(Scene(scene.layout(), {.aligned_delays = scene.settings().aligned_delays}),
                       folder / "feeds.wav");
    expect_cues(probe(fed, listener, {0.1, 0.3}), {seat.ic, seat.ild_db});
    const MapSettings corner{.grid_points = 2, .extent = Extent{{0.1, 0.3}, {1, 1}}};
    for (const MapPoint& point :
         {compute_map(fed, listener, corner).points[0], compute_map(scene, listener, corner).points[0]}) {
      EXPECT_NEAR(point.ic, seat.ic, map_error_with_ambisonics.ic);
      EXPECT_NEAR(point.ild_db, std::abs(seat.ild_db), map_error_with_ambisonics.ild_db);
    }
  }
}

TEST_F(Program, MatricesAndSharedFeedsAreTheSameThing) {
  const auto seats = [&](const std::string& line) {
    return json("probe --at 0,0.2 --hrtf sphere " + line)["seats"];
  };
  folder_.write("identity.csv", "1,0,0\n0,1,0\n0,0,1\n");
  EXPECT_EQ(seats("ring:3 --playback matrix:identity.csv"), seats("ring:3"));
  folder_.write("wall.csv", "azimuth,distance,feed\n0,5,\n120,5,side\n240,5,side\n");
  folder_.write("matrix.txt", "Reverb sends\r\nname;a;b\r\nC;1,0;0\r\n\r\nL;0;1,0\r\nR;0;1,0\r\n");
  EXPECT_EQ(seats("wall.csv"), seats("ring:3 --playback matrix:matrix.txt"));
  EXPECT_EQ(seats("wall.csv --playback independent"), seats("ring:3"));

  expect_refusal("map ring:4 --playback matrix:identity.csv", {"identity.csv", "3 rows", "4 loudspeakers"});
  folder_.write("bad.csv", "1,0\n0,x\n1,1\n");
  expect_refusal("map ring:3 --playback matrix:bad.csv", {"bad.csv, line 2", "'x'"});
  folder_.write("first.csv", "NaN,1,0\n0,1,0\n1,0,1\n");
  expect_refusal("map ring:3 --playback matrix:first.csv", {"first.csv, line 1, column 1", "'NaN'"});
  folder_.write("numbered.csv", "channel,a,b\n1,1,0\n2,0,1\n3,0,1\n");
  EXPECT_EQ(seats("ring:3 --playback matrix:numbered.csv"), seats("wall.csv"));
  folder_.write("units.csv", "azimuth,distance,delay_ms\ndeg,m,ms\n0,5,1.5\n");
  EXPECT_DOUBLE_EQ(load_layout(folder_ / "units.csv").loudspeakers[0].delay_s, 0.0015);
  expect_refusal("map ring:8 --playback ambisonics:8", {"--playback", "7"});
  expect_refusal("map ring:8 --playback ambisonics:1 --decoder file", {"--decoder", "no decoder"});
  expect_refusal("map ring:8 --playback ambisonics:1 --wfs 2", {"--playback", "--wfs"});
  folder_.write("early.csv", "x,y,delay_ms\n1,1,-2\n");
  expect_refusal("map early.csv", {"line 2", "delay_ms"});
  EXPECT_THAT(warning_codes(json("probe ring:4 --at 0,0 --playback ambisonics:3")),
              Contains("order_too_high"));
}

TEST(Playback, AreasDoNotDependOnTheGrid) {
  const Scene scene = scene_of("ring:8,radius=2", {.beta = 0.5, .playback = ambisonics(1).playback});
  const Listener listener(Head::kemar(), {.yaw_deg = 0});
  EXPECT_NEAR(compute_map(scene, listener, {.grid_points = 101}).summary.sweet_fraction,
              compute_map(scene, listener, {.grid_points = 201}).summary.sweet_fraction, 0.05);
}

}  // namespace

}  // namespace dsfs::test
