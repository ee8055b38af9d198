#include <fmt/format.h>
#include <rapidcheck.h>

#include <numeric>

#include "apps/study/core/resolve.hpp"
#include "libdsfs/formats/formats.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

/// Four columns, 10 m from the centre and 3 m above the ears. The seats lie 4 to 16 m from the first.
const TypedOptions hung_columns{
    {"--source", {"column"}}, {"--length", {"1"}}, {"--raise", {"3"}}, {"--audience", {"rect:12x10"}}};

app::Venue venue_with(const TypedOptions& options, app::Purpose purpose = {}) {
  Study study = load_study("ring:4,radius=10");
  set_options(study, hung_columns);
  set_options(study, options);
  return app::resolve(study, purpose);
}

/// The angle below the horizon at which the lowest box aims.
double lowest_tilt_deg(const Loudspeaker& column) {
  return std::accumulate(column.splay_deg.begin(), column.splay_deg.end(),
                         -elevation_deg(column.aim.value()));
}

constexpr double rounded_tilt_deg = 0.0051;

TEST(SplayOption, FollowsTheClosedFormOverAFlatAudience) {
  const Loudspeaker column =
      venue_with({{"--splay", {"audience"}}, {"--boxes", {"5"}}}).layout.loudspeakers.front();
  ASSERT_EQ(column.splay_deg.size(), 4U);
  const double far = std::tan(std::atan(3.0 / 16) / 2);
  const double near = std::tan(std::atan(3.0 / 4) / 2);
  double tilt_deg = -elevation_deg(column.aim.value());
  for (std::size_t box = 0; box < 5; ++box) {
    if (box > 0) tilt_deg += column.splay_deg[box - 1];
    const double half_tangent = far * std::pow(near / far, static_cast<double>(box) / 4);
    EXPECT_NEAR(tilt_deg, degrees(2 * std::atan(half_tangent)), rounded_tilt_deg);
  }
}

TEST(SplayOption, TakesTheBearingOfTheAim) {
  // From (10, 0), the way to (0, 5) enters the seats at (6, 2) and leaves them at (0, 5).
  const Loudspeaker column =
      venue_with({{"--splay", {"audience"}}, {"--aim", {"0,5,0"}}}).layout.loudspeakers.front();
  EXPECT_EQ(column.splay_deg.size(), 11U);
  EXPECT_NEAR(azimuth_deg(column.aim.value()), degrees(std::atan2(5, -10)), 1e-9);
  EXPECT_NEAR(elevation_deg(column.aim.value()), -degrees(std::atan2(3, std::hypot(10, 5))),
              rounded_tilt_deg);
  EXPECT_NEAR(lowest_tilt_deg(column), degrees(std::atan2(3, std::hypot(4, 2))), rounded_tilt_deg);
}

TEST(SplayOption, LeavesOutTheSeatsBeyondAWall) {
  const Loudspeaker column =
      venue_with({{"--splay", {"audience"}}, {"--audience", {"rect:60x10"}}, {"--room", {"24x24x8,1"}}})
          .layout.loudspeakers.front();
  // The rear wall is 22 m away, and ears are sampled every 0.4 m.
  EXPECT_NEAR(3 / std::tan(radians(-elevation_deg(column.aim.value()))), 22, 0.45);
}

TEST(SplayOption, IsConfinedToGroups) {
  Study study = load_study("ring:4,radius=10");
  set_options(study, hung_columns);
  set_options(study, {{"--splay", {"audience"}}, {"--max-spl", {"120"}}});
  set_options(study, {{"--only", {"front"}}, {"--splay", {"1,2"}}, {"--max-spl", {"130"}}});
  set_options(study, {{"--only", {"surround"}}, {"--boxes", {"4"}}});
  const app::Venue venue = app::resolve(study);
  const std::vector<Loudspeaker>& columns = venue.layout.loudspeakers;
  EXPECT_THAT(columns[0].splay_deg, ElementsAre(1, 2));
  EXPECT_EQ(columns[0].max_spl_db, 130);
  EXPECT_EQ(columns[2].splay_deg.size(), 3U);
  EXPECT_EQ(columns[2].max_spl_db, 120);
  EXPECT_THAT(venue.unused, IsEmpty());
}

TEST(SplayOption, DescribesWhatAPlanAdds) {
  const auto for_plan = [](const TypedOptions& options) {
    Study study;
    set_options(study, options);
    return app::resolve(study, {.adds_loudspeakers = true});
  };
  const app::Venue given = for_plan({{"--source", {"column"}}, {"--splay", {"1,2"}}, {"--max-spl", {"120"}}});
  EXPECT_THAT(given.added_kind.splay_deg, ElementsAre(1, 2));
  EXPECT_EQ(given.added_kind.max_spl_db, 120);
  EXPECT_FALSE(given.added_boxes);
  EXPECT_EQ(for_plan({{"--source", {"column"}}, {"--splay", {"audience"}}}).added_boxes, 12);
  EXPECT_EQ(for_plan({{"--source", {"column"}}, {"--splay", {"audience"}}, {"--boxes", {"6"}}}).added_boxes,
            6);
  const app::Venue points = for_plan({{"--splay", {"audience"}}});
  EXPECT_FALSE(points.added_boxes);
  EXPECT_THAT(points.unused, ElementsAre("--splay"));
}

TEST(SplayColumn, IsWrittenAndReadWithoutLoss) {
  EXPECT_TRUE(rc::check([] {
    Layout layout = any_layout(false);
    for (Loudspeaker& one : layout.loudspeakers) {
      one.channel = static_cast<int>(&one - layout.loudspeakers.data()) + 1;
      one.splay_deg.resize(*rc::gen::inRange(0, 12));
      for (double& angle_deg : one.splay_deg) angle_deg = any_between(0, 10);
      if (*rc::gen::arbitrary<bool>()) one.max_spl_db = *rc::gen::inRange(800, 1400) / 10.0;
    }
    Warnings ignored;
    const Layout from_table = parse_layout(format_layout(layout, "a.csv", ignored), "a.csv");
    const Layout from_venue =
        parse_study(format_venue({.loudspeakers = layout}), "a.dsfs").loudspeakers.value();
    for (const Layout* read : {&from_table, &from_venue}) {
      for (std::size_t l = 0; l < layout.loudspeakers.size(); ++l) {
        RC_ASSERT(read->loudspeakers[l].splay_deg == layout.loudspeakers[l].splay_deg);
        RC_ASSERT((read->loudspeakers[l].max_spl_db == layout.loudspeakers[l].max_spl_db));
      }
    }
  }));
}

TEST(SplayColumn, TakesWhatSpreadsheetsWrite) {
  const Layout layout =
      parse_layout("X;Y;Splay (deg);Max. SPL [dB]\n2,5;1;0,5  1,5 3°;121,5\n-2;1;2,5;118 dB\n", "a.csv");
  EXPECT_THAT(layout.loudspeakers[0].splay_deg, ElementsAre(0.5, 1.5, 3));
  EXPECT_THAT(layout.loudspeakers[1].splay_deg, ElementsAre(2.5));
  EXPECT_EQ(layout.loudspeakers[0].max_spl_db, 121.5);
  EXPECT_EQ(layout.loudspeakers[1].max_spl_db, 118);
  const Study listed = parse_study("loudspeakers:\n  - {x: 2, y: 1, splay: [1, 2.5]}\n", "a.dsfs");
  EXPECT_THAT(listed.loudspeakers.value().loudspeakers[0].splay_deg, ElementsAre(1, 2.5));
}

TEST(SplayColumn, RefusesWhatIsAmbiguousOrOutOfRange) {
  for (const char* cell : {"1,2", "1,2,3", "1, 2", "1 -2", "70 70", "audience"}) {
    EXPECT_THAT(refusal([&] { parse_layout(fmt::format("x;y;splay\n2;1;{}\n", cell), "a.csv"); }),
                HasSubstr("a.csv, line 2, column 'splay'"))
        << cell;
  }
}

class Splaying : public Program {
 protected:
  Splaying() {
    folder_.write("v.dsfs",
                  "layout: ring:4,radius=10\nraise: 3\nsource: column\nlength: 1\naudience: rect:12x10\n"
                  "splay: audience\nboxes: 3\nmax_spl: 120\ngrid: 7\n");
  }
};

TEST_F(Splaying, AWrittenVenueHoldsTheAnglesAndMapsAlike) {
  const Json first = json("map v.dsfs --outputs json -o out");
  EXPECT_THAT(text("out/venue.dsfs"), testing::AllOf(HasSubstr("splay: \""), Not(HasSubstr("boxes"))));
  const Json again = json("map out/venue.dsfs --outputs none");
  for (const char* key : {"mean_envelopment", "mean_spl_db", "lowest_spl_db"})
    EXPECT_NEAR(again[key], first[key], 1e-4) << key;

  // A task without an audience of its own curves them for that of the venue.
  EXPECT_NEAR(json("probe v.dsfs --at 5,1")["seats"][0]["spl_db"],
              json("probe out/venue.dsfs --at 5,1")["seats"][0]["spl_db"], 1e-4);
  EXPECT_THAT(run("probe v.dsfs --at 5,1").out, HasSubstr("curved columns of 1 m"));
}

TEST_F(Splaying, SaysWhatItReplacesAndWhatIsIdle) {
  const auto warnings_of = [&](const std::string& line) { return run("probe --at 0,0 " + line).err; };
  EXPECT_EQ(warnings_of("v.dsfs"), "");
  EXPECT_THAT(warnings_of("v.dsfs --aim-elevation 5"), HasSubstr("--aim-elevation has no effect"));
  EXPECT_THAT(warnings_of("v.dsfs --splay 1,2"), HasSubstr("--boxes has no effect"));
  EXPECT_THAT(warnings_of("ring:4 --splay 1,2"), HasSubstr("--splay has no effect"));
  folder_.write("own.csv", "x,y,z,source,length,splay,max_spl_db,roll\n9,0,3,column,1,1 2,120,90\n");
  EXPECT_THAT(warnings_of("own.csv --splay 3"), HasSubstr("--splay replaces"));
  EXPECT_THAT(warnings_of("own.csv --source point"), HasSubstr("own splay has no effect"));
  EXPECT_THAT(warnings_of("own.csv --max-spl 99"), HasSubstr("--max-spl replaces"));
  EXPECT_THAT(run("map own.csv --splay audience --audience circle:3 --grid 3 --outputs none").err,
              HasSubstr("rolled too far"));
  EXPECT_THAT(run("layout own.csv -o own.json").err,
              testing::AllOf(HasSubstr("lacks splay"), HasSubstr("lacks max_spl_db")));
}

}  // namespace
}  // namespace dsfs::test
