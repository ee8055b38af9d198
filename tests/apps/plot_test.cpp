#include "apps/study/plot/plot.hpp"

#include "tests/support.hpp"

namespace dsfs::test {
namespace {

using namespace app;

TEST(Plot, TheContourOfAConeIsOneClosedCircle) {
  const auto paths =
      Raster::sample({-2, -2}, {2, 2}, 41, 51, [](Vec2 p) { return std::hypot(p.x, p.y); }).contours(1.23);
  ASSERT_EQ(paths.size(), 1);
  EXPECT_EQ(paths[0].front().x, paths[0].back().x);
  for (const Vec2& point : paths[0]) EXPECT_NEAR(std::hypot(point.x, point.y), 1.23, 0.002);
}

TEST(Plot, TheColourScaleRisesEvenlyInCieLightness) {
  const auto lightness = [](double position) {
    const auto linear = [](double v) {
      return v <= 0.04045 ? v / 12.92 : std::pow((v + 0.055) / 1.055, 2.4);
    };
    const Colour c = colour_scale(position);
    return 116 * std::cbrt(0.2126 * linear(c.red) + 0.7152 * linear(c.green) + 0.0722 * linear(c.blue)) - 16;
  };
  const double step = (lightness(1) - lightness(0)) / 15;
  for (int i = 0; i < 15; ++i)
    EXPECT_NEAR(lightness((i + 1) / 15.0) - lightness(i / 15.0), step, 0.15 * step);
}

TEST(Plot, EqualScalesGiveAMetreTheSameLengthOnBothAxes) {
  const Box box = axes_box({.x = {"y", 4, -4}, .y = {"x", -1, 2}, .equal_scales = true});
  EXPECT_NEAR(box.width / 8, box.height / 3, 1e-9);
}

}  // namespace
}  // namespace dsfs::test
