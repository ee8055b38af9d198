#include "binaural/files/audio_file.hpp"
#include "dsfs/audio.hpp"
#include "tests/apps/warning_cases.hpp"
#include "tests/audio_support.hpp"

namespace dsfs::test {
namespace {

/// The lowest common rate that holds all the default bands.
constexpr int recording_rate_hz = 32000;

Channels independent_noises(int channels, double seconds, double rms = 0.05) {
  Channels noises;
  for (int channel = 0; channel < channels; ++channel)
    noises.push_back(gaussian_noise(std::lround(seconds * recording_rate_hz), channel + 1, rms));
  return noises;
}

/// Two channels that give no warning.
Channels sound_recording() { return independent_noises(2, 1); }

/// The case of a warning that `analyze` gives for the file that `write` makes, and not for a sound recording.
WarningCase case_of_recording(WarningCode code, void (*write)(const std::string& path),
                              const std::string& words, const std::string& name = "a.wav") {
  const auto write_files = [=](const ScratchFolder& folder) {
    write(folder / name);
    write_audio(folder / "b.wav", sound_recording(), recording_rate_hz);
  };
  return {.code = code,
          .prepare = write_files,
          .provokes = "analyze " + name,
          .words = words,
          .twin = "analyze b.wav"};
}

void write_clicks(const ScratchFolder& folder) {
  constexpr std::size_t frames_apart = recording_rate_hz / 8;
  constexpr float frames_of_decay = 100;
  Channels mono = independent_noises(1, 0.5);
  for (std::size_t i = 0; i < mono[0].size(); ++i)
    mono[0][i] *= std::exp(-static_cast<float>(i % frames_apart) / frames_of_decay);
  write_audio(folder / "clicks.wav", mono, recording_rate_hz);
}

void write_truncated_recording(const std::string& path) {
  write_audio(path, sound_recording(), recording_rate_hz);
  std::filesystem::resize_file(path, std::filesystem::file_size(path) / 2);
}

void write_lossy_recording(const std::string& path) {
  write_audio(path, sound_recording(), recording_rate_hz, SF_FORMAT_OGG | SF_FORMAT_VORBIS);
}

void write_recording_with_offset(const std::string& path) {
  Channels ears = sound_recording();
  for (float& sample : ears[1]) sample += 0.05F;
  write_audio(path, ears, recording_rate_hz);
}

void write_mostly_silent_recording(const std::string& path) {
  Channels ears = independent_noises(2, 0.2);
  for (std::vector<float>& ear : ears) ear.resize(recording_rate_hz);
  write_audio(path, ears, recording_rate_hz);
}

void write_short_recording(const std::string& path) {
  write_audio(path, independent_noises(2, 0.9), recording_rate_hz);
}

void write_dual_mono_recording(const std::string& path) {
  write_audio(path, Channels(2, sound_recording()[0]), recording_rate_hz);
}

/// The ears are in phase for the first half, and then in opposite phase, which cancels in the whole.
void write_recording_that_changes(const std::string& path) {
  Channels ears(2, sound_recording()[0]);
  for (std::size_t n = recording_rate_hz / 2; n < ears[1].size(); ++n) ears[1][n] *= -1;
  write_audio(path, ears, recording_rate_hz);
}

void write_recording_at_half_rate(const std::string& path) {
  write_audio(path, sound_recording(), recording_rate_hz / 2);
}

/// FLAC implies that the back pair of 7.1 comes before the side pair, and the layout has it after.
void write_feeds_of_7_1(const ScratchFolder& folder) {
  write_audio(folder / "a.flac", independent_noises(8, 0.1), recording_rate_hz,
              SF_FORMAT_FLAC | SF_FORMAT_PCM_16);
}

/// Feeds for the pair in pair.csv: those that dsfs renders, and those of another program.
void write_feeds_of_pair(const ScratchFolder& folder) {
  render_feeds(scene_of(folder / "pair.csv"), folder / "rendered.wav", {.seconds = 0.1});
  write_audio(folder / "other.wav", independent_noises(2, 0.1), recording_rate_hz);
}

void write_signals_of_three_levels(const ScratchFolder& folder) {
  write_audio(folder / "loud.wav", independent_noises(1, 0.2, 1), recording_rate_hz);
  write_audio(folder / "usual.wav", independent_noises(1, 0.2), recording_rate_hz);
  write_audio(folder / "faint.wav", independent_noises(1, 0.2, 1e-6), recording_rate_hz);
}

/// The warnings of choosing the format for 64 channels of 24 bits at 48 kHz, which fill 4 GiB in 466 s.
Warnings warnings_of_long_wav(std::int64_t seconds) {
  Warnings warnings;
  audio_format("long.wav", 64, seconds * 48000, warnings);
  return warnings;
}

}  // namespace

std::vector<WarningCase> audio_warning_cases() {
  using enum WarningCode;
  const std::string uneven_pair = "x,y,gain\n2,1,1\n2,-1,0.5\n";
  const std::string fed = "probe --hrtf sphere --at 0,0 ";
  const std::string render = "render ring:2 --hrtf sphere -o ears.wav --signal ";
  return {
      case_of_recording(audio_cut_off, write_truncated_recording, "0.50 s"),
      case_of_recording(audio_lossy, write_lossy_recording, "lossy codec", "a.ogg"),
      case_of_recording(audio_dc_offset, write_recording_with_offset, "channel 2"),
      case_of_recording(audio_mostly_silent, write_mostly_silent_recording, "0.2 of its 1.0 s"),
      case_of_recording(recording_short, write_short_recording, "0.900 s"),
      case_of_recording(channels_identical, write_dual_mono_recording, "mono"),
      case_of_recording(short_time_ic_differs, write_recording_that_changes, "in frames of 0.5 s"),
      case_of_recording(bands_dropped, write_recording_at_half_rate, "16000 Hz"),
      {.code = feed_order,
       .prepare = write_feeds_of_7_1,
       .provokes = fed + "7.1 --feeds a.flac",
       .words = "5 feeds M+135",
       .twin = fed + "7.1 --feeds a.flac --feed-order channels"},
      {.code = feed_gains_applied,
       .files = {{"pair.csv", uneven_pair}},
       .prepare = write_feeds_of_pair,
       .provokes = fed + "pair.csv --feeds other.wav",
       .words = "--gains unity",
       .twin = fed + "pair.csv --feeds rendered.wav"},
      {.code = feed_gains_included,
       .files = {{"pair.csv", uneven_pair}},
       .prepare = write_feeds_of_pair,
       .provokes = fed + "pair.csv --feeds rendered.wav",
       .words = "not applied again",
       .twin = fed + "pair.csv --feeds other.wav"},
      {.code = signal_shorter,
       .prepare = write_signals_of_three_levels,
       .provokes = render + "usual.wav --seconds 0.3",
       .words = "0.20 s",
       .twin = render + "usual.wav --seconds 0.2"},
      {.code = clicks_smeared,
       .prepare = write_clicks,
       .provokes = render + "clicks.wav",
       .words = "--decorrelate grains",
       .twin = render + "clicks.wav --decorrelate grains"},
      {.code = level_lowered,
       .prepare = write_signals_of_three_levels,
       .provokes = render + "loud.wav",
       .words = "does not clip",
       .twin = render + "usual.wav"},
      {.code = level_very_low,
       .prepare = write_signals_of_three_levels,
       .provokes = render + "faint.wav",
       .words = "almost silent",
       .twin = render + "usual.wav"},
      {.code = written_as_rf64,
       .provokes = +[] { return warnings_of_long_wav(470); },
       .words = "RF64",
       .twin = +[] { return warnings_of_long_wav(460); }},
  };
}

}  // namespace dsfs::test
