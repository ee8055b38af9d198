#include "binaural/measure/responses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "binaural/head/responses.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

double energy_between(const std::vector<float>& samples, std::size_t first, std::size_t end) {
  end = std::min(end, samples.size());
  return std::accumulate(samples.begin() + std::min(first, end), samples.begin() + end, 1e-300,
                         [](double sum, float x) { return sum + square(x); });
}

float peak_of(const std::vector<float>& samples) {
  return std::abs(*std::max_element(samples.begin(), samples.end(),
                                    [](float a, float b) { return std::abs(a) < std::abs(b); }));
}

/// In the direct sound, before the first reflections.
bool favours_ear(const RoomResponse& response, int ear, int rate_hz) {
  const std::size_t onset = first_sound(response[0], response[1]);
  const std::size_t end = onset + rate_hz / 400;
  const double lead_s = (static_cast<double>(first_sound(response[1 - ear], response[1 - ear])) -
                         static_cast<double>(first_sound(response[ear], response[ear]))) /
                        rate_hz;
  return lead_s > 1e-4 || power_to_db(energy_between(response[ear], onset, end) /
                                      energy_between(response[1 - ear], onset, end)) > 1.5;
}

void warn_of_swapped_ears(RoomResponses& responses, const Layout& layout) {
  std::vector<std::string> swapped;
  for (std::size_t l = 0; l < layout.loudspeakers.size(); ++l) {
    const double leftwards = direction_of(layout.loudspeakers[l].position_m).y;
    const int place = responses.of_loudspeaker[l];
    if (place >= 0 && std::abs(leftwards) > 0.35 &&
        favours_ear(responses.all[place], leftwards > 0 ? 1 : 0, responses.rate_hz))
      swapped.push_back(responses.names[place]);
  }
  if (swapped.empty()) return;
  responses.warnings.push_back(
      {code_of(WarningCode::response_ears_swapped),
       fmt::format("the louder or earlier ear faces away from the loudspeaker in {}. The left ear must come "
                   "first, and each response must be that of its loudspeaker",
                   join(swapped, "; "))});
}

/// Editors bring either each file or each of its channels to one peak.
void warn_of_equal_peaks(RoomResponses& responses) {
  std::vector<float> ears;
  std::vector<float> files;
  for (const RoomResponse& response : responses.all) {
    ears.insert(ears.end(), {peak_of(response[0]), peak_of(response[1])});
    files.push_back(std::max(peak_of(response[0]), peak_of(response[1])));
  }
  const auto are_equal = [](const std::vector<float>& peaks) {
    return peaks.size() > 2 && *std::min_element(peaks.begin(), peaks.end()) >
                                   0.9995F * *std::max_element(peaks.begin(), peaks.end());
  };
  // A symmetric simulation has equal peaks too, but nobody normalises to a low level.
  if (!are_equal(ears) && !(are_equal(files) && files[0] > 0.7F && files[0] <= 1)) return;
  responses.warnings.push_back(
      {code_of(WarningCode::responses_normalised),
       fmt::format("the peaks of all {} are equal, so they seem to have been normalised one by one. Their "
                   "levels are then lost, and ILD is wrong",
                   are_equal(ears) ? "ears" : "responses")});
}

}  // namespace

int RoomResponses::add(RoomResponse response, const std::string& name) {
  for (const int ear : {0, 1}) {
    if (response[ear].empty() || peak_of(response[ear]) < 1e-12F)
      throw InputError(fmt::format("{} is silent at the {} ear", name, ear == 0 ? "left" : "right"));
  }
  all.push_back(std::move(response));
  names.push_back(name);
  return static_cast<int>(all.size()) - 1;
}

// Its first 50 ms are over 10 dB stronger than any as long from 0.5 s on, or than its last in a shorter file.
bool is_impulse_response(const RoomResponse& response, int rate_hz) {
  const std::size_t onset = first_sound(response[0], response[1]);
  const std::size_t length = response[0].size() - onset;
  const std::size_t window = std::clamp<std::size_t>(length / 4, 1, rate_hz / 20);
  const auto energy_from = [&](std::size_t first) {
    return energy_between(response[0], onset + first, onset + first + window) +
           energy_between(response[1], onset + first, onset + first + window);
  };
  for (std::size_t first = std::min(std::max<std::size_t>(rate_hz / 2, length / 4), length - window);
       first < length; first += window) {
    if (10 * energy_from(first) > energy_from(0)) return false;
  }
  return true;
}

RoomResponses read_room_responses(const std::filesystem::path& path, const Layout& layout,
                                  const LayoutSettings& frame) {
  std::error_code error;
  RoomResponses responses = std::filesystem::is_directory(path, error) ? read_response_folder(path, layout)
                            : is_audio_file(path)                      ? read_hesuvi_responses(path, layout)
                                                  : read_sofa_responses(path, layout, frame);
  warn_of_swapped_ears(responses, layout);
  warn_of_equal_peaks(responses);
  return responses;
}

}  // namespace dsfs::detail
