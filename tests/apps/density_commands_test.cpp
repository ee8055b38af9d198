#include <fmt/format.h>

#include "libdsfs/io/text.hpp"
#include "tests/audio_support.hpp"

namespace dsfs::test {
namespace {

class SparseSound : public Program {
 protected:
  /// For 6 s, one of eight loudspeakers plays at a time. Then all play for 6 s.
  void write_programme() const {
    constexpr int rate_hz = 32000;
    constexpr std::size_t frames_of_turn = rate_hz / 4;
    constexpr std::size_t frames_of_half = std::size_t{6} * rate_hz;
    Channels feeds;
    for (unsigned l = 0; l < 8; ++l) {
      std::vector<float>& feed = feeds.emplace_back(gaussian_noise(2 * frames_of_half, l + 1));
      for (std::size_t i = 0; i < frames_of_half; ++i) feed[i] *= i / frames_of_turn % 8 == l ? 3 : 0;
    }
    write_audio(folder_ / "programme.wav", feeds, rate_hz);
  }

  const std::string ring_ = " ring:8 --source line --hrtf sphere ";
};

TEST_F(SparseSound, TheMapSaysWhyAndHowManyEventsAreEnough) {
  const std::string map = "map" + ring_ + "--grid 41 --outputs none";
  const Json steady = json(map);
  EXPECT_TRUE(steady["events_per_s"].is_null());
  EXPECT_TRUE(steady["enough_events_per_s"].is_null());
  EXPECT_EQ(json(map + " --events steady"), steady);

  const Json sparse = json(map + " --events 10 --advice");
  EXPECT_EQ(sparse["events_per_s"], 10);
  EXPECT_EQ(sparse["enveloped_range"][1], 0);
  EXPECT_EQ(sparse["sweet_fraction"], steady["sweet_fraction"]);
  const std::string enough = fmt::format("{:g}", sparse["enough_events_per_s"].get<double>());
  EXPECT_THAT(sparse["reason"], HasSubstr("the sound is too sparse. About " + enough + " events a second"));
  EXPECT_EQ(sparse["advice"][0]["options"], Json({"--events", enough}));
  EXPECT_THAT(run(map + " --events 10").out, HasSubstr("Density       10 events a second"));

  const Json denser = json(map + " --events " + enough);
  EXPECT_NEAR(denser["enveloped_fraction"].get<double>() / steady["enveloped_fraction"].get<double>(), 0.9,
              0.05);
  EXPECT_THAT(denser["reason"], Not(HasSubstr("would be enough")));
}

TEST_F(SparseSound, NoDensityIsPromisedWhereSteadySoundFailsToo) {
  for (const char* layout : {"ring:1", "stereo", "ring:8 --playback bed:ring:1"}) {
    const Json map = json(
        fmt::format("map {} --audience circle:1 --hrtf sphere --grid 5 --events 10 --outputs none", layout));
    EXPECT_TRUE(map["enough_events_per_s"].is_null()) << layout;
    EXPECT_THAT(map["reason"], HasSubstr("More events alone would not be enough")) << layout;
    EXPECT_THAT(map["reason"], HasSubstr("too few")) << layout;
  }
}

TEST_F(SparseSound, AllButSteadySoundIsNotBlamed) {
  const Json map = json("map stereo --audience circle:1 --hrtf sphere --grid 5 --events 4000 --outputs none");
  EXPECT_THAT(map["reason"], Not(testing::ContainsRegex("events|sparse|steady")));
  EXPECT_THAT(warning_codes(map), Not(Contains("density_unchecked")));
}

TEST_F(SparseSound, AFileBringsItsDensityToEveryCommand) {
  write_programme();
  const std::string feeds = ring_ + "--feeds programme.wav ";
  const Json probed = json("probe" + feeds + "--at 0,0 --to 6");
  EXPECT_NEAR(probed["events_per_s"], 4, 1.5);
  EXPECT_TRUE(probed["seats"][0]["sweet"]);
  EXPECT_FALSE(probed["seats"][0]["enveloped"]);
  EXPECT_THAT(probed["warnings"].dump(), HasSubstr("--events steady"));
  EXPECT_TRUE(json("probe" + feeds + "--at 0,0 --to 6 --events steady")["seats"][0]["enveloped"]);

  const Json scenes = json("compare" + feeds + "--grid 3 --vary from=0,6 --outputs csv")["scenes"];
  EXPECT_TRUE(scenes[1]["events_per_s"].is_null());
  EXPECT_EQ(read_csv(folder_ / "dsfs-out/compare.csv").size(), 2);

  const Finished whole = run("map" + feeds + "--grid 3 --outputs json,csv,svg");
  EXPECT_THAT(whole.out, HasSubstr("to steady, so judge them apart"));
  EXPECT_EQ(Json::parse(text("dsfs-out/summary.json"))["events_per_s"], scenes[0]["events_per_s"]);
  EXPECT_TRUE(exists("dsfs-out/density.svg"));
  const std::vector<std::string> lines = split(trim(text("dsfs-out/density.csv")), '\n');
  EXPECT_EQ(lines.front(), "time_s,events_per_s");
  EXPECT_EQ(lines.back(), "9.5,");
  EXPECT_EQ(Json::parse(text("dsfs-out/summary.json"))["density"]["time_s"].size(), lines.size() - 1);

  expect_refusal("map" + feeds + "--from 12", {"programme.wav", "--from 12", "12.00 s"});
  expect_refusal("map" + feeds + "--to 13", {"programme.wav", "--to 13", "12.00 s"});
  expect_refusal("map" + feeds + "--from 5 --to 4", {"programme.wav", "--to 4", "5 s"});
  expect_refusal("map ring:8 --events many", {"--events", "'many'", "steady"});
}

TEST_F(SparseSound, OrdersAreNotRankedByTheirBlurInSilence) {
  constexpr std::size_t frames_of_clap = 1600;
  Channels claps(5, gaussian_noise(120 * frames_of_clap, 1));
  for (std::size_t i = 0; i < claps[0].size(); ++i) {
    const std::size_t clap = i / frames_of_clap;
    const auto azimuth = static_cast<double>(clap * clap);  // These lie about as if by chance.
    const std::array fuma{std::sqrt(0.5), std::cos(azimuth), std::sin(azimuth), std::cos(2 * azimuth),
                          std::sin(2 * azimuth)};
    for (std::size_t k = 0; k < claps.size(); ++k) claps[k][i] *= static_cast<float>(fuma.at(k));
  }
  write_audio(folder_ / "claps.wav", claps, 32000);
  const std::string compare = "compare" + ring_ +
                              "--feeds claps.wav --normalization fuma --grid 3 --outputs none " +
                              "--vary playback=ambisonics:1,ambisonics:2";
  EXPECT_THAT(json(compare)["warnings"].dump(), HasSubstr("rank the scenes at one density"));
  EXPECT_THAT(json(compare + " --events 20")["warnings"].dump(), Not(HasSubstr("rank the scenes")));
}

TEST_F(SparseSound, AWrittenVenueKeepsTheDensityAndThePassage) {
  write_programme();
  for (const char* options :
       {"--events 80", "--feeds programme.wav --from 1 --to 5", "--feeds programme.wav --events steady"}) {
    const Json first = json("map" + ring_ + "--grid 3 --outputs json " + options);
    const Json again = json("map dsfs-out/venue.dsfs --outputs none");
    EXPECT_EQ(again["events_per_s"].is_null(), first["events_per_s"].is_null()) << options;
    EXPECT_NEAR(again["mean_envelopment"], first["mean_envelopment"], 1e-3) << options;
  }
}

TEST_F(SparseSound, FullSizeSearchesAreJudgedAtTheDensity) {
  const std::string studio = " 7.1.4,radius=3 --hrtf sphere --grid 21 --events 100 ";
  const Json optimized = json("optimize" + studio + "-o best.dsfs --outputs none");
  EXPECT_NEAR(optimized["before"]["mean_envelopment"],
              json("map" + studio + "--outputs none")["mean_envelopment"], 1e-6);
  EXPECT_GT(optimized["after"]["enveloped_fraction"], optimized["before"]["enveloped_fraction"]);
  const Json mapped = json("map best.dsfs --outputs none");
  EXPECT_EQ(mapped["events_per_s"], 100);
  EXPECT_NEAR(mapped["enveloped_fraction"], optimized["after"]["enveloped_fraction"], 0.005);

  const Json plan = json(
      "plan --room 9x7x3,0.3 --audience rect:3x2 --count 5 --hrtf sphere --grid 9 --events 10 --outputs "
      "none");
  EXPECT_TRUE(plan["recommended"].is_null());
  EXPECT_THAT(plan["reason"], HasSubstr("the sound is too sparse"));
}

TEST_F(SparseSound, ASearchTakesTheDensityOfAVenuesFeeds) {
  write_programme();
  const std::string optimize = "optimize venue.dsfs --hrtf sphere --grid 5 --outputs none";
  folder_.write("venue.dsfs", "layout: ring:8\nsource: line\nfeeds: programme.wav\nto: 6\n");
  const Json sparse = json(optimize);
  EXPECT_EQ(sparse["after"]["enveloped_fraction"], 0);
  EXPECT_THAT(sparse["warnings"].dump(), HasSubstr("as dense as they are"));

  folder_.write("venue.dsfs", "layout: ring:8\nsource: line\nfeeds: absent.wav\n");
  const Json without_file = json(optimize);
  EXPECT_GT(without_file["after"]["enveloped_fraction"], 0);
  EXPECT_THAT(without_file["warnings"].dump(), HasSubstr("their density cannot be measured: 'absent.wav'"));

  const std::string typed = "optimize" + ring_ + "--grid 5 --outputs none --to 6 --feeds ";
  EXPECT_EQ(json(typed + "programme.wav")["after"], sparse["after"]);
  expect_refusal(typed + "absent.wav", {"absent.wav"});
}

}  // namespace
}  // namespace dsfs::test
