#include <ebur128.h>
#include <yaml-cpp/yaml.h>

#include <array>

#include "tests/audio_support.hpp"

namespace dsfs::test {
namespace {

double measure_lufs(const Channels& ears) {
  ebur128_state* meter = ebur128_init(2, 48000, EBUR128_MODE_I);
  for (std::size_t n = 0; n < ears[0].size(); ++n)
    ebur128_add_frames_float(meter, std::array{ears[0][n], ears[1][n]}.data(), 1);
  double loudness = 0;
  ebur128_loudness_global(meter, &loudness);
  ebur128_destroy(&meter);
  return loudness;
}

TEST_F(Program, RenderFacesTheFrontAndAnalyzeHearsIt) {
  EXPECT_NEAR(json("render ring:12 --at 0,2.5 -o seat.wav")["ild_db"], 2.20, 0.2);
  const Json measured = json("analyze seat.wav --hrtf kemar");
  EXPECT_NEAR(measured["ild_db"], 2.20, 0.2);
  EXPECT_EQ(measured["sweet"], false);
  EXPECT_EQ(read_csv(folder_ / "dsfs-out/analysis_bands.csv").size(), 32);
  EXPECT_TRUE(exists("dsfs-out/analysis.png"));
}

TEST_F(Program, BadAudioIsRefusedWithItsCauseAndLeavesNoFile) {
  auto noise = gaussian_noise(96000, 1);
  write_audio(folder_ / "one.wav", {noise});
  write_audio(folder_ / "quiet.wav", Channels(2, std::vector<float>(9600)));
  write_audio(folder_ / "half.wav", {noise, std::vector<float>(96000)});
  noise[48000] = NAN;
  write_audio(folder_ / "spoilt.wav", {noise, noise});
  folder_.write("text.wav", "hello");
  expect_refusal("analyze one.wav", {"one.wav", "mono"});
  expect_refusal("analyze quiet.wav", {"quiet.wav", "silent"});
  expect_refusal("analyze half.wav", {"right channel is silent"});
  expect_refusal("analyze spoilt.wav", {"NaN", "1.000 s"});
  expect_refusal("analyze text.wav", {"text.wav"});
  expect_refusal("probe ring:12 --at 0,0 --feeds half.wav", {"2 channel", "12 loudspeakers"});
  expect_refusal("render ring:2 --signal spoilt.wav -o out.wav", {"NaN"});
  expect_refusal("render ring:4 --seconds 1e9 -o out.wav", {"--seconds", "'1e9'"});
  expect_refusal("render ring:12 --loudspeakers -o out.flac", {"at most 8"});
  expect_refusal("render ring:4 --signal one.wav -o one.wav", {"input"});
  expect_refusal("experiment ring:12 --seconds 13", {"--seconds", "'13'"});
  EXPECT_FALSE(exists("out.wav") || exists("out.flac") || exists("dsfs-out"));
}

TEST_F(Program, BadGrainsAndPassagesAreRefused) {
  write_audio(folder_ / "one.wav", {gaussian_noise(4800, 1)});
  write_audio(folder_ / "two.wav", {gaussian_noise(48000, 1), gaussian_noise(48000, 2)});
  const std::string render = "render ring:4 -o out.wav --signal ";
  expect_refusal(render + "grains", {"grains:N[,MS]"});
  expect_refusal(render + "grains:1,2,3", {"grains:N[,MS]"});
  expect_refusal(render + "grains:0", {"grains a second", "from 0.1 to 10000"});
  expect_refusal(render + "grains:10,x", {"length in ms", "'x'"});
  expect_refusal(render + "one.wav --decorrelate pieces", {"allpass, grains"});
  expect_refusal("analyze two.wav --from 2", {"two.wav", "--from", "1.00 s"});
}

TEST_F(Program, DecorrelateActsOnAMonoFileAndIsReportedWithoutOne) {
  write_audio(folder_ / "one.wav", {gaussian_noise(24000, 1)});
  const std::string experiment = "experiment ring:4 --hrtf sphere --seconds 0.5 --at 0,1 --signal one.wav ";
  const std::string file = json(experiment + "-o plain")["stimuli"][0]["file"];
  json(experiment + "--decorrelate allpass -o allpass");
  EXPECT_THAT(warning_codes(json(experiment + "--decorrelate grains -o grains")), testing::IsEmpty());
  EXPECT_TRUE(text("plain/" + file) == text("allpass/" + file));
  EXPECT_FALSE(text("plain/" + file) == text("grains/" + file));
  const std::string render = "render ring:4 --hrtf sphere --seconds 0.5 --decorrelate grains -o out.wav ";
  EXPECT_THAT(warning_codes(json(render + "--feeds one.wav")), testing::IsEmpty());
  EXPECT_THAT(run(render + "--signal grains:50").err, HasSubstr("no effect without a mono file"));
}

TEST_F(Program, AnalyzeDoesNotPassOneLoudspeakerAtATimeAsDiffuse) {
  constexpr std::ptrdiff_t turn_frames = 24000;
  Channels feeds(8, std::vector<float>(8 * turn_frames));
  for (int l = 0; l < 8; ++l) {
    const std::vector<float> noise = gaussian_noise(turn_frames, l);
    std::copy(noise.begin(), noise.end(), feeds[l].begin() + l * turn_frames);
  }
  write_audio(folder_ / "turns.wav", feeds);
  json("render ring:8 --feeds turns.wav -o ears.wav");
  const Json measured = json("analyze ears.wav --outputs none");
  EXPECT_EQ(measured["sweet"], true);
  EXPECT_GT(measured["short_time_ic"], 0.85);
  EXPECT_THAT(run("analyze ears.wav --outputs none").out, HasSubstr("0.5 s, which is above the JND"));
  EXPECT_EQ(json("analyze ears.wav --from 1 --to 2 --outputs none")["timeline"]["time_s"],
            Json({1.25, 1.75}));
}

TEST_F(Program, ACutOffRecordingIsReportedInEveryFormat) {
  const Channels ears{gaussian_noise(192000, 1), gaussian_noise(192000, 2)};
  for (const int container :
       {SF_FORMAT_WAV, SF_FORMAT_AIFF, SF_FORMAT_RF64, SF_FORMAT_W64, SF_FORMAT_FLAC, SF_FORMAT_OGG}) {
    const std::string whole = read_file(
        write_audio(folder_ / "whole", ears, 48000,
                    container | (container == SF_FORMAT_OGG ? SF_FORMAT_VORBIS : SF_FORMAT_PCM_16)));
    folder_.write("cut", whole.substr(0, whole.size() / 2));
    EXPECT_EQ(warning_codes(json("analyze whole --outputs none")),
              std::vector<std::string>(container == SF_FORMAT_OGG ? 1 : 0, "audio_lossy"))
        << std::hex << container;
    EXPECT_THAT(warning_codes(json("analyze cut --outputs none")), Contains("audio_cut_off"))
        << std::hex << container;
  }
}

TEST_F(Program, ExperimentSpansTheJndWithMatchedLoudness) {
  const Json stimuli = json("experiment ring:12 --seconds 2 --grid 41 -o test")["stimuli"];
  EXPECT_LT(std::abs(stimuli.front()["ild_db"].get<double>()), 0.5);
  EXPECT_NEAR(std::abs(stimuli.back()["ild_db"].get<double>()), 2, 0.1);

  const YAML::Node pages = YAML::LoadFile(folder_ / "test/experiment.yaml")["pages"];
  EXPECT_EQ(pages[pages.size() - 1]["type"].as<std::string>(), "finish");
  const Channels reference = read_audio(folder_ / "test/" + pages[1]["reference"].as<std::string>());
  EXPECT_EQ(pages[1]["stimuli"].size(), stimuli.size() + 1);
  for (const auto& entry : pages[1]["stimuli"]) {
    EXPECT_THAT(entry.first.as<std::string>(), testing::MatchesRegex("[a-z][a-z0-9_]*"));
    const Channels ears = read_audio(folder_ / "test/" + entry.second.as<std::string>());
    EXPECT_EQ(ears[0].size(), reference[0].size());
    EXPECT_NEAR(measure_lufs(ears), measure_lufs(reference), 0.2);
  }
  const Row last = read_csv(folder_ / "test/stimuli.csv").back();
  EXPECT_NEAR(json("analyze --hrtf kemar --outputs none test/" + last.at("file"))["ild_db"],
              last.number("ild_db"), 0.2);
}

TEST_F(Program, ExperimentRepeatsItsBytesAndSplitsLongTests) {
  const std::string line =
      "experiment ring:6 --hrtf sphere --seconds 0.5 --at 0,0 --at 0,1 --at 0,2 --at 0,3 --vary beta=0,0.5,1";
  const std::string file = json(line + " -o a")["stimuli"][11]["file"];
  json(line + " -o b --threads 1");
  json(line + " -o c --seed 2");
  for (const std::string& name : {file, std::string("experiment.yaml"), std::string("experiment.json")})
    EXPECT_TRUE(text("a/" + name) == text("b/" + name));
  EXPECT_FALSE(text("a/" + file) == text("c/" + file));
  EXPECT_EQ(YAML::LoadFile(folder_ / "a/experiment.yaml")["pages"][2]["stimuli"].size(), 7);
}

}  // namespace
}  // namespace dsfs::test
