#include "apps/bench/synthetic_head.hpp"
#include "tests/apps/warning_cases.hpp"
#include "tests/audio_support.hpp"

namespace dsfs::test {
namespace {

constexpr int response_rate_hz = 16000;

/// What is wrong with the responses of a pair of loudspeakers, of which the first stands on the left.
struct ResponseFaults {
  double seconds = 0.4;
  double first_gain = 1;
  bool first_has_ears_swapped = false;
  bool first_is_steady = false;  ///< Its noise does not decay.
  bool normalised = false;       ///< Every ear has the same peak.
  bool has_stray_recording = false;
};

/// A click, and then noise that falls by 60 dB in `t60_s`.
std::vector<float> click_and_decay(double peak, double tail_rms, double t60_s, double seconds,
                                   unsigned seed) {
  std::vector<float> ear = gaussian_noise(std::lround(seconds * response_rate_hz), seed, tail_rms);
  for (std::size_t n = 0; n < ear.size(); ++n)
    ear[n] *= static_cast<float>(db_to_amplitude(-60 * static_cast<double>(n) / response_rate_hz / t60_s));
  ear[0] = static_cast<float>(peak);
  return ear;
}

void write_pair_of_responses(const std::string& folder, const ResponseFaults& faults) {
  constexpr double t60_s = 0.3;
  constexpr double tail_rms = 0.02;
  constexpr double near_peak = 0.4;
  const double far_peak = faults.normalised ? near_peak : near_peak / 2;
  std::filesystem::create_directory(folder);

  const double gain = faults.first_gain;
  const double first_t60_s = faults.first_is_steady ? HUGE_VAL : t60_s;
  Channels first{click_and_decay(gain * near_peak, gain * tail_rms, first_t60_s, faults.seconds, 1),
                 click_and_decay(gain * far_peak, gain * tail_rms, first_t60_s, faults.seconds, 2)};
  if (faults.first_has_ears_swapped) std::swap(first[0], first[1]);
  write_audio(folder + "/1.wav", first, response_rate_hz);

  const Channels second{click_and_decay(far_peak, tail_rms, t60_s, faults.seconds, 3),
                        click_and_decay(near_peak, tail_rms, t60_s, faults.seconds, 4)};
  write_audio(folder + "/2.wav", second, response_rate_hz);
  if (faults.has_stray_recording)
    write_audio(folder + "/notes.wav", {gaussian_noise(response_rate_hz, 5)}, response_rate_hz);
}

/// The case of a warning that `measure` gives for a folder with these faults, and not for one without any.
WarningCase case_of_responses(WarningCode code, const ResponseFaults& faults, const std::string& words) {
  const auto write_folders = [=](const ScratchFolder& folder) {
    write_pair_of_responses(folder / "a", faults);
    write_pair_of_responses(folder / "b", {});
  };
  const std::string measure = "measure ring:2,offset=90 --hrtf sphere --critical-distance 2 --responses ";
  return {.code = code,
          .prepare = write_folders,
          .provokes = measure + "a",
          .words = words,
          .twin = measure + "b"};
}

/// The case of a warning that `measure` gives for one SOFA file, and not for its twin.
WarningCase case_of_sofa_responses(WarningCode code, const SofaQuirks& provokes, const std::string& words,
                                   const SofaQuirks& twin) {
  const auto write_files = [=](const ScratchFolder& folder) {
    write_synthetic_head(folder / "a.sofa", provokes);
    write_synthetic_head(folder / "b.sofa", twin);
  };
  const std::string measure = "measure ring:2,offset=90 --response-reference none --responses ";
  return {.code = code,
          .prepare = write_files,
          .provokes = measure + "a.sofa",
          .words = words,
          .twin = measure + "b.sofa"};
}

}  // namespace

std::vector<WarningCase> response_warning_cases() {
  using enum WarningCode;
  return {
      case_of_responses(responses_short, {.seconds = 0.1}, "T60 is unreliable"),
      case_of_responses(response_levels, {.first_gain = 2}, "equal gains"),
      case_of_responses(response_ears_swapped, {.first_has_ears_swapped = true}, "1.wav"),
      case_of_responses(responses_normalised, {.normalised = true}, "peaks of all ears"),
      case_of_responses(response_doubtful, {.first_is_steady = true}, "1.wav does not decay"),
      case_of_responses(responses_skipped, {.has_stray_recording = true}, "notes.wav"),
      // Of 18 directions, the nearest to 90 degrees are 80 and 100.
      case_of_sofa_responses(response_direction, {.directions = 18}, "10 degrees", {.directions = 4}),
      case_of_sofa_responses(response_seat,
                             {.directions = 4, .cartesian = true, .copies = 2, .seat_step_m = 1}, "2 seats",
                             {.directions = 4, .cartesian = true, .copies = 2, .seat_step_m = 0.1}),
      case_of_sofa_responses(response_front,
                             {.directions = 4, .copies = 3, .view_deg = 80, .view_step_deg = 10}, "--front y",
                             {.directions = 4, .copies = 3, .view_deg = -10, .view_step_deg = 10}),
  };
}

}  // namespace dsfs::test
