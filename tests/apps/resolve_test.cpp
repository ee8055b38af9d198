#include <filesystem>

#include "dsfs/study.hpp"
#include "libdsfs/io/text.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

class Resolving : public Program {
 protected:
  Resolving() {
    std::filesystem::create_directory_symlink(DSFS_SOURCE_DIR "/data/examples", folder_ / "examples");
  }

  [[nodiscard]] Json map(const std::string& line) const { return json("map --outputs none " + line); }

  /// The messages of the result's warnings with this code, one to a line.
  static std::string messages(const Json& result, const std::string& code) {
    std::string text;
    for (const Json& warning : result.at("warnings")) {
      if (warning.at("code") == code) text += warning.at("message").get<std::string>() + "\n";
    }
    return text;
  }
};

TEST_F(Resolving, AVariedGroupLeavesTheVenuesOwnSourceToAll) {
  folder_.write("v.dsfs", "layout: 7.1.4,radius=3\nsource: column\nlength: 2\ngrid: 15\n");
  const Json as_it_is = map("v.dsfs");
  EXPECT_EQ(map("v.dsfs --only surround")["mean_envelopment"], as_it_is["mean_envelopment"]);
  EXPECT_EQ(json("compare v.dsfs --vary only=surround --outputs none")["scenes"][0]["mean_envelopment"],
            as_it_is["mean_envelopment"]);
}

TEST_F(Resolving, AVariedCriticalDistanceReplacesTheRoom) {
  folder_.write("v.dsfs", "layout: ring:8,radius=2\nroom: 6x6x3,0.4\nsurface: {floor: carpet}\ngrid: 9\n");
  EXPECT_EQ(
      json("compare v.dsfs --vary critical_distance=2 --outputs none")["scenes"][0]["mean_direct_share"],
      map("ring:8,radius=2 --critical-distance 2 --grid 9")["mean_direct_share"]);
}

TEST_F(Resolving, FieldsThatAProgramSetsCountAsOptionsDo) {
  const std::string table = folder_.write("own.csv", "x,y,z,source\n2,2,0,line\n2,-2,0,line\n-3,0,0,line\n");
  const auto level_db = [](const Study& study) -> double {
    return Json::parse(dsfs::run({.task = "probe", .options = {{"--at", {"1,0"}}}, .studies = {study}})
                           .json)["seats"][0]["level_db"];
  };
  // Plane waves have one level everywhere.
  EXPECT_NEAR(level_db({.layout = table, .scene = {.source = SourceModel::plane}}), 0, 1e-6);
  EXPECT_GT(std::abs(level_db({.layout = table})), 0.1);

  const Study cardioids{.layout = "ring:8", .scene = {.directivity = 0.5}};
  EXPECT_THAT(format_venue(cardioids), HasSubstr("directivity: \"cardioid\""));
}

TEST_F(Resolving, ANewRoomKeepsWhatItCanOfTheOldOneAndSaysSo) {
  const Json box = map("examples/dome.dsfs --room 30x30x15 --grid 5");
  EXPECT_NEAR(box["room"]["volume_m3"], 30 * 30 * 15, 1);
  EXPECT_THAT(messages(box, "option_ignored"),
              testing::AllOf(HasSubstr("--room-height"), HasSubstr("dome's material")));
  EXPECT_EQ(box["room"], map("ring:8 --room 30x30x15 --surface floor=seats --surface ceiling=0.6 --surface "
                             "walls=curtain --grid 5")["room"]);
}

TEST_F(Resolving, ANewRoomSaysWhatItTakesOverWithAnotherMeaning) {
  // A model's seat is no seat in a box, which has its own in the middle.
  const Json box = map("examples/chapel.dsfs --room 30x20x14,1.2 --grid 5");
  EXPECT_EQ(box["walls_m"][0], Json::parse("[-15,-10,-1.2]"));
  EXPECT_THAT(messages(box, "option_ignored"), HasSubstr("--room-seat"));

  folder_.write("v.dsfs",
                "layout: ring:8,radius=3\ngrid: 5\nroom: plan:-5,-5;5,-5;5,5;-5,5\nroom_height: 4\nt60: "
                "0.6\nsurface: {wall1: curtain}\n");
  EXPECT_THAT(messages(map("v.dsfs --room plan:5,-5;5,5;-5,5;-5,-5"), "option_ignored"),
              HasSubstr("walls' numbers"));
  EXPECT_THAT(messages(map("v.dsfs --room dome:6"), "option_ignored"),
              HasSubstr("takes over the old one's --room-height"));
  EXPECT_THAT(messages(map("v.dsfs --critical-distance 3"), "option_ignored"), HasSubstr("omnidirectional"));
}

TEST_F(Resolving, FullSizeRoomsOfEveryKindReplaceEachOther) {
  const std::vector<std::string> rooms{"--room 30x24x15,1.5", "--room 4000,1.5", "--critical-distance 4",
                                       "--room dome:16 --t60 1.5",
                                       "--room plan:-15,-12;15,-12;15,12;-15,12 --room-height 14 --t60 1.5"};
  for (const char* venue : {"balcony", "chapel", "cinema", "dome", "studio"}) {
    for (const std::string& room : rooms) {
      const Finished finished = run(std::string("probe --at 0,0 examples/") + venue + ".dsfs " + room);
      EXPECT_EQ(finished.status, 0) << venue << " " << room << "\n" << finished.err;
    }
  }
}

TEST_F(Resolving, OfTwoDecayTimesTheLaterLineOrTheVariedOneCountsAndAWarningSaysSo) {
  const auto share_for = [&](const std::string& t60) {
    return map("ring:8 --grid 5 --room 400," + t60)["mean_direct_share"];
  };
  folder_.write("v.dsfs", "layout: ring:8\ngrid: 5\nt60: 0.3\nroom: 400,1.5\n");
  EXPECT_EQ(map("v.dsfs")["mean_direct_share"], share_for("1.5"));
  EXPECT_THAT(messages(map("v.dsfs"), "option_ignored"),
              HasSubstr("1.5 s counts, and the 0.3 s of --t60 has no effect"));
  EXPECT_THAT(messages(map("ring:8 --grid 5 --room 400,1.5 --t60 0.3"), "option_ignored"),
              HasSubstr("0.3 s counts"));
  const Json compared = json("compare ring:8 --grid 5 --t60 0.5 --vary room=400,0.3;400,1.5 --outputs none");
  EXPECT_EQ(compared["scenes"][0]["mean_direct_share"], share_for("0.3"));
  EXPECT_EQ(compared["scenes"][1]["mean_direct_share"], share_for("1.5"));
  // A typed option replaces a file's as a matter of course.
  folder_.write("w.dsfs", "layout: ring:8\ngrid: 5\nroom: 400,1.5\n");
  EXPECT_EQ(messages(map("w.dsfs --t60 0.3"), "option_ignored"), "");
}

TEST_F(Resolving, AnOptionThatIsIdleInSomeScenesNamesThem) {
  EXPECT_THAT(messages(json("compare ring:8 --grid 5 --vary source=point,column --length 1 --outputs none"),
                       "option_ignored"),
              testing::EndsWith("(only in ring:8 source=point)\n"));
  EXPECT_THAT(messages(json("compare ring:8 examples/balcony.dsfs --grid 5 --height 1 --outputs none"),
                       "option_ignored"),
              testing::EndsWith("(only in examples/balcony.dsfs)\n"));
}

TEST_F(Resolving, AVenueOpensWithHeightsOnSomeCornersOrWithABlockThatItLacks) {
  const std::string path = folder_.write("v.dsfs",
                                         "layout: ring:8\ngrid: 5\naudience:\n- {block: a, x: -1, y: -1}\n- "
                                         "{block: a, x: 1, y: -1, z: 2}\n- {block: a, x: 0, y: 1}\n");
  const Json result = map("v.dsfs");
  EXPECT_NEAR(result["audience_area_m2"], 2, 1e-9);
  EXPECT_THAT(messages(result, "key_ignored"), HasSubstr("heights"));
  Study study = load_study(path);
  study.block = "b";
  EXPECT_THAT(format_venue(study), HasSubstr("block: \"b\""));
  expect_refusal("map v.dsfs --block b", {"no block 'b'", "It has a"});
}

TEST_F(Resolving, MappingOneBlockLeavesItsShareAsItIsAmongAll) {
  const std::string line = "examples/balcony.dsfs --only surround --aim across --grid 21";
  const Json among_all = map(line)["blocks"];
  for (const Json& block : among_all) {
    const Json alone = map(line + " --block " + block["name"].get<std::string>());
    EXPECT_NEAR(alone["enveloped_fraction"], block["enveloped_fraction"], 1e-9);
    EXPECT_NEAR(alone["mean_direct_envelopment"], block["mean_direct_envelopment"], 1e-9);
  }
  EXPECT_EQ(among_all.size(), 2);
}

TEST_F(Resolving, TheOrderOfBlocksMattersNeitherForTheReasonNorForPickedSeats) {
  const std::string centre = "centre,-0.3,-0.3\ncentre,0.3,-0.3\ncentre,0.3,0.3\ncentre,-0.3,0.3\n";
  const std::string side = "side,-1,1\nside,1.3,1\nside,1.3,4\nside,-1,4\n";
  folder_.write("a.csv", "block,x,y\n" + centre + side);
  folder_.write("b.csv", "block,x,y\n" + side + centre);
  const std::string line = " ring:12,radius=5 --grid 15 --audience ";
  EXPECT_THAT(map(line + "a.csv")["reason"].get<std::string>(), HasSubstr("near loudspeaker"));
  EXPECT_EQ(map(line + "a.csv")["reason"], map(line + "b.csv")["reason"]);

  const Json picked = json("experiment --seconds 0.5 -o a" + line + "a.csv")["stimuli"];
  EXPECT_EQ(picked, json("experiment --seconds 0.5 -o b" + line + "b.csv")["stimuli"]);
  EXPECT_LE(std::abs(picked.front()["y_m"].get<double>()), 0.3);
  EXPECT_GE(picked.back()["y_m"], 1);
}

TEST_F(Resolving, OptionsWithoutAnEffectAreNamed) {
  const std::string plan =
      "plan --room 8x6x3,0.4 --audience rect:3x2 --count 2 --target 0 --grid 5 --outputs none ";
  for (const auto& [line, option] : std::vector<std::pair<std::string, std::string>>{
           {"map examples/balcony.dsfs --grid 5 --outputs none --height 1", "--height"},
           {"probe ring:8,radius=2 --at 0,0 --room 6x6x3,0.4 --room-front y", "--room-front"},
           {"probe 7.1 --at 0,0 --only surround --length 1", "--length"},
           {"optimize 5.1 --grid 5 --outputs none --heights 1,2", "--heights"},
           {plan + "--lean 5", "--lean"},
           {plan + "--gains isotropic", "--gains"},
           {"compare examples/balcony.dsfs --grid 5 --outputs none --vary height=0.5,1", "--height"},
           {"render ring:8 --loudspeakers --seconds 0.5 -o feeds.wav --at 0,2", "--at"}})
    EXPECT_THAT(messages(json(line), "option_ignored"), HasSubstr(option + " has no effect")) << line;
}

TEST_F(Resolving, FeedsComeWithTheCuesOfTheCentralSeatAlone) {
  EXPECT_NEAR(json("render ring:8 --loudspeakers --seconds 0.5 -o feeds.wav --at 0,2")["ild_db"], 0, 0.01);
}

TEST_F(Resolving, FullSizeExamplesHaveNoIdleOptionInAnyTaskThatTakesAVenue) {
  for (const char* venue : {"balcony", "chapel", "cinema", "dome", "studio"}) {
    for (const char* task : {"map --grid 5 --outputs none", "probe --at 0,0", "layout --outputs none",
                             "render --seconds 0.5 -o seat.wav"})
      EXPECT_EQ(messages(json(std::string(task) + " examples/" + venue + ".dsfs"), "option_ignored"), "")
          << task << " " << venue;
  }
}

TEST_F(Resolving, AWarningAboutAnOptionReachesEveryFile) {
  json("map examples/balcony.dsfs --grid 5 --height 1 --outputs json,html -o out");
  EXPECT_THAT(text("out/summary.json"), HasSubstr("--height has no effect"));
  EXPECT_THAT(text("out/report.html"), HasSubstr("--height has no effect"));
}

TEST_F(Resolving, TheScaleMultipliesCornersAndTheFloorAndSaysSo) {
  folder_.write("own.csv", "x,y,z\n1,1,0\n1,-1,0\n-1,1,0\n-1,-1,0\n");
  const Json result =
      map("own.csv --scale 2 --room plan:-2,-2;2,-2;2,2;-2,2 --room-height 4 --floor -1 --t60 0.5 --audience "
          "polygon:-0.5,-0.5;0.5,-0.5;0.5,0.5;-0.5,0.5 --grid 5");
  EXPECT_NEAR(result["audience_area_m2"], 2 * 2, 1e-6);
  EXPECT_EQ(result["walls_m"], Json::parse("[[-4,-4,-2],[4,4,2]]"));
  EXPECT_THAT(messages(result, "scale_applied"),
              testing::AllOf(HasSubstr("plan"), HasSubstr("--floor"), HasSubstr("audience")));
}

TEST_F(Resolving, ARakeLiftsAFloorThatWasGivenLowerAndSaysSo) {
  const std::string line =
      "layout ring:8,radius=3 --room plan:-5,-5;5,-5;5,5;-5,5 --room-height 6 --floor -3 --t60 0.6 --outputs "
      "none";
  EXPECT_NEAR(json(line)["room"]["volume_m3"], 10 * 10 * 6, 1);
  const Json raked = json(line + " --rake 0.01");
  // The floor is then 1.2 m under the ears, and the ceiling still 3 m above them.
  EXPECT_NEAR(raked["room"]["volume_m3"], 10 * 10 * 4.2, 1);
  EXPECT_THAT(messages(raked, "floor_raised"), HasSubstr("1.80 m above"));
}

TEST_F(Resolving, GroupsThatDifferOnlyInCaseStayTwoAndAreNamed) {
  SKIP_WITHOUT_SHARED();
  const Json result = json("layout shared/reports/group_case.csv --outputs none --only surround --raise 1");
  EXPECT_THAT(messages(result, "groups_alike"),
              testing::AllOf(HasSubstr("'surround'"), HasSubstr("'Surround'")));
  EXPECT_EQ(result["loudspeakers"][2]["position_m"][2], 1);
  EXPECT_EQ(result["loudspeakers"][3]["position_m"][2], 0);
}

}  // namespace
}  // namespace dsfs::test
