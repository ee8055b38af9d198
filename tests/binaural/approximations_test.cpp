#include "binaural/dsp/peak.hpp"
#include "libdsfs/math/turns.hpp"
#include "tests/support.hpp"

// Each approximation is held to the error that its header states.
namespace dsfs::test {
namespace {

TEST(Approximations, APeakIsFoundBetweenSixteenSamplesAPeriod) {
  constexpr int samples_per_period = 16;
  for (int phase_deg = 0; phase_deg < 360; ++phase_deg) {
    std::array<float, samples_per_period> samples{};
    for (int n = 0; n < samples_per_period; ++n)
      samples.at(n) = static_cast<float>(std::cos(2 * pi * n / samples_per_period + radians(phase_deg)));
    EXPECT_NEAR(peak_magnitude(samples), 1, 0.0006) << phase_deg;
  }
}

TEST(Approximations, TurnsFollowTheArcTangent) {
  for (int tenths_deg = -1799; tenths_deg <= 1800; ++tenths_deg) {
    const Vec3 point = 3 * unit_vector(tenths_deg / 10.0);
    const auto x = static_cast<float>(point.x);
    const auto y = static_cast<float>(point.y);
    EXPECT_NEAR(turns_of(y, x), std::atan2(point.y, point.x) / (2 * pi), 2e-6) << tenths_deg;
  }
}

}  // namespace
}  // namespace dsfs::test
