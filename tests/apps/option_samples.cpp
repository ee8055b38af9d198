#include "tests/apps/option_samples.hpp"

#include "libdsfs/io/text.hpp"
#include "tests/audio_support.hpp"

namespace dsfs::test {
namespace {

const std::map<std::string, std::vector<std::string>> sample_values{
    {"--source", {"line", "plane", "column"}},
    {"--length", {"1", "0.6"}},
    {"--splay", {"2,5,9", "audience"}},
    {"--boxes", {"4"}},
    {"--max-spl", {"110"}},
    {"--beta", {"0.3"}},
    {"--gains", {"isotropic", "unity"}},
    {"--wfs", {"2"}},
    {"--directivity", {"cardioid", "cover:90x60", "0.7"}},
    {"--aim", {"1,1,1", "across"}},
    {"--aim-elevation", {"25"}},
    {"--only", {"front", "surround"}},
    {"--mute", {"front"}},
    {"--room", {"30x20x12,0.9", "400,0.6"}},
    {"--t60", {"0.7", "1.7"}},
    {"--surface", {"ceiling=0.9", "floor=carpet"}},
    {"--room-seat", {"4.2,4.1,1.3"}},
    {"--room-height", {"6"}},
    {"--floor", {"-1.5"}},
    {"--room-lean", {"10"}},
    {"--room-up", {"z"}},
    {"--room-front", {"y"}},
    {"--room-scale", {"0.002"}},
    {"--critical-distance", {"2"}},
    {"--playback", {"ambisonics:1", "bed:5.1"}},
    {"--decoder", {"allrad"}},
    {"--delays", {"aligned"}},
    {"--feeds", {"@/feeds.wav"}},
    {"--feed-order", {"channels"}},
    {"--events", {"20", "steady"}},
    {"--normalization", {"n3d"}},
    {"--from", {"0.1"}},
    {"--to", {"0.4"}},
    {"--center", {"0.1,0.2,0"}},
    {"--front", {"y"}},
    {"--radius", {"2.5"}},
    {"--scale", {"0.9"}},
    {"--lean", {"5"}},
    {"--raise", {"0.3"}},
    {"--hrtf", {"sphere", "kemar"}},
    {"--yaw", {"40"}},
    {"--turn", {"20"}},
    {"--face", {"3,3"}},
    {"--pitch", {"20"}},
    {"--roll", {"20"}},
    {"--bands", {"500,4000"}},
    {"--reference", {"none", "3d", "2d"}},
    {"--ic-jnd", {"0.05", "1"}},
    {"--ild-jnd", {"30", "0.001"}},
    {"--grid", {"8"}},
    {"--extent", {"-2,2.2,-2,2.3"}},
    {"--height", {"0.4"}},
    {"--plane", {"xz"}},
    {"--tilt", {"10"}},
    {"--rake", {"5"}},
    {"--audience", {"circle:1.2", "polygon:-1,-1;1.5,-1;0,1.5"}},
    {"--block", {"balcony"}},
    // These are the tasks' own.
    {"--along", {"3,2.5;-3,2.5;-3,-2.5;3,-2.5"}},
    {"--at", {"0.7,0.2"}},
    {"--avoid", {"0,20,-20,20"}},
    {"--azimuth", {"45"}},
    {"--clearance", {"0.6"}},
    {"--count", {"2"}},
    {"--decorrelate", {"grains"}},
    {"--dim", {"3"}},
    {"--elevation", {"30"}},
    {"--field", {"3d"}},
    {"--free", {"gains,heights"}},
    {"--frequency", {"500"}},
    {"--full-wave", {"16"}},
    {"--heights", {"1,1.2"}},
    {"--id", {"other"}},
    {"--m", {"2"}},
    {"--max-gain-db", {"0.1"}},
    {"--max-miss", {"0", "180"}},
    {"--rate", {"44100"}},
    {"--response-reference", {"none"}},
    {"--responses", {"@/examples"}},
    {"--seconds", {"0.6"}},
    {"--seed", {"5"}},
    {"--signal", {"pink", "grains:50,5"}},
    {"--target", {"1"}},
    {"--title", {"Our hall"}},
    {"--vary", {"beta=0.2,0.4"}},
    {"--x", {"0.3"}}};

constexpr unsigned own_channels = 5;

/// Noise that decays by 60 dB in 0.2 s, with the left ear a little louder.
Channels room_response(unsigned seed) {
  constexpr std::size_t frames = 12000;
  constexpr float decay_per_frame = 7e-4F;
  Channels ears{gaussian_noise(frames, seed, 0.06), gaussian_noise(frames, seed + own_channels)};
  for (std::vector<float>& ear : ears) {
    for (std::size_t i = 0; i < frames; ++i) ear[i] *= std::exp(-decay_per_frame * static_cast<float>(i));
  }
  return ears;
}

}  // namespace

OptionSamples::OptionSamples() {
  constexpr std::size_t half_second_frames = 24000;
  folder_.write(
      "own.csv",
      "azimuth,elevation,distance,gain_db,group,source,length\n"
      "35,0,3,0,front,point,\n-30,5,3.2,-1,front,point,\n"
      "100,10,2.5,1,surround,point,\n-110,0,2.8,0,surround,column,0.8\n175,20,3,-2,surround,point,\n");
  std::filesystem::create_directory_symlink(DSFS_SOURCE_DIR "/data/examples", folder_ / "examples");
  std::filesystem::create_directory(folder_ / "responses");
  Channels feeds;
  for (unsigned channel = 1; channel <= own_channels; ++channel) {
    feeds.push_back(gaussian_noise(half_second_frames, channel, 0.01 * channel));
    write_audio(folder_ / ("responses/" + std::to_string(channel) + ".wav"), room_response(channel));
  }
  write_audio(folder_ / "feeds.wav", feeds);
  write_audio(folder_ / "ears.wav",
              {gaussian_noise(half_second_frames, 1), gaussian_noise(half_second_frames, 2)});
}

std::vector<std::string> OptionSamples::of(const Option& option) const {
  if (option.value.empty()) return {"true"};
  if (!sample_values.contains(option.name)) throw Error("add a value for " + option.name + " to " __FILE__);
  std::vector<std::string> values;
  for (const std::string& value : sample_values.at(option.name)) {
    if (value != option.fallback) values.push_back(expanded(value));
  }
  return values;
}

std::string OptionSamples::expanded(const std::string& text) const {
  return replace_all(text, "@", folder_.path().string());
}

const Task& task_named(const std::string& name) {
  for (const Task& task : tasks()) {
    if (task.name == name) return task;
  }
  throw Error("there is no task " + name);
}

}  // namespace dsfs::test
