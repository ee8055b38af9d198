// What an installer is given: the schedule and the drawings.
#include "apps/study/output/schedule.hpp"

#include <set>

#include "apps/study/figures/aim_lines.hpp"
#include "apps/study/figures/layout_figures.hpp"
#include "libdsfs/io/text.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

using testing::ElementsAre;

/// Returns the schedule's cells under a heading, and none if it lacks that column.
std::vector<std::string> scheduled(const Scene& scene, const std::string& heading,
                                   const std::vector<AimAssessment>& aims = {}) {
  const std::size_t count = scene.layout().loudspeakers.size();
  for (const auto& rows : app::schedule_tables(scene, aims)) {
    const auto column = std::find(rows[0].begin(), rows[0].end(), heading) - rows[0].begin();
    if (column == std::ssize(rows[0])) continue;
    // A table may leave out loudspeakers. These scenes have their channels in order.
    std::vector<std::string> cells(count);
    for (const auto& row : std::span(rows).subspan(1)) cells.at(std::stoul(row[0]) - 1) = row[column];
    return cells;
  }
  return {};
}

constexpr OctaveValues one_second{1, 1, 1, 1, 1, 1};

/// A point, a straight column and a curved one, in a box whose floor rises by 10 degrees to the rear.
Scene mixed_hall() {
  const Loudspeaker point{.position_m = {8, 1, 2}, .name = "=Left, \"wide\"", .gain = 0.5, .feed = "A"};
  const Loudspeaker straight{
      .position_m = {0, 6, 3}, .gain = 0, .source = SourceModel::column, .length_m = 1.5};
  const Loudspeaker curved{.position_m = {-9.7, 0, 4},
                           .aim = unit_vector(0, -5),
                           .source = SourceModel::column,
                           .length_m = 2,
                           .splay_deg = {1, 2.5, 30}};
  const Room room{.size_m = Vec3{20, 12, 10}, .t60_s = one_second, .seat_m = Vec3{10, 6, 4}, .rake_deg = 10};
  return Scene({.loudspeakers = {point, straight, curved}}, {.room = room});
}

MapSettings level_seats() { return {.audience_m = {{-4, -3}, {4, -3}, {4, 3}, {-4, 3}}}; }

TEST(Schedule, SaysWhatEachLoudspeakerIsAndWhereItHangs) {
  const Scene hall = mixed_hall();
  EXPECT_THAT(scheduled(hall, "Kind"), ElementsAre("point", "column 1.5 m", "curved 2 m, 4 boxes"));
  EXPECT_THAT(scheduled(hall, "Feed"), ElementsAre("A", "", ""));
  // The height is z + 1.2 m + x tan(10°).
  EXPECT_THAT(scheduled(hall, "Above floor (m)"), ElementsAre("4.61", "4.20", "3.49"));
  EXPECT_THAT(scheduled(hall, "Nearest wall (m)"), ElementsAre("front 2.00", "left 0.00", "rear 0.30"));
  EXPECT_THAT(scheduled(hall, "Splay (°)"), ElementsAre("", "", "1 2.5 30"));
  EXPECT_THAT(scheduled(hall, "Gain (dB)"), ElementsAre("-6.0", "muted", "0.0"));
  const std::vector<AimAssessment> aims{{.miss_deg = 12.7, .coverage = 0.89}, {}, {.coverage = 1}};
  EXPECT_THAT(scheduled(hall, "Miss (°)", aims), ElementsAre("13", "", ""));
  EXPECT_THAT(scheduled(hall, "Coverage (%)", aims), ElementsAre("89", "", "100"));
  for (const std::string& line : split(app::schedule_text(hall, aims), '\n'))
    EXPECT_LE(line.size(), 100) << line;
}

TEST(Schedule, WithoutWallsCountsFromTheEarsAndLeavesOutEmptyColumns) {
  const Scene scene({.loudspeakers = {{.position_m = {2, 0, 1.5}}}});
  std::set<std::string> headings;
  for (const auto& rows : app::schedule_tables(scene, {})) headings.insert(rows[0].begin(), rows[0].end());
  EXPECT_THAT(headings, testing::UnorderedElementsAre("Channel", "Kind", "Model", "x (m)", "y (m)",
                                                      "Above ears (m)", "Aim (°)", "Tilt (°)", "Gain (dB)"));
  EXPECT_THAT(scheduled(scene, "Above ears (m)"), ElementsAre("1.50"));
}

TEST(Schedule, ADomesShellIsItsWallEvenOverhead) {
  const Room dome{.t60_s = one_second, .dome_radius_m = 8, .height_m = 1.2};
  const Scene scene({.loudspeakers = {{.position_m = {0, 0, 7.7}}}}, {.room = dome});
  EXPECT_THAT(scheduled(scene, "Nearest wall (m)"), ElementsAre("dome 0.30"));
  EXPECT_THAT(scheduled(scene, "Above floor (m)"), ElementsAre("8.90"));
  EXPECT_THAT(scheduled(scene, "Overhead (m)"), ElementsAre("dome 0.30"));
}

TEST(Schedule, CountsFromABalconyAndNamesABalloonWithoutItsFolder) {
  SKIP_WITHOUT_SHARED();
  const Room theatre{.t60_s = one_second, .model = {.file = shared_file("data/rooms/models/theatre.obj")}};
  const Directivity folder{.kind = Directivity::Kind::balloon,
                           .file = std::string(shared_file("data/loudspeakers/genelec_8030c")) + "/"};
  const Scene scene({.loudspeakers = {{.position_m = {-10, 9, 7.5}}, {.position_m = {-10, 9, 1.5}}}},
                    {.room = theatre, .pattern = folder});
  // The balcony's floor rises from z = 3 m at x = -6 m to 6 m at -14 m.
  EXPECT_THAT(scheduled(scene, "Above floor (m)"), ElementsAre("3.00", "2.70"));
  EXPECT_THAT(scheduled(scene, "Model"), ElementsAre("genelec_8030c", "genelec_8030c"));
}

TEST(Schedule, ItsTableKeepsTextAsText) {
  const std::vector<std::string> lines = split(app::schedule_csv(mixed_hall(), {}), '\n');
  EXPECT_EQ(lines[0],
            "channel,name,group,kind,model,feed,x_m,y_m,z_m,above_floor_m,nearest_wall,wall_distance_m,"
            "aim_azimuth_deg,aim_elevation_deg,roll_deg,splay_deg,gain_db,muted,miss_deg,coverage,"
            "overhead_surface,overhead_distance_m");
  EXPECT_THAT(lines[1], testing::StartsWith(R"(1,"'=Left, ""wide""",)"));
  EXPECT_THAT(lines[3], HasSubstr(R"("curved 2 m, 4 boxes",typical,,-9.7,0,4,3.49,rear,0.3,0,-5,0,)"));
}

using ScheduleReport = Program;

TEST_F(ScheduleReport, ListsAnyNumberOfLoudspeakers) {
  json("map ring:120 --grid 3 --outputs html -o out");
  EXPECT_THAT(text("out/report.html"), HasSubstr("<tr><td>120</td>"));
}

TEST_F(ScheduleReport, HasAFigureOfTheSplOnlyWithLimits) {
  json("map ring:4 --grid 5 --outputs svg -o plain");
  json("map ring:4 --grid 5 --outputs svg -o limited --max-spl 110");
  EXPECT_FALSE(exists("plain/spl.svg"));
  EXPECT_TRUE(exists("limited/spl.svg"));
}

TEST(Drawings, AnAimEndsAtTheEarsOrElseAtAWall) {
  const Room room{.size_m = Vec3{20, 12, 5.2}, .t60_s = one_second};
  const Scene scene({.loudspeakers = {{.position_m = {0, 5, 3}, .aim = unit_vector(-90, -45)},
                                      {.position_m = {0, 5, 3}, .aim = unit_vector(-90, 45)}}},
                    {.room = room});
  const std::vector<app::AimLine> lines = app::aim_lines(scene, Seating(level_seats()).blocks());
  expect_near(lines.at(0).end_m, {0, 2, 0}, 1e-9);
  expect_near(lines.at(1).end_m, {0, 4, 4}, 1e-9);
}

TEST(Drawings, ACurvedColumnShowsItsBoxesAndTheAimsOfTheOuterOnes) {
  const Scene hall = mixed_hall();
  const std::vector<app::AimLine> lines = app::aim_lines(hall, {});
  ASSERT_EQ(lines.size(), 4);
  EXPECT_NEAR(elevation_deg(lines[2].end_m - lines[2].start_m), -5, 1e-6);
  EXPECT_NEAR(elevation_deg(lines[3].end_m - lines[3].start_m), -5 - 1 - 2.5 - 30, 1e-6);

  const app::Figure figure = app::layout_figure(hall, level_seats());
  ASSERT_EQ(figure.plots.size(), 3);
  std::map<std::string, std::vector<app::Path>> in_long_section;
  for (const app::Series& series : figure.plots.back().series) in_long_section[series.label] = series.paths;
  EXPECT_EQ(in_long_section.at("listeners' ears").size(), 1);
  const app::Path chain = in_long_section.at("column").at(1);
  ASSERT_EQ(chain.size(), 5);
  EXPECT_NEAR(chain[3].x - chain[4].x, 0.5 * std::sin(radians(38.5)), 1e-9);
  EXPECT_NEAR(chain[3].y - chain[4].y, 0.5 * std::cos(radians(38.5)), 1e-9);
}

}  // namespace
}  // namespace dsfs::test
