#include <array>
#include <map>

#include "tests/stated_errors.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

TEST_F(Program, CurvesCrossTheJndsAtTheReferenceDiffuseness) {
  SKIP_WITHOUT_SHARED();
  const std::map<std::string, std::array<double, 8>> rows{
      {"2d", {.424, .376, .268, .344, .141, .811, .871, .857}},
      {"3d", {.495, .411, .280, .334, .092, .825, .885, .873}}};
  for (const auto& [field, values] : rows) {
    const Json curves =
        json("curve --hrtf shared/hrtf/ku100_L2702.sofa --outputs none --field " + field)["curves"];
    EXPECT_NEAR(curves[0]["ic"].back(), values[4], 0.01);
    EXPECT_TRUE(curves[0]["ild_threshold"].is_null());
    for (int i = 0; i < 4; ++i) EXPECT_NEAR(curves[i]["ic_threshold"], values.at(i), 0.015);
    for (int i = 1; i < 4; ++i) EXPECT_NEAR(curves[i]["ild_threshold"], values.at(4 + i), 0.015);
  }
}

TEST_F(Program, RollingTheHeadUnderADomeGivesALevelDifference) {
  SKIP_WITHOUT_SHARED();
  const auto diffuse = [&](const std::string& roll, const std::string& cue) -> double {
    return json(
               "curve --hrtf shared/hrtf/ku100_L2702.sofa --outputs none --field hemisphere --azimuth 0 "
               "--roll " +
               roll)["curves"][0][cue]
        .back();
  };
  EXPECT_NEAR(diffuse("0", "ic"), 0.10, 0.01);

  EXPECT_NEAR(diffuse("8", "ild_db"), 0.66, 0.05);
  EXPECT_NEAR(diffuse("12", "ild_db"), 1.0, 0.05);
}

TEST_F(Program, ShellAndWfsGivePointsAndFigures) {
  EXPECT_NEAR(json("shell --dim 2 --beta 1 --x 0.5 --x -0.8")["points"][1]["level_db"], 4.437, 1e-3);
  EXPECT_NEAR(json("wfs --m inf --x 0.6")["points"][0]["diffuseness"], 0.6515, 1e-3);
  const Json aliased = json("wfs --m 2 --x 0.4 --full-wave 32 --frequency 4000");
  EXPECT_NEAR(aliased["aliasing_hz"], 343 / (2 * (2 * pi / 32)), 1e-6);
  EXPECT_THAT(warning_codes(aliased), Contains("wfs_aliasing"));
  EXPECT_TRUE(exists("dsfs-out/shell.png") && exists("dsfs-out/wfs.svg"));
}

TEST_F(Program, TheoryRefusesWhatItCannotCompute) {
  expect_refusal("shell --x 1.0", {"--x", "'1.0'", "inside"});
  expect_refusal("shell --dim 4", {"--dim", "'4'"});
  expect_refusal("wfs --m 0.5", {"--m", "'0.5'", "--focused"});
  expect_refusal("wfs --full-wave 64", {"--frequency"});
  expect_refusal("map ring:12 --focused", {"--wfs"});
  expect_refusal("map rect:16 --wfs 2", {"--wfs", "circle"});
  expect_refusal("map tdesign:22", {"'22'"});
  EXPECT_THAT(warning_codes(json("probe ring:32 --wfs 2 --at 6,0")), Contains("seat_outside_wfs"));
}

TEST_F(Program, SeatsBeyondTheFociGetAWarning) {
  const std::string scene = " ring:32,radius=4 --focused --wfs ";
  const auto beyond = Contains("wfs_beyond_focus");
  EXPECT_THAT(warning_codes(json("probe" + scene + "0.5 --at 0,1.9")), Not(beyond));
  EXPECT_THAT(warning_codes(json("probe" + scene + "0.5 --at 0,2.1")), beyond);
  EXPECT_THAT(warning_codes(json("render" + scene + "0.5 --at 0,2.1 --seconds 1 -o a.wav")), beyond);
  const std::string quick = " --grid 9 --outputs none";
  EXPECT_THAT(warning_codes(json("map" + scene + "0.5" + quick)), beyond);
  EXPECT_THAT(warning_codes(json("map" + scene + "0.5 --audience circle:1.5" + quick)), Not(beyond));
  EXPECT_THAT(warning_codes(json("map" + scene + "2" + quick)), Not(beyond));
}

TEST_F(Program, WfsIsHeardAsPredicted) {
  const Json seat = json("probe ring:32 --wfs inf --at 0,2 --yaw 0")["seats"][0];
  EXPECT_NEAR(seat["diffuseness"], 0.7870, 1e-3);
  json("render ring:32 --wfs inf --at 0,2 -o wfs.wav");
  const Json measured = json("analyze wfs.wav --hrtf kemar --outputs none");
  EXPECT_NEAR(measured["ic"], seat["ic"], analysis_error.ic);
  EXPECT_NEAR(measured["ild_db"], seat["ild_db"], analysis_error.ild_db);
}

TEST_F(Program, LayoutGivesTheAnisotropy) {
  EXPECT_NEAR(json("layout ellipse:100,axes=3x2 --source line")["anisotropy_db"], 1.761, 0.01);
  EXPECT_TRUE(exists("dsfs-out/isotropy.png"));
}

TEST_F(Program, ReproduceShowsWhereThePaperDiffers) {
  const Json claims = json("reproduce --outputs html -o paper")["claims"];
  EXPECT_GE(claims.size(), 20);
  std::map<std::string, Json> by_name;
  for (const Json& claim : claims) by_name[claim["name"]] = claim;
  EXPECT_EQ(by_name.at("Hemisphere: ψ at the centre")["agrees"], true);
  const Json& anisotropy = by_name.at("Ellipsoid, gains √R³: anisotropy in dB");
  EXPECT_NEAR(anisotropy["computed"], 3.0, 0.1);
  EXPECT_EQ(anisotropy["agrees"], false);
  // The paper's own values, and where ours differ, those of direct numerical integration and of the reference
  // model.
  const std::map<std::string, std::pair<double, double>> differing{
      {"Sphere of point sources: radius within ±1 dB, in R", {0.72, 0.01}},
      {"Ellipsoid, gains √R³: anisotropy in dB", {3.0, 0.1}},
      {"Ring of 4 line sources: radius with ψ ≥ 0.9, in R", {0.472, 0.01}},
      {"Spherical 3-design: radius with ψ ≥ 0.9, in R", {0.35, 0.05}},
      {"Spherical 5-design: radius with ψ ≥ 0.9, in R", {0.53, 0.05}},
      {"Spherical 7-design: radius with ψ ≥ 0.9, in R", {0.66, 0.05}},
      {"The ψ that keeps IC under 0.5 for all directions", {0.46, 0.01}},
      {"The ψ that keeps ILD under 1 dB for all directions", {0.885, 0.03}},
      {"Hemisphere: the roll, in degrees, that gives 1 dB of ILD", {12, 2}}};
  EXPECT_EQ(by_name.size(), 42);
  for (const auto& [name, claim] : by_name) {
    EXPECT_EQ(claim["agrees"], !differing.contains(name)) << name << ": " << claim["computed"];
    if (differing.contains(name)) {
      EXPECT_NEAR(claim["computed"], differing.at(name).first, differing.at(name).second) << name;
    }
  }
  EXPECT_THAT(text("paper/report.html"), HasSubstr("data:image/png"));
}

}  // namespace
}  // namespace dsfs::test
