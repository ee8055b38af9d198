#include "binaural/cues/spectra.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

BandCues cues_from(const Head::Model& head, Vec3 direction) {
  return band_cues(diffuse_spectra(head, {direction}), make_bands(200, 12800));
}

TEST(Head, InterpolationKeepsOneSourceCoherent) {
  const Head head = Head::kemar();
  EXPECT_GT(mean(cues_from(head.model(), unit_vector(2.5)).ic), 0.97);
  EXPECT_GT(mean(cues_from(head.model(), unit_vector(3, 25)).ic), 0.97);
}

TEST(Head, InterpolationRecoversMeasurementsThatWereLeftOut) {
  SKIP_WITHOUT_SHARED();
  ResponseSet set = read_sofa(shared_file("data/hrtf/ku100_circ360.sofa"));
  const Head::Model full(set);
  std::erase_if(set.measurements, [](const auto& one) { return one.row % 5 != 0; });
  const Head::Model sparse(set);
  for (int azimuth = 2; azimuth < 360; azimuth += 15) {
    const std::vector<Vec3> pair{unit_vector(azimuth), unit_vector(azimuth + 71)};
    const BandCues measured = band_cues(diffuse_spectra(full, pair), make_bands(200, 12800));
    const BandCues interpolated = band_cues(diffuse_spectra(sparse, pair), make_bands(200, 12800));
    EXPECT_NEAR(mean(interpolated.ic), mean(measured.ic), 0.03) << azimuth;
    EXPECT_NEAR(mean(interpolated.ild_db), mean(measured.ild_db), 0.2) << azimuth;
  }
}

TEST(Head, SphereHasRayleighsLimits) {
  const Head head = Head::sphere();
  EarResponses side;
  head.model().responses({0, 1, 0}, side);
  const auto bin = [](double hz) { return static_cast<std::size_t>(hz / bin_hz); };
  // The time difference tends to 3 a / c at low frequencies, and the pressure doubles at high ones.
  EXPECT_NEAR(std::arg(side[0][bin(100)] / side[1][bin(100)]) / (2 * pi * 100), 3 * 0.0875 / 343, 1e-5);
  EXPECT_NEAR(std::abs(side[0][bin(18000)] / side[0][bin(50)]), 2, 0.03);
  EXPECT_NEAR(mean(cues_from(head.model(), unit_vector(180, 40)).ic), 1, 1e-4);
  EXPECT_TRUE(head.warnings().empty());
}

TEST(Head, DelayAndSampleRateDoNotChangeTheCues) {
  SKIP_WITHOUT_SHARED();
  const BandCues plain = cues_from(shared_head("variants/good/plain").model(), unit_vector(63));
  for (const std::string name : {"separate_delay", "rate_44100", "rate_96000"}) {
    const BandCues cues = cues_from(shared_head("variants/good/" + name).model(), unit_vector(63));
    EXPECT_NEAR(mean(cues.ic), mean(plain.ic), 1e-3) << name;
    EXPECT_NEAR(mean(cues.ild_db), mean(plain.ild_db), 1e-3) << name;
  }
}

TEST(Head, WarnsOnlyOfDirectionsThatItLacks) {
  const Listener listener(Head::kemar());
  const auto warnings_at = [&](double elevation_deg) {
    return codes(
        probe(Scene(Layout{.loudspeakers = {{unit_vector(10, elevation_deg)}}}), listener, {}).warnings);
  };
  EXPECT_THAT(warnings_at(-50), Not(Contains("hrtf_coverage")));
  EXPECT_THAT(warnings_at(-60), Contains("hrtf_coverage"));
  EXPECT_THAT(warnings_at(-90), Contains("hrtf_coverage"));
}

}  // namespace
}  // namespace dsfs::test
