#include <rapidcheck.h>

#include "apps/bench/synthetic_head.hpp"
#include "binaural/head/mysofa_reader.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

Head synthetic_head(const SofaQuirks& quirks) {
  const ScratchFolder folder;
  write_synthetic_head(folder / "head.sofa", quirks);
  return Head::from_sofa(folder / "head.sofa");
}

Seat hear_ring(const Head& head) {
  return probe(scene_of("ring:5,offset=13"), Listener(head, {.yaw_deg = 20}), {1, 2});
}

/// The synthetic head's ILD follows from its amplitudes.
void expect_synthetic_ild(const Head& head, Vec3 direction) {
  const Listener listener(head, {.yaw_deg = 0, .reference = IldReference::none});
  const Seat seat = probe(Scene(Layout{.loudspeakers = {{direction}}}), listener, {});
  EXPECT_NEAR(seat.ild_db, amplitude_to_db((2 + direction.y) / (2 - direction.y)), 0.06);
  EXPECT_GT(seat.ic, 0.985);
}

TEST(Sofa, EveryGoodVariantGivesThePlainCues) {
  SKIP_WITHOUT_SHARED();
  const Seat plain = hear_ring(shared_head("variants/good/plain"));
  for (const auto& file : std::filesystem::directory_iterator(shared_file("data/hrtf/variants/good"))) {
    const Seat seat = hear_ring(Head::from_sofa(file));
    EXPECT_NEAR(seat.ic, plain.ic, 0.015) << file;
    EXPECT_NEAR(seat.ild_db, plain.ild_db, 0.06) << file;
  }
}

TEST_F(Program, LibmysofaReadsWhatItReadsRightAndHrtfSaysSo) {
  SKIP_WITHOUT_SHARED();
  const auto verdict = [&](const std::string& name) {
    return json("hrtf --outputs none shared/hrtf/variants/good/" + name + ".sofa")["libmysofa"];
  };
  EXPECT_EQ(verdict("plain"), "correct");
  EXPECT_NE(verdict("deflate_no_shuffle"), "correct");
  EXPECT_EQ(verdict("netcdf3"), "refused");
  int trusted = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(shared_file("data/hrtf"))) {
    if (entry.path().extension() != ".sofa" || entry.path().parent_path().filename() == "bad") continue;
    const NetcdfFile file(entry.path());
    const auto responses = file.find("Data.IR");
    const auto samples = responses ? read_through_libmysofa(file, *responses) : std::nullopt;
    EXPECT_TRUE(!samples || *samples == file.read_floats(responses.value())) << entry.path();
    trusted += samples ? 1 : 0;
  }
  EXPECT_GE(trusted, 5);
}

TEST(Sofa, EveryBadVariantIsRefusedByName) {
  SKIP_WITHOUT_SHARED();
  for (const auto& file : std::filesystem::directory_iterator(shared_file("data/hrtf/variants/bad")))
    EXPECT_THAT(refusal([&] { Head::from_sofa(file); }), HasSubstr(file.path().filename().string()));
}

TEST(Sofa, MeasuredHeadsLoadWithTheirOddities) {
  SKIP_WITHOUT_SHARED();
  for (const auto& file : std::filesystem::directory_iterator(shared_file("data/hrtf"))) {
    if (file.path().extension() != ".sofa") continue;
    const auto found = codes(Head::from_sofa(file).warnings());
    EXPECT_EQ(testing::Value(found, Contains("hrtf_mirrored")), file.path().stem() == "surrey_anechoic_brir")
        << file;
  }
}

TEST_F(Program, PartialHeadsAreReported) {
  SKIP_WITHOUT_SHARED();
  const auto warnings = [&](const std::string& name) {
    return warning_codes(json("hrtf --outputs none shared/hrtf/" + name + ".sofa"));
  };
  for (const auto* name : {"ku100_circ360", "fabian_pyfar", "surrey_anechoic_brir"})
    EXPECT_THAT(warnings(name), Contains("hrtf_partial"));
  EXPECT_THAT(warnings("ku100_L2702"), Not(Contains("hrtf_partial")));
}

TEST(Sofa, AnyMixOfQuirksGivesTheSameCues) {
  const Seat plain = hear_ring(synthetic_head({}));
  EXPECT_TRUE(rc::check([&] {
    const auto either = [] { return any_between(0, 1) > 0.5; };
    const Head head = synthetic_head({.rate_hz = *rc::gen::element(44100.0, 48000.0, 96000.0),
                                      .floats = either(),
                                      .netcdf3 = either(),
                                      .deflated = either(),
                                      .shuffled = either(),
                                      .separate_delay = either(),
                                      .cartesian = either(),
                                      .copies = either() ? 3 : 1,
                                      .nearer_copies = either(),
                                      .view_deg = any_between(-180, 180)});
    const Seat seat = hear_ring(head);
    RC_ASSERT(head.directions() == 72U);
    RC_ASSERT(std::abs(seat.ic - plain.ic) < 0.015 && std::abs(seat.ild_db - plain.ild_db) < 0.06);
    expect_synthetic_ild(head, unit_vector(any_between(-180, 180)));
  }));
}

TEST(Sofa, ADenseSphereWorks) {
  expect_synthetic_ild(synthetic_head({.directions = 40'000, .taps = 80, .whole_sphere = true}),
                       unit_vector(50, -20));
}

TEST(Sofa, RoomResponsesAndHugeDeclarationsAreRefused) {
  EXPECT_THAT(refusal([] { synthetic_head({.taps = 4800, .reverberant = true}); }),
              HasSubstr("room responses"));
  EXPECT_THAT(refusal([] { synthetic_head({.taps = 1 << 30, .deflated = true, .unwritten = true}); }),
              HasSubstr("limit"));
  EXPECT_THAT(refusal([] { synthetic_head({.taps = 1 << 19, .deflated = true, .unwritten = true}); }),
              HasSubstr("missing values"));
}

}  // namespace
}  // namespace dsfs::test
