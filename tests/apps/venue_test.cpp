#include <filesystem>

#include "dsfs/study.hpp"
#include "libdsfs/io/text.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

Json without_warnings(Json result) {
  result.erase("warnings");
  return result;
}

TEST_F(Program, AWrittenVenueRepeatsItsRunWithoutItsFiles) {
  std::vector<std::string> lines{
      "7.1.4,radius=2 --room 6x5x3,0.25 --room-seat 3,2.4,1.2 --raise 0.2 --face 3,0 --rake 5 --playback "
      "bed:5.1",
      "own.csv --center 1,2,0.1 --front y --scale 2 --audience seats.csv --gains ellipsoid --hrtf sphere "
      "--ild-jnd 1.5",
      "ring:16 --wfs inf --focused --audience circle:2 --bands 300,5000"};
  if (std::filesystem::exists(shared_file("data"))) {
    lines.emplace_back(
        "shared/layouts/iem_produktionsstudio.json --playback ambisonics:2 --hrtf "
        "shared/hrtf/ku100_L2702.sofa");
    lines.emplace_back("shared/formats/ambdec_3d7.1.ambdec --playback ambisonics:1 --critical-distance 3");
  }
  for (const std::string& line : lines) {
    folder_.write(
        "own.csv",
        "name,x,y,z,gain_db\n\"a: \"\"b\"\" #\",2,2,0,-1\n007,-1,2,0,0\nSub,0,0,0,0\n~,0.5,-1,1,0\n");
    folder_.write("seats.csv", "x,y\n0,0.5\n1,0.5\n0.5,1.5\n");
    const Json first = json("map --grid 9 --outputs json -o deep/out " + line);
    std::filesystem::remove(folder_ / "own.csv");
    std::filesystem::remove(folder_ / "seats.csv");
    const std::string venue = text("deep/out/venue.dsfs");
    const Finished again =
        run_process({DSFS_PROGRAM, "map", "out/venue.dsfs", "--json", "--outputs", "json", "-o", "out"},
                    folder_ / "deep");
    EXPECT_EQ(without_warnings(Json::parse(again.out)), without_warnings(first)) << line << again.err;
    EXPECT_EQ(text("deep/out/venue.dsfs"), venue);
    EXPECT_EQ(
        format_venue(parse_study(format_venue(load_study(folder_ / "deep/out/venue.dsfs"), true), "a.dsfs")),
        venue);
  }
}

TEST_F(Program, AVenueIsReadAsPeopleWriteIt) {
  folder_.write("a.dsfs",
                "\xEF\xBB\xBF# Ours\r\nformat_version: 1\r\nLayout: ring:8\r\nroom: 200,1\r\nild-jnd: "
                "2\r\nbands: [400, 6000]\r\nat: [[0, 1], [1, 1]]\r\nseed: 4\r\n");
  EXPECT_EQ(json("probe a.dsfs")["seats"],
            json("probe ring:8 --room 200,1 --ild-jnd 2 --bands 400,6000 --at 0,1 --at 1,1")["seats"]);
  EXPECT_EQ(json("probe a.dsfs --at 0,2 --critical-distance 3 --ild-jnd 1")["seats"],
            json("probe ring:8 --at 0,2 --critical-distance 3 --bands 400,6000")["seats"]);
  folder_.write("b.dsfs",
                "loudspeakers:\n  - {channel: 3, name: L, azimuth: 90, distance: 2, gain_db: -20}\n");
  const Json loudspeaker = json("layout b.dsfs --outputs none")["loudspeakers"][0];
  EXPECT_EQ(loudspeaker["position_m"], Json::parse("[0,2,0]"));
  EXPECT_NEAR(loudspeaker["gain"], 0.1, 1e-12);
  const Json optimised = json("optimize 5.1,radius=3 --beta 0.5 --grid 21 --outputs none -o better.dsfs");
  EXPECT_EQ(json("map better.dsfs --outputs none")["sweet_area_m2"], optimised["after"]["sweet_area_m2"]);
}

TEST_F(Program, AVenuesFaultsAreNamedWithTheirLine) {
  for (const auto& [content, words] : std::vector<std::pair<std::string, std::vector<std::string>>>{
           {"format_version: 2\nfuture: 1\n", {"line 1", "newer"}},
           {"layout: ring:8\nrooom: 1,1\n", {"line 2", "did you mean 'room'"}},
           {"layout: ring:8\n\ngrid: many\n", {"line 3", "'many'"}},
           {"layout: ring:8\noutput: /tmp\n", {"line 2", "no output"}},
           {"layout: ring:8\ngrid: 3\ngrid: 4\n", {"line 3", "twice"}},
           {"grid: 3\n", {"'layout' or 'loudspeakers'"}},
           {"layout: v.dsfs\n", {"no other venue"}},
           {"loudspeakers:\n- {x: 1, y: 1}\n- {x: 1, why: 2}\n", {"line 3", "'why'"}},
           {"layout: ring:8\naudience: circle:-1\n", {"line 2"}},
           {"", {"keys"}}}) {
    folder_.write("v.dsfs", content);
    expect_refusal("map v.dsfs", words);
    expect_refusal("map v.dsfs", {"v.dsfs"});
  }
}

TEST(Study, TypedDataAndOptionsAreTheSameThing) {
  Study typed{.layout = "ring:12", .scene = {.source = SourceModel::line}, .map = {.grid_points = 11}};
  EXPECT_EQ(get_option(typed, "--source"), "line");
  const Result result =
      run({.task = "map", .options = {{"--outputs", {"csv"}}}, .studies = {typed}, .in_memory = true});
  EXPECT_EQ(
      result.json,
      run({"map", {"ring:12"}, {{"--source", {"line"}}, {"--grid", {"11"}}, {"--outputs", {"none"}}}}).json);
  EXPECT_THAT(
      result.files.at("map.csv"),
      testing::StartsWith("x_m,y_m,z_m,inside,level_db,diffuseness,ic,ild_db,sweet,envelopment,engulfment,"));
  for (const Option& option : study_options())
    EXPECT_EQ(get_option({}, option.name), option.fallback) << option.name;
}

}  // namespace

}  // namespace dsfs::test
