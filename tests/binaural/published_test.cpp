#include "tests/support.hpp"

namespace dsfs::test {
namespace {

// From the maps of Riedel and Zotter, "Surrounding line sources optimally reproduce diffuse envelopment at
// off-center listening positions" (JASA Express Letters, 2022; CC0): a unit ring of 12, from 400 Hz to 6 kHz.
// They used a KU100. With that head, docs/accuracy.md states rms errors of 0.013 in IC and 0.04 dB. The
// default head's largest errors at these seats are 0.009 and 0.08 dB. So each seat is held to that rms in IC,
// and to a tenth of the JND in ILD.
TEST(Published, TheDefaultHeadFollowsTheRingsMaps) {
  struct Point {
    double beta;
    Vec3 seat_m;
    double ic;
    double ild_db;
  };
  const Listener listener(Head::kemar(), {.low_hz = 400, .high_hz = 6000});
  for (const Point& point : std::vector<Point>{{0, {0, 0}, 0.181, 0.03},
                                               {0, {0.15, 0}, 0.193, 0.55},
                                               {0, {0.3, 0}, 0.216, 1.20},
                                               {0, {0.45, 0}, 0.233, 1.90},
                                               {0, {-0.35, 0.1}, 0.220, 1.55},
                                               {0, {0.2, 0.2}, 0.210, 1.15},
                                               {0.5, {0, 0}, 0.181, 0.03},
                                               {0.5, {0.15, 0}, 0.186, 0.06},
                                               {0.5, {0.3, 0}, 0.197, 0.09},
                                               {0.5, {0.45, 0}, 0.205, 0.15},
                                               {0.5, {-0.35, 0.1}, 0.194, 0.07},
                                               {0.5, {0.2, 0.2}, 0.192, 0.07},
                                               {1, {0, 0}, 0.181, 0.03},
                                               {1, {0.15, 0}, 0.196, 0.66},
                                               {1, {0.3, 0}, 0.223, 1.25},
                                               {1, {0.45, 0}, 0.259, 1.84},
                                               {1, {-0.35, 0.1}, 0.226, 1.41},
                                               {1, {0.2, 0.2}, 0.214, 1.12}}) {
    const Seat seat = probe(scene_of("ring:12,radius=1", {.beta = point.beta}), listener, point.seat_m);
    EXPECT_NEAR(seat.ic, point.ic, 0.013) << point.beta << " " << point.seat_m.x;
    EXPECT_NEAR(std::abs(seat.ild_db), point.ild_db, 0.1) << point.beta << " " << point.seat_m.x;
  }
}

}  // namespace

}  // namespace dsfs::test
