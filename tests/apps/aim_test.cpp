// Each loudspeaker's miss and coverage, against their definitions, and the warnings that follow from them.
#include <fmt/format.h>
#include <gtest/gtest-spi.h>

#include <random>

#include "dsfs/study.hpp"
#include "tests/aim_reference.hpp"

namespace dsfs::test {
namespace {

class Aims : public Program {
 protected:
  /// Writes a venue file from its options and its loudspeakers' rows, and returns its path.
  std::string venue(const std::string& options, const std::vector<std::string>& rows,
                    const std::string& name = "venue.dsfs") {
    std::string text = "format_version: 1\n" + options + "\nloudspeakers:\n";
    for (const std::string& row : rows) text += "  - {" + row + "}\n";
    return folder_.write(name, text);
  }

  Json mapped(const std::string& file, const std::string& options = "--grid 3") {
    return json("map --outputs none " + options, {file});
  }

  Json aims_in(const std::string& file, const std::string& options = "--grid 3") {
    return mapped(file, options)["loudspeakers"];
  }

  /// The example of docs/model.md: one loudspeaker beside seats of 16 by 11 m.
  std::string beside_seats(double tilt_deg, const std::string& pattern = "cover:90x60",
                           const std::string& name = "venue.dsfs") {
    return venue("audience: rect:16x11\ndirectivity: " + pattern,
                 {fmt::format("x: 0, y: 7.8, z: 3, aim_azimuth: -90, aim_elevation: {}", tilt_deg)}, name);
  }

  /// A strip of seats whose middle sees a loudspeaker at this angle above their plane.
  std::vector<std::string> warnings_at_angle(double angle_deg, double floor_absorption, double rake_deg = 0) {
    const Vec3 position_m = 10 * unit_vector(0, angle_deg - rake_deg);
    const std::string options = fmt::format(
        "room: 24x10x12\nroom_seat: 12,5,{}\nrake: {}\nsurface: {{floor: {}, walls: 0.3, ceiling: 0.3}}\n"
        "audience: rect:8x0.2",
        rake_deg > 0 ? 5 : 1.2, rake_deg, floor_absorption);
    return warning_codes(
        mapped(venue(options, {fmt::format("x: {}, y: 0, z: {}", position_m.x, position_m.z)})));
  }

  /// An L-shaped room, in which the corner at (2, 2) hides the front of the left wing from the right one.
  static constexpr const char* wings =
      "room: \"plan:-8,-6;12,-6;12,2;2,2;2,14;-8,14\"\nroom_height: 7\nt60: 1\n";
};

/// Returns rows of loudspeakers around the central seat, with any aims, kinds and rolls. `side` mirrors them.
std::vector<std::string> scattered_rows(unsigned seed, double side = 1) {
  const std::array kinds{"directivity: \"cover:90x40\"", "directivity: cardioid", "directivity: typical",
                         "source: column, length: 1"};
  std::mt19937 random(seed);
  const auto between = [&](double low, double high) {
    return low + (high - low) * static_cast<double>(random()) / std::mt19937::max();
  };
  std::vector<std::string> rows;
  for (const char* const kind : kinds) {
    const Vec3 position_m{between(-7, 11), between(-5.5, 1.5), between(1, 5)};
    const double azimuth = azimuth_deg(-1 * position_m) + between(-60, 60);
    const double elevation = between(-50, 15);
    const double roll = between(-40, 40);
    rows.push_back(fmt::format("x: {}, y: {}, z: {}, aim_azimuth: {}, aim_elevation: {}, roll: {}, {}",
                               position_m.x, side * position_m.y, position_m.z, side * azimuth, elevation,
                               side * roll, kind));
  }
  return rows;
}

void expect_alike(const Json& loudspeakers, const Json& others) {
  ASSERT_EQ(loudspeakers.size(), others.size());
  for (std::size_t l = 0; l < others.size(); ++l) {
    for (const char* const key : {"miss_deg", "coverage"})
      EXPECT_NEAR(loudspeakers[l][key].get<double>(), others[l][key].get<double>(), 1e-6)
          << key << " of " << l;
  }
}

TEST_F(Aims, TheModelsExampleHasItsMissesAndCoverages) {
  for (const auto& [tilt_deg, miss_deg, coverage] :
       {std::array{-12.7, 0.0, 0.96}, {0.0, 12.7, 0.89}, {22.0, 34.7, 0.0}}) {
    SCOPED_TRACE(tilt_deg);
    const std::string file = beside_seats(tilt_deg);
    const Json one = aims_in(file)[0];
    EXPECT_NEAR(one["miss_deg"], miss_deg, 1);
    EXPECT_NEAR(one["coverage"], coverage, 0.03);
    const ReferenceAim reference = reference_aims(file).front();
    EXPECT_NEAR(reference.miss_deg.value(), miss_deg, 0.1);
    EXPECT_NEAR(reference.coverage.value(), coverage, 0.015);
    EXPECT_NEAR(reference.coverage_across.value(), 0.96, 0.015);
  }
  EXPECT_NEAR(aims_in(beside_seats(22, "typical"))[0]["coverage"], 1, 0.03);
}

TEST_F(Aims, RealVenuesHaveThoseOfTheReference) {
  SKIP_WITHOUT_SHARED();
  for (const std::string name : {"objects", "home", "theatre"}) {
    const std::string file = shared_file("data/venues/" + name + ".dsfs");
    expect_aims(file, aims_in(file));
  }
}

TEST_F(Aims, ABalconyHidesEarsAsInTheReference) {
  SKIP_WITHOUT_SHARED();
  Study theatre = load_study(shared_file("data/venues/theatre.dsfs"));
  // They hang under the balcony, over it, before its edge and on a side wall, and aim into its shadows.
  theatre.loudspeakers = {.loudspeakers = {{.position_m = {-13.5, 4, 1.9}, .aim = unit_vector(-10, 25)},
                                           {.position_m = {-13.5, -3, 9}, .aim = unit_vector(5, -42)},
                                           {.position_m = {-4, 2, 10}, .aim = unit_vector(180, -70)},
                                           {.position_m = {-9, 11, 7.5}, .aim = unit_vector(-60, -50)},
                                           {.position_m = {0, -10.8, 3}, .aim = unit_vector(130, 0)}}};
  int channel = 0;
  for (Loudspeaker& one : theatre.loudspeakers->loudspeakers) one.channel = ++channel;
  const std::string file = folder_.write("theatre.dsfs", format_venue(theatre));
  expect_aims(file, aims_in(file));
}

TEST_F(Aims, ADomeHasThoseOfTheReference) {
  std::vector<std::string> rows{"x: 0, y: 0, z: 7.7"};
  for (int i = 0; i < 6; ++i) {
    const Vec3 position_m = 7.7 * unit_vector(65 * i, 10 + 12 * i);
    rows.push_back(fmt::format("x: {}, y: {}, z: {}, aim_elevation: {}", position_m.x, position_m.y,
                               position_m.z, 5 - 12 * i));
  }
  const std::string file =
      venue("room: dome:8\nroom_height: 1.2\nt60: 0.6\nrake: 8\naudience: circle:6\ndirectivity: cover:80x50",
            rows);
  expect_aims(file, aims_in(file));
}

TEST_F(Aims, AnyAimsAndKindsBehindACornerHaveThoseOfTheReference) {
  for (const unsigned seed : {1U, 2U, 3U}) {
    SCOPED_TRACE(seed);
    const std::string file = venue(wings + std::string("audience: \"polygon:-6,-4;6,-4;6,0;0,0;0,12;-6,12\""),
                                   scattered_rows(seed));
    expect_aims(file, aims_in(file));
  }
}

TEST_F(Aims, CurvedColumnsHaveThoseOfTheReference) {
  const std::string column =
      "source: column, length: 2, directivity: \"cover:110x110\", splay: 1 1 2 3 5 8 12";
  const std::string file =
      venue("audience: rect:30x20", {"x: 17, y: 0, z: 3, aim_elevation: -5, " + column,
                                     "x: 0, y: 12, z: 5, aim_elevation: 4, " + column,
                                     "x: -17, y: -12, z: 2, aim_elevation: -12, " + column});
  expect_aims(file, aims_in(file));
}

TEST_F(Aims, OmnidirectionalPointsLinesAndPlaneWavesCannotMiss) {
  const std::string upwards = "z: 0.5, aim_elevation: 60, ";
  const Json result = mapped(venue(
      "audience: rect:4x4",
      {"x: 5, y: 0, " + upwards + "directivity: omni", "x: 0, y: 5, " + upwards + "source: line",
       "x: -5, y: 0, " + upwards + "source: tangent-line", "x: 0, y: -5, " + upwards + "source: plane"}));
  for (const Json& one : result["loudspeakers"]) {
    EXPECT_TRUE(one.at("miss_deg").is_null()) << one;
    EXPECT_EQ(one.at("coverage"), 1) << one;
  }
  EXPECT_THAT(warning_codes(result), Not(Contains("aim_misses")));
}

TEST_F(Aims, OneThatSeesNoEarsHasNeitherValue) {
  const std::string file = venue(wings + std::string("audience: \"polygon:7,-2;11,-2;11,1;7,1\""),
                                 {"x: 1, y: 13, z: 2", "x: 4, y: -5, z: 2"});
  const Json aims = aims_in(file);
  EXPECT_TRUE(aims[0].at("miss_deg").is_null());
  EXPECT_TRUE(aims[0].at("coverage").is_null());
  expect_aims(file, aims);
}

TEST_F(Aims, DoNotDependOnTheGridTheExtentOrTheMappedBlock) {
  std::string blocks = "audience:";
  for (const auto& [name, rear_m, z_m] : {std::tuple{"stalls", -1, 0.0}, {"gallery", -7, 0.8}}) {
    for (const auto& [x_m, y_m] : {std::pair{0, -4}, {5, -4}, {5, 1}, {0, 1}})
      blocks += fmt::format("\n  - {{block: {}, x: {}, y: {}, z: {}}}", name, rear_m + x_m, y_m, z_m);
  }
  const std::string file = venue(wings + blocks, scattered_rows(4));
  const Json aims = aims_in(file);
  expect_aims(file, aims);
  for (const char* const options : {"--grid 8", "--grid 3 --extent -2,1,-1,1", "--grid 3 --block gallery"}) {
    SCOPED_TRACE(options);
    expect_alike(aims_in(file, options), aims);
  }
}

TEST_F(Aims, DoNotDependOnAMirrorOrOnTheOrderOfCorners) {
  for (const unsigned seed : {5U, 6U}) {
    SCOPED_TRACE(seed);
    const auto aims_over = [&](const std::string& corners, double side) {
      return aims_in(venue("audience: \"polygon:" + corners + "\"", scattered_rows(seed, side)));
    };
    const Json aims = aims_over("-6,-4;7,-3;5,2;0,1;-4,6", 1);
    expect_alike(aims_over("-6,4;7,3;5,-2;0,-1;-4,-6", -1), aims);
    expect_alike(aims_over("0,1;5,2;7,-3;-6,-4;-4,6", 1), aims);
  }
}

TEST_F(Aims, AMapWarnsOfAMissOfOver30Degrees) {
  const double far_edge_deg = -degrees(std::atan2(3, 7.8 + 5.5));
  EXPECT_THAT(warning_codes(mapped(beside_seats(far_edge_deg + 30.1))), Contains("aim_misses"));
  EXPECT_THAT(warning_codes(mapped(beside_seats(far_edge_deg + 29.9))), Not(Contains("aim_misses")));
}

TEST_F(Aims, AMapWarnsOfGrazingAnAbsorbingAudienceBelow7Degrees) {
  const auto warns = Contains("audience_grazed");
  EXPECT_THAT(warnings_at_angle(6.9, 0.51), warns);
  EXPECT_THAT(warnings_at_angle(7.1, 0.51), Not(warns));
  EXPECT_THAT(warnings_at_angle(6.9, 0.49), Not(warns));
  // The angle counts from the seats' own plane.
  EXPECT_THAT(warnings_at_angle(6.9, 0.51, 12), warns);
  EXPECT_THAT(warnings_at_angle(7.1, 0.51, 12), Not(warns));
}

TEST_F(Aims, TheReferenceFindsBrokenGuardsUnlessTheyWereAsBadBefore) {
  const std::string level = beside_seats(0, "typical", "level.dsfs");
  const std::string raised = beside_seats(5, "typical", "raised.dsfs");
  const Json level_aims = aims_in(level);
  const Json raised_aims = aims_in(raised);
  expect_aims_and_guards(level, level_aims, level);
  expect_aims_and_guards(level, level_aims, raised);
  EXPECT_NONFATAL_FAILURE(expect_aims_and_guards(level, level_aims), "most_miss_deg");
  EXPECT_NONFATAL_FAILURE(expect_aims_and_guards(raised, raised_aims, level), "most_miss_deg");

  const std::string steep = beside_seats(-58);
  const Json steep_aims = aims_in(steep);
  EXPECT_NONFATAL_FAILURE(expect_aims_and_guards(steep, steep_aims), "least_share_of_across");
}

}  // namespace
}  // namespace dsfs::test
