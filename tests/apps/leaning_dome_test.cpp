#include <rapidcheck.h>

#include "libdsfs/room/shapes.hpp"
#include "libdsfs/room/walls.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

constexpr double dome_m = 8;

/// How far a point lies inside the ideal room, or less than 0 outside it.
double depth_in_dome_m(const Room& room, Vec3 point_m) {
  const double lean_rad = radians(room.lean_deg);
  const Vec3 from_centre_m = point_m - Vec3{0, 0, room.height_m - 1.2};
  const double above_rim_m = dot(from_centre_m, {std::sin(lean_rad), 0, std::cos(lean_rad)});
  const double in_shell_m = std::min(above_rim_m, dome_m - norm(from_centre_m));
  // Seen from above, the rim is an ellipse.
  const double in_walls_m =
      std::min(-above_rim_m, dome_m - std::hypot(point_m.x / std::cos(lean_rad), point_m.y));
  const double floor_m = -1.2 + std::max(0.0, -point_m.x * std::tan(radians(room.rake_deg)));
  return std::min(std::max(in_shell_m, in_walls_m), point_m.z - floor_m);
}

TEST(LeaningDome, IsClosedAndHoldsThePointsOfItsFormula) {
  EXPECT_TRUE(rc::check([] {
    const Room room{.dome_radius_m = dome_m,
                    .height_m = *rc::gen::element(0.0, 1.0, 4.0),
                    .rake_deg = *rc::gen::element(0.0, 0.0, 12.0, 30.0, -10.0),
                    .lean_deg = *rc::gen::element(-1, 1) * any_between(1, 60)};
    const Walls walls(faces_of_shape(room), "the dome", false);
    constexpr double facets_m = 0.05;
    for (int i = 0; i < 100; ++i) {
      const Vec3 point_m{any_between(-9, 9), any_between(-9, 9), any_between(-2, 11)};
      const double depth_m = depth_in_dome_m(room, point_m);
      if (std::abs(depth_m) < facets_m) continue;
      RC_ASSERT(walls.contains(point_m) == (depth_m > 0));
      // The way out of a closed room crosses its faces an odd number of times.
      std::vector<Hit> hits;
      walls.find_hits(Ray::between(point_m, 40 * unit_vector(137.5 * i + 0.3, 1.7 * i - 84.1)), hits);
      RC_ASSERT((hits.size() % 2 == 1) == (depth_m > 0));
    }
  }));
}

class LeaningDomeOption : public Program {
 protected:
  [[nodiscard]] Json room_of(const std::string& options) const {
    return json("layout ring:4,radius=2 --room dome:8 --t60 1 --outputs none " + options)["room"];
  }
};

TEST_F(LeaningDomeOption, GivesTheVolumeOfItsFormula) {
  const double lean_rad = radians(20);
  const double hemisphere_m3 = 2 * pi * std::pow(dome_m, 3) / 3;
  const double on_walls_m3 = hemisphere_m3 + pi * square(dome_m) * std::cos(lean_rad) * 3;
  EXPECT_NEAR(room_of("--room-lean 20 --room-height 3")["volume_m3"], on_walls_m3, 0.007 * on_walls_m3);
  // A floor through the centre cuts a wedge off the front, and the walls enclose one at the rear.
  const double on_floor_m3 = hemisphere_m3 * (1 - lean_rad / pi) +
                             2 * std::pow(dome_m, 3) / 3 * std::sin(lean_rad) * std::cos(lean_rad);
  EXPECT_NEAR(room_of("--room-lean 20")["volume_m3"], on_floor_m3, 0.007 * on_floor_m3);
}

TEST_F(LeaningDomeOption, IsSavedAndBelongsToDomesAlone) {
  const Json first = json(
      "map ring:4,radius=2 --room dome:8 --room-lean 15 --rake 8 --t60 1 --grid 3 --outputs json -o out");
  EXPECT_THAT(text("out/venue.dsfs"), HasSubstr("room_lean: 15\n"));
  EXPECT_EQ(json("map out/venue.dsfs --outputs none")["room"], first["room"]);
  EXPECT_THAT(run("layout out/venue.dsfs --room 9x9x5 --outputs none").err, HasSubstr("--room-lean"));
  expect_refusal("layout ring:4 --room 9x9x5,1 --room-lean 15", {"--room-lean", "dome"});
  expect_refusal("layout ring:4 --room-lean 15", {"--room-lean", "dome"});
  expect_refusal("layout ring:4 --room dome:8 --t60 1 --room-lean 80", {"--room-lean", "60"});
}

TEST_F(LeaningDomeOption, HoldsALayoutThatLeansWithIt) {
  SKIP_WITHOUT_SHARED();
  const Json found = json(
      "layout shared/venues/dome.csv --room dome:8 --room-height 2.2 --room-lean 15 --t60 1 --outputs none");
  EXPECT_THAT(warning_codes(found), Not(Contains("loudspeaker_hidden")));
}

}  // namespace
}  // namespace dsfs::test
