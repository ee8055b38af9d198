#include <fmt/format.h>

#include "dsfs/study.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/room/air.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/scene/scattered.hpp"
#include "tests/stated_errors.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

/// The box of 8 x 6 x 4 m from its corner, with each wall in 2 * cuts^2 triangles, less the first `left_out`.
std::string box_model(int cuts, int left_out = 0, double unit = 1, bool y_up = false) {
  std::string text;
  const std::array names{"rear", "front", "right", "left", "floor", "ceiling"};
  const std::array size_m{8.0, 6.0, 4.0};
  for (int wall = 0; wall < 6; ++wall) {
    text += fmt::format("usemtl {}\n", names.at(wall));
    for (int cell = 0; cell < cuts * cuts; ++cell) {
      for (const auto& [u, v] : {std::pair{0, 0}, {1, 0}, {1, 1}, {0, 1}}) {
        std::array<double, 3> p{};
        const int row = cell / cuts;
        p.at(wall / 2) = wall % 2;
        p.at((wall / 2 + 1) % 3) = 1.0 * (cell % cuts + u) / cuts;
        p.at((wall / 2 + 2) % 3) = 1.0 * (row + v) / cuts;
        for (int k = 0; k < 3; ++k) p.at(k) *= size_m.at(k) * unit;
        text += fmt::format("v {} {} {}\n", p[0], y_up ? p[2] : p[1], y_up ? -p[1] : p[2]);
      }
      if (left_out-- <= 0) text += "f -4 -3 -2\nf -1 -2 -4\n";
    }
  }
  return text;
}

class Rooms : public Program {
 protected:
  void expect_same_cues(const std::string& first, const std::string& second) const {
    const std::string seats = " --hrtf sphere --yaw 0 --at 0,1 --at -1.5,-1.2 --at 2,0.4";
    const Json a = json("probe " + first + seats)["seats"];
    const Json b = json("probe " + second + seats)["seats"];
    for (std::size_t i = 0; i < 3; ++i) {
      EXPECT_NEAR(a[i]["ild_db"], b[i]["ild_db"], 0.05) << second;
      EXPECT_NEAR(a[i]["direct_share"], b[i]["direct_share"], 0.005) << second;
    }
  }
};

/// The errors of `probe` that docs/accuracy.md states for a traced room.
struct TracedRoom {
  std::string name;
  double rms_ild_db;
  double largest_ild_db;
  double largest_ic;
  double largest_direct_share;
};

TEST_F(Rooms, TheTracedRoomsAreReproducedByProbeAndByMap) {
  SKIP_WITHOUT_SHARED();
  // Half of a stated figure's last digit allows for its rounding.
  constexpr double rounding_db = 0.005;
  constexpr double rounding = 0.0005;
  for (const TracedRoom& stated : {TracedRoom{"living_room", 0.06, 0.12, 0.003, 0.001},
                                   {"hall", 0.03, 0.05, 0.004, 0.005},
                                   {"fan", 0.03, 0.05, 0.004, 0.002},
                                   {"dome", 0.03, 0.05, 0.009, 0.003},
                                   {"church", 0.08, 0.13, 0.004, 0.010}}) {
    const std::string& name = stated.name;
    Study study = load_study(shared_file("data/rooms/traced/" + name + ".dsfs"));
    set_options(study, {{"--hrtf", {shared_file("data/hrtf/ku100_L2702.sofa")}}, {"--reference", {"3d"}}});
    const auto rows = read_csv(shared_file("data/rooms/traced/" + name + ".csv"));
    double squares = 0;
    for (const Row& row : rows) {
      const TypedOptions seat{{"--yaw", {row.at("yaw")}},
                              {"--at", {row.at("x") + "," + row.at("y") + "," + row.at("z")}}};
      const Json probed =
          Json::parse(dsfs::run({.task = "probe", .options = seat, .studies = {study}, .in_memory = true})
                          .json)["seats"][0];
      EXPECT_NEAR(probed["ild_db"], row.number("ild_db"), stated.largest_ild_db + rounding_db) << name;
      EXPECT_NEAR(probed["ic"], row.number("ic"), stated.largest_ic + rounding) << name;
      EXPECT_NEAR(probed["direct_share"], row.number("direct_share"), stated.largest_direct_share + rounding)
          << name;
      squares += square(probed["ild_db"].get<double>() - row.number("ild_db"));

      const auto [x, y] = std::pair{row.number("x"), row.number("y")};
      const TypedOptions grid{{"--yaw", {row.at("yaw")}},
                              {"--grid", {"2"}},
                              {"--height", {row.at("z")}},
                              {"--outputs", {"none"}},
                              {"--extent", {fmt::format("{},{},{},{}", x, x + 0.1, y, y + 0.1)}}};
      const MapPoint point =
          dsfs::run({.task = "map", .options = grid, .studies = {study}}).map.value().points[0];
      EXPECT_NEAR(point.ild_db, std::abs(row.number("ild_db")),
                  stated.largest_ild_db + map_error_in_box.ild_db)
          << name;
      EXPECT_NEAR(point.ic, row.number("ic"), map_error_in_box.ic) << name;
    }
    EXPECT_LT(std::sqrt(squares / static_cast<double>(rows.size())), stated.rms_ild_db + rounding_db) << name;
  }
}

// All of a loudspeaker's 4 pi is absorbed. Of even walls, that is alpha at the first, mirrored reflection,
// and alpha / (1 - alpha) of all that they scatter; the air adds m times the mean free path.
TEST(Walls, AClosedRoomConservesEnergy) {
  for (const double alpha : {0.1, 0.5}) {
    const Material even{{alpha, alpha, alpha, alpha, alpha, alpha}};
    const Room room{.plan_m = {{-2, -2}, {3, -2}, {3, 1}, {1, 1}, {1, 3}, {-2, 3}},
                    .height_m = 3,
                    .surfaces = {{"floor", even}, {"ceiling", even}, {"walls", even}}};
    const Scene scene = scene_of("ring:1,radius=2", {.room = room, .pattern = Directivity{}});
    const Enclosure& enclosure = *enclosure_of(scene);
    const auto& patches = enclosure.shell->patches.all();
    double scattered = 0;
    for (std::size_t i = 0; i < patches.size(); ++i)
      scattered += patches[i].area_m2 * scene.model().scattered->exitance()[i][0];
    const double air = air_loss_per_m(250) * 4 * 63 / 102;
    EXPECT_NEAR(alpha + 2 * air + (alpha / (1 - alpha) + air) * scattered / (4 * pi), 1, 0.01);
    EXPECT_NEAR(enclosure.shell->patches.volume_m3(), 63, 1e-9);
    EXPECT_NEAR(enclosure.t60_s[2],
                0.161 * 63 / (4 * 4.66 * std::log(10) / 10'000 * 63 - 102 * std::log(1 - alpha)), 1e-6);
  }
}

TEST_F(Rooms, ABoxAPlanAndAModelAgree) {
  folder_.write("box.obj", box_model(7));
  folder_.write("mm.obj", box_model(2, 0, 1000, true));
  folder_.write("twice.obj", box_model(1) + box_model(3));
  folder_.write("leaky.obj", box_model(20, 1));
  const std::string layout = "ring:7,radius=2.5 --t60 0.5 --surface floor=carpet ";
  const std::string box = layout + "--room 8x6x4 --surface left=curtain";
  expect_same_cues(box, layout + "--room plan:4,-3;4,3;-4,3;-4,-3 --room-height 4 --surface wall2=curtain");
  for (const char* model : {"box.obj", "twice.obj", "leaky.obj", "mm.obj --room-up y --room-scale 0.001"})
    expect_same_cues(box, layout + "--surface left=curtain --room-seat 4,3,1.2 --room " + model);
}

TEST_F(Rooms, TheFilesFrameAppliesAndTheWrittenVenueRepeatsTheResult) {
  folder_.write("box.obj", box_model(1));
  folder_.write("rig.csv", "x,y,z\n1,1,2\n7,1,2\n7,5,2\n1,5,2.5\n");
  const std::string layout = "rig.csv --center 3,2.5,1.1 --front y --t60 0.4 --room ";
  for (const char* room :
       {"box.obj", "plan:0,0;8,0;8,6;0,6 --floor 0 --room-height 4", "6x8x4 --room-seat center"}) {
    json("layout " + layout + room + " -o saved.dsfs");
    expect_same_cues(layout + "6x8x4 --room-seat 2.5,5,1.1", "saved.dsfs");
    expect_same_cues(layout + room, "saved.dsfs");
  }
}

TEST_F(Rooms, AWallHidesALoudspeakerAndClipsTheAudience) {
  folder_.write("rig.csv", "x,y,z\n3.5,0,0\n0,3.5,0\n-1,-1,0\n");
  const Room room{.t60_s = {1, 1, 1, 1, 1, 1},
                  .plan_m = {{-2, -2}, {4, -2}, {4, 1}, {1, 1}, {1, 4}, {-2, 4}},
                  .height_m = 3};
  const Scene scene(load_layout(folder_ / "rig.csv"), {.room = room});
  EXPECT_GT(scene.arrivals({})[1].power, 0);
  EXPECT_EQ(scene.arrivals({3, 0.5})[1].power, 0);
  const Map map = compute_map(scene, Listener(Head::sphere()),
                              {.grid_points = 9, .audience_m = {{0, 0}, {3, 0}, {3, 3}, {0, 3}}});
  EXPECT_NEAR(map.summary.audience_area_m2, 5, 0.01);
  EXPECT_THAT(codes(map.warnings), Contains("audience_outside_room"));
}

TEST_F(Rooms, TheFloorFollowsTheRakeUnlessItBuriesALoudspeaker) {
  const std::string hall =
      "map ring:8,radius=4 --hrtf sphere --grid 5 --outputs none --room 10x10x6,1 --rake 10";
  EXPECT_NEAR(json(hall)["room"]["volume_m3"], 600 - 10 * 12.5 * std::tan(radians(10)), 1e-6);
  EXPECT_THAT(warning_codes(json(hall)), Contains("walls_even"));
  EXPECT_THAT(warning_codes(json(hall + " --raise -1")), Contains("floor_flat"));
  const Json dome =
      json("layout ring:4,radius=2 --room dome:5 --room-height 2 --t60 1 --lean 20 --outputs none");
  EXPECT_NEAR(dome["room"]["volume_m3"], pi * 25 * 2 + 2 * pi * 125 / 3, 3);
  EXPECT_NEAR(dome["loudspeakers"][0]["position_m"][2], -2 * std::sin(radians(20)), 1e-9);
}

/// Flat stalls, and above their rear a balcony whose ears lie in the plane z = 1.75 - x / 4.
std::string stalls_and_balcony(const std::string& balcony_cell) {
  return fmt::format(
      "block,x,y,z\nstalls,-3,-2,0\nstalls,2,-2,0\nstalls,2,2,0\nstalls,-3,2,0\n"
      "{0},-3,-2,2.5\n{0},-1,-2,2\n{0},-1,2,2\n{0},-3,2,2.5\n",
      balcony_cell);
}

/// The rows of a map.csv that are seats of the audience.
std::vector<Row> audience_rows(const std::string& path) {
  std::vector<Row> rows = read_csv(path);
  std::erase_if(rows, [](const Row& row) { return row.at("inside") == "0"; });
  return rows;
}

/// Where the ears of a row of the map of stalls_and_balcony() must be.
Vec3 ears_m(const Row& row, const std::string& block) {
  const double x_m = row.number("x_m");
  return {x_m, row.number("y_m"), block == "balcony" ? 1.75 - x_m / 4 : 0};
}

/// Holds a row to ψ = 1 - |Σ u / r²| / Σ 1 / r², for a ring of 12 point sources at 4 m in the free field.
void expect_diffuseness_of_ring(const Row& row, const std::string& block) {
  const Vec3 seat_m = ears_m(row, block);
  Vec3 intensity;
  double energy = 0;
  for (int azimuth_deg = 0; azimuth_deg < 360; azimuth_deg += 30) {
    const Vec3 path_m = 4 * unit_vector(azimuth_deg) - seat_m;
    intensity = intensity + std::pow(norm(path_m), -3) * path_m;
    energy += std::pow(norm(path_m), -2);
  }
  EXPECT_NEAR(row.number("z_m"), seat_m.z, 1e-4) << block;
  EXPECT_NEAR(row.number("diffuseness"), 1 - norm(intensity) / energy, 1e-4) << block;
}

TEST_F(Rooms, BlocksAreMappedInTheirOwnPlanes) {
  folder_.write("seats.csv", stalls_and_balcony("balcony"));
  json("map ring:12,radius=4 --hrtf sphere --grid 9 --audience seats.csv --outputs json,csv");
  std::map<std::string, int> seats_in_block;
  for (const Row& row : audience_rows(folder_ / "dsfs-out/map.csv")) {
    expect_diffuseness_of_ring(row, row.at("block"));
    ++seats_in_block[row.at("block")];
  }
  EXPECT_GE(seats_in_block["stalls"], 4);
  EXPECT_GE(seats_in_block["balcony"], 4);

  json("map dsfs-out/venue.dsfs --block balcony --outputs csv -o alone");
  const std::vector<Row> balcony = audience_rows(folder_ / "alone/map.csv");
  EXPECT_GE(balcony.size(), 4);
  for (const Row& row : balcony) expect_diffuseness_of_ring(row, "balcony");
}

TEST_F(Rooms, BlocksHearTheRoomAsProbeDoesAtTheirHeights) {
  folder_.write("seats.csv", stalls_and_balcony("balcony"));
  const std::string venue = "ring:12,radius=4 --hrtf sphere --room 10x10x6,0.7";
  json("map " + venue + " --grid 9 --audience seats.csv --outputs csv");
  const std::vector<Row> mapped = audience_rows(folder_ / "dsfs-out/map.csv");
  std::string seats;
  for (const Row& row : mapped) {
    const Vec3 seat_m = ears_m(row, row.at("block"));
    seats += fmt::format(" --at {},{},{}", seat_m.x, seat_m.y, seat_m.z);
  }

  const Json probed = json("probe " + venue + seats)["seats"];
  ASSERT_EQ(probed.size(), mapped.size());
  for (std::size_t i = 0; i < mapped.size(); ++i) {
    SCOPED_TRACE(probed[i]["position_m"].dump());
    EXPECT_NEAR(mapped[i].number("ic"), probed[i]["ic"], map_error_in_box.ic);
    EXPECT_NEAR(mapped[i].number("ild_db"), std::abs(probed[i]["ild_db"].get<double>()),
                map_error_in_box.ild_db);
  }
}

TEST_F(Rooms, BlocksAddUpAndKeepTheirNamesInTheVenue) {
  folder_.write("seats.csv", stalls_and_balcony("\"=up, high\""));
  const std::string line =
      "map ring:12,radius=4 --hrtf sphere --grid 15 --room 10x10x6,0.7 --audience seats.csv --outputs "
      "json,csv";
  const Json both = json(line);
  EXPECT_NEAR(both["audience_area_m2"], 28, 1e-6);
  EXPECT_NEAR(
      both["sweet_area_m2"],
      both["blocks"][0]["sweet_area_m2"].get<double>() + both["blocks"][1]["sweet_area_m2"].get<double>(),
      1e-6);
  const Json again = json("map dsfs-out/venue.dsfs --outputs none", {"--block", "=up, high"});
  EXPECT_NEAR(again["mean_direct_share"], both["blocks"][1]["mean_direct_share"], 0.01);
  expect_refusal(line + " --block gallery", {"gallery", "stalls"});
}

TEST_F(Rooms, RealModelsMap) {
  SKIP_WITHOUT_SHARED();
  for (const char* model :
       {"elmia.obj --room-seat 20,0,3 --t60 2", "concord.obj --room-seat 3,3,1.2 --t60 0.7"})
    EXPECT_GT(
        json(std::string(
                 "map ring:8,radius=2 --hrtf sphere --grid 9 --outputs none --room shared/rooms/models/") +
             model)["mean_direct_share"],
        0.1);
}

TEST_F(Rooms, BadRoomsAreRefusedWithWhatMendsThem) {
  folder_.write("mm.obj", box_model(1, 0, 1000));
  folder_.write("side.obj", box_model(1, 0, 1, true));
  folder_.write("open.obj", box_model(1, 1));
  folder_.write("bad.obj", "v 0 0 0\nv 1 0 0\nf 1 2 3\n");
  const std::string line = "map ring:4,radius=1 --room ";
  const std::string model = " --t60 0.5 --room-seat 4,3,1.2";
  expect_refusal(line + "plan:-3,-3;3,3;3,-3;-3,4 --room-height 3 --t60 1", {"crosses itself"});
  expect_refusal(line + "plan:5,5;9,5;9,9 --room-height 3 --t60 1", {"central seat", "outside"});
  expect_refusal(line + "plan:-3,-3;3,-3;0,4 --t60 1", {"--room-height"});
  expect_refusal(line + "6x5x3 --surface floor=carpet", {"--t60", "ceiling"});
  expect_refusal(line + "6x5x3,1 --surface roof=wood", {"roof", "ceiling"});
  expect_refusal(line + "6x5x3,1 --surface floor=lava", {"lava", "carpet"});
  expect_refusal(line + "90,1 --surface floor=wood", {"walls"});
  expect_refusal(line + "mm.obj" + model, {"--room-scale 0.001"});
  expect_refusal(line + "side.obj" + model, {"--room-up y"});
  expect_refusal(line + "open.obj" + model, {"escapes"});
  expect_refusal(line + "bad.obj" + model, {"bad.obj, line 3"});
  EXPECT_THAT(warning_codes(json("layout ring:4,radius=1 --outputs none --room 6x5x3,0.2 --surface "
                                 "walls=glass --surface floor=wood --surface ceiling=0.1")),
              Contains("t60_differs"));
}

}  // namespace
}  // namespace dsfs::test
