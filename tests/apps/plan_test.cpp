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
    EXPECT_GE(plan["enveloped_fraction"], plan["evenly_spaced"]["enveloped_fraction"]);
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

TEST_F(Planning, FullSizePlansDoNotDependOnThreadsAndOneLoudspeakerEnvelopsNobody) {
  const std::string line = std::string("plan --count 1,3 --outputs none --along 4,3;-4,3;-4,-1") + small_room;
  const Json result = json(line);
  EXPECT_EQ(result["plans"], json(line + " --threads 1")["plans"]);
  EXPECT_EQ(result["plans"][0]["enveloped_fraction"], 0);
  EXPECT_TRUE(result["recommended"].is_null() && result.contains("with_columns"));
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

TEST_F(Planning, ImpossibleBriefsAreRefused) {
  const std::string line = std::string("plan") + small_room;
  expect_refusal(line, {"--count"});
  expect_refusal(line + " --count 4 --along 4,3;6,3", {"outside the room"});
  expect_refusal(line + " --count 9 --along 4,3;2,3", {"too short"});
  expect_refusal(line + " --count 4 --heights 5,6", {"do not fit"});
  expect_refusal("plan --count 4 --room 9x7x3,0.4", {"--audience"});
  expect_refusal("plan --count 4 --audience circle:2", {"walls"});
  expect_refusal("optimize ring:8 --free colours", {"aims"});
}

}  // namespace
}  // namespace dsfs::test
