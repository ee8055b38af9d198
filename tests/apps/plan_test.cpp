#include <numeric>

#include "binaural/plan/planner.hpp"
#include "libdsfs/math/vector.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

using Planning = Program;

Vec3 point_in(const Json& list) { return {list[0], list[1], list[2]}; }

bool is_multiple(double value, double step) {
  return std::abs(value / step - std::round(value / step)) < 1e-6;
}

constexpr const char* small_room = " --room 9x7x3.5,0.4 --audience rect:5x4 --hrtf sphere --grid 31";

TEST_F(Planning, FullSizePlansCanBeInstalledAndRepeatTheirShares) {
  const Json result =
      json(std::string("plan stereo,radius=3.5 --count 5,8 --target 0.05 --outputs json") + small_room);
  ASSERT_EQ(result["plans"].size(), 2);
  EXPECT_EQ(result["recommended"], 5);
  EXPECT_GE(result["plans"][1]["enveloped_fraction"],
            result["plans"][0]["enveloped_fraction"].get<double>() - 0.02);
  for (const Json& plan : result["plans"]) {
    const Json& all = plan["loudspeakers"];
    ASSERT_EQ(all.size(), plan["count"].get<std::size_t>() + 2);
    expect_near(point_in(all[0]["position_m"]), 3.5 * unit_vector(30), 1e-6);
    EXPECT_GT(plan["mean_direct_share"], plan["evenly_spaced"]["mean_direct_share"].get<double>() / 2);
    for (std::size_t l = 2; l < all.size(); ++l) {
      const Vec3 p = point_in(all[l]["position_m"]);
      EXPECT_EQ(all[l]["group"], "planned");
      EXPECT_NEAR(std::min(4.5 - std::abs(p.x), 3.5 - std::abs(p.y)), 0.2, 0.03);
      EXPECT_TRUE(p.z >= 0.5 && p.z <= 2.3 && is_multiple(p.x, 0.05) && is_multiple(p.z, 0.05));
      EXPECT_TRUE(is_multiple(amplitude_to_db(all[l]["gain"]), 0.5) &&
                  is_multiple(elevation_deg(point_in(all[l]["aim"])), 1));
      const auto within = [&](Vec3 of, double reach_m) {
        return std::count_if(all.begin(), all.end(), [&](const Json& one) {
          return norm(point_in(one["position_m"]) - of) < reach_m;
        });
      };
      EXPECT_EQ(within(p, 0.5 - 1e-9), 1);
      EXPECT_EQ(within({p.x, -p.y, p.z}, 1e-9), 1);
    }
    EXPECT_NEAR(
        json("map dsfs-out/plan_" + plan["count"].dump() + ".dsfs --outputs none")["enveloped_fraction"],
        plan["enveloped_fraction"], 1e-3);
  }
}

Room box_room(Vec3 size_m, double t60_s) {
  Room room{.size_m = size_m};
  room.t60_s.fill(t60_s);
  return room;
}

Polygon rectangle(Interval x_m, Interval y_m) {
  return {{x_m.high, y_m.high}, {x_m.low, y_m.high}, {x_m.low, y_m.low}, {x_m.high, y_m.low}};
}

/// Returns the point that lies this part of the way around a closed outline, from its first corner.
Vec3 point_around(const Polygon& corners_m, double part) {
  std::vector<Vec3> edges_m;
  double perimeter_m = 0;
  for (std::size_t i = 0; i < corners_m.size(); ++i) {
    const Vec2 next_m = corners_m[(i + 1) % corners_m.size()];
    edges_m.push_back({next_m.x - corners_m[i].x, next_m.y - corners_m[i].y, 0});
    perimeter_m += norm(edges_m.back());
  }
  Vec3 point_m{corners_m[0].x, corners_m[0].y, 0};
  double remaining_m = part * perimeter_m;
  for (const Vec3& edge_m : edges_m) {
    const double walked_m = std::min(remaining_m, norm(edge_m));
    point_m = point_m + walked_m * direction_of(edge_m);
    remaining_m -= walked_m;
  }
  return point_m;
}

/// Returns the largest enveloped share that equal loudspeakers at equal distances around `path_m` reach, at
/// several offsets, heights and tilts. All face the central seat.
double best_share_of_even_spacings(const PlanSettings& venue, const Polygon& path_m, int count,
                                   const Listener& listener) {
  double best_share = 0;
  for (const double offset : {0.0, 0.25, 0.5, 0.75}) {
    for (const double height_m :
         {venue.rules.heights_m.low, std::midpoint(venue.rules.heights_m.low, venue.rules.heights_m.high),
          venue.rules.heights_m.high}) {
      Layout layout;
      for (int i = 0; i < count; ++i)
        layout.loudspeakers.push_back(
            {.position_m = point_around(path_m, (i + offset) / count) + Vec3{0, 0, height_m}});
      // Without an elevation, they point at the central seat's ears.
      for (const std::optional<double> elevation_deg : {std::optional<double>{}, {0.0}, {5.0}}) {
        SceneSettings settings = venue.scene;
        settings.aim_elevation_deg = elevation_deg;
        const Map map = compute_map(Scene(layout, settings), listener, venue.map);
        best_share = std::max(best_share, map.summary.enveloped_fraction);
      }
    }
  }
  return best_share;
}

// The audience sits in the rear half of a hall. The planner's own starting designs miss this margin, so the
// test fails if its search stops working.
TEST(Planner, FullSizePlanClearlyBeatsEveryEvenSpacing) {
  constexpr int count = 6;
  constexpr int rounds = 10;
  constexpr double least_margin = 0.1;
  const Listener listener(Head::sphere());
  const PlanSettings venue{.scene = {.room = box_room({18, 10, 3.5}, 0.4)},
                           .map = {.grid_points = 21, .audience_m = rectangle({-8, 2}, {-4, 4})},
                           .rules = {.heights_m = {0.5, 2}}};
  // The path runs 0.2 m off the walls, as the planner's does, and starts at the front.
  const Polygon path_m{{8.8, 0}, {8.8, 4.8}, {-8.8, 4.8}, {-8.8, -4.8}, {8.8, -4.8}};
  const double even_share = best_share_of_even_spacings(venue, path_m, count, listener);
  ASSERT_GT(even_share, 0);

  const Plan plan = Planner(venue, listener).plan(count, nullptr, rounds, {});
  ASSERT_EQ(plan.best.scene.layout().loudspeakers.size(), count);
  const double planned_share = compute_map(plan.best.scene, listener, venue.map).summary.enveloped_fraction;
  EXPECT_GT(planned_share, even_share + least_margin);
}

TEST(Planner, NeedsNoSpaceInFrontOfTheCentralSeat) {
  Room room = box_room({9, 7, 3.5}, 0.4);
  room.seat_m = Vec3{8.95, 3.5, 1.2};
  const Planner planner({.scene = {.room = room},
                         .map = {.grid_points = 11, .audience_m = rectangle({-5, 0}, {-2, 2})},
                         .rules = {.heights_m = {0.5, 2}}},
                        Listener(Head::sphere()));
  const Plan plan = planner.plan(2, nullptr, 0, {});
  ASSERT_EQ(plan.best.scene.layout().loudspeakers.size(), 2);
  for (const Loudspeaker& one : plan.best.scene.layout().loudspeakers) EXPECT_LT(one.position_m.x, 0);
}

TEST_F(Planning, FullSizePlansDoNotDependOnThreadsAndOneLoudspeakerEnvelopsNobody) {
  const std::string line = std::string("plan --count 1,3 --outputs none --along 4,3;-4,3;-4,-1") + small_room;
  const Json result = json(line);
  EXPECT_EQ(result["plans"], json(line + " --threads 1")["plans"]);
  EXPECT_EQ(result["plans"][0]["enveloped_fraction"], 0);
  EXPECT_TRUE(result["recommended"].is_null());
}

TEST_F(Planning, FullSizeOptimiserChangesOnlyWhatIsFree) {
  const Json result = json(
      std::string(
          "optimize 7.1,radius=3.3 --free aims,heights --only surround --heights 0.5,1.5 --outputs json") +
      small_room);
  EXPECT_GT(result["after"]["enveloped_fraction"], result["before"]["enveloped_fraction"]);
  for (const Json& one : result["loudspeakers"]) {
    const double height_m = one["position_m"][2];
    EXPECT_EQ(one["gain"], 1);
    EXPECT_TRUE(one["group"] == "front" ? height_m == 0 : height_m >= 0.5 && height_m <= 1.5);
  }
  EXPECT_NEAR(json("map dsfs-out/optimized.dsfs --outputs none")["enveloped_fraction"],
              result["after"]["enveloped_fraction"], 1e-3);
}

TEST_F(Planning, ImpossibleRequestsAreRefused) {
  const std::string line = std::string("plan") + small_room;
  expect_refusal(line, {"--count"});
  expect_refusal(line + " --count 4 --along 4,3;6,3", {"outside the room"});
  expect_refusal(line + " --count 9 --along 4,3;2,3", {"too short"});
  expect_refusal(line + " --count 4 --heights 5,6", {"do not fit"});
  expect_refusal("plan --count 4 --room 9x7x3,0.4", {"--audience"});
  expect_refusal("plan --count 4 --audience circle:2", {"walls"});
  expect_refusal("plan --count 4 --audience circle:2 --room 200", {"T60"});
  expect_refusal("plan ring:4,radius=6 --count 4" + std::string(small_room),
                 {"channel 1", "outside the box"});
  expect_refusal("optimize ring:8 --free colours", {"aims"});
}

}  // namespace
}  // namespace dsfs::test
