#include "binaural/measure/responses.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "binaural/audio/audio_file.hpp"
#include "binaural/head/responses.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

namespace fs = std::filesystem;

bool is_audio(const fs::path& path) {
  const std::set<std::string> extensions{".wav", ".wave", ".flac", ".aif",  ".aiff",
                                         ".caf", ".w64",  ".rf64", ".bw64", ".ogg"};
  return extensions.contains(lower(path.extension().string())) && !path.filename().string().starts_with('.');
}

/// The number in "3", "03" or "ch_3".
std::optional<double> channel_in(const std::string& stem) {
  const std::size_t digits = stem.find_first_not_of("abcdefghijklmnopqrstuvwxyz_ ");
  return digits == stem.npos || stem.find_first_not_of("0123456789", digits) != stem.npos
             ? std::nullopt
             : parse_number(stem.substr(digits));
}

std::optional<fs::path> file_for(const Loudspeaker& one, const std::vector<fs::path>& files) {
  for (const bool by_name : {true, false}) {
    std::optional<fs::path> found;
    for (const fs::path& file : files) {
      const std::string stem = lower(file.stem().string());
      if (by_name ? stem != lower(one.name) : channel_in(stem) != one.channel) continue;
      if (found)
        throw InputError(fmt::format("{} and {} both fit channel {}; keep one", quote(found->string()),
                                     quote(file.string()), one.channel));
      found = file;
    }
    if (found) return found;
  }
  return std::nullopt;
}

void refuse_silence(const RoomResponse& response, const std::string& what) {
  for (const int ear : {0, 1}) {
    if (std::all_of(response[ear].begin(), response[ear].end(),
                    [](float sample) { return std::abs(sample) < 1e-12F; }))
      throw InputError(fmt::format("{} is silent at the {} ear", what, ear == 0 ? "left" : "right"));
  }
}

void add_file(const fs::path& path, RoomResponses& responses) {
  AudioReader file(path);
  if (file.channels() != 2) {
    throw InputError(fmt::format(
        "{} has {}, but a binaural response has two channels", file.name(),
        file.channels() == 1 ? "one channel (mono)" : fmt::format("{} channels", file.channels())));
  }
  if (!responses.files.empty() && file.rate_hz() != responses.rate_hz) {
    throw InputError(fmt::format(
        "{} has a rate of {} Hz, but {} has {} Hz; all responses need one sample rate", file.name(),
        file.rate_hz(), printable(responses.files.front().string()), responses.rate_hz));
  }
  require_within(static_cast<double>(file.frames()), file.name() + ", length in samples",
                 {1, 4 * limits::sofa_response_samples});
  require_within(2.0 * static_cast<double>(file.frames() * std::ssize(responses.all)),
                 file.name() + ", samples of all responses", {0, limits::sofa_samples});
  RoomResponse response;
  const auto samples = file.read(file.frames());
  for (std::size_t i = 0; i < samples.size(); ++i) response[i % 2].push_back(samples[i]);
  merge_warnings(responses.warnings, file.finish());
  refuse_silence(response, file.name());
  responses.rate_hz = file.rate_hz();
  responses.all.push_back(std::move(response));
  responses.files.push_back(path);
}

RoomResponses read_folder(const fs::path& folder, const Layout& layout) {
  std::vector<fs::path> files;
  for (const auto& entry : fs::directory_iterator(folder)) {
    if (is_audio(entry.path())) files.push_back(entry.path());
  }
  std::sort(files.begin(), files.end());
  RoomResponses responses;
  const auto place_of = [&](const fs::path& file) {
    return std::find(responses.files.begin(), responses.files.end(), file) - responses.files.begin();
  };
  for (const Loudspeaker& one : layout.loudspeakers) {
    const auto file = file_for(one, files);
    if (!file && one.gain > 0) {
      throw InputError(fmt::format("{}: the response of channel {} is missing; name it {}{}.wav",
                                   printable(folder.string()), one.channel,
                                   one.name.empty() ? "" : one.name + ".wav or ", one.channel));
    }
    if (file && place_of(*file) == std::ssize(responses.files)) add_file(*file, responses);
    responses.of_loudspeaker.push_back(file ? static_cast<int>(place_of(*file)) : -1);
  }
  for (const fs::path& file : files) {
    try {
      if (place_of(file) == std::ssize(responses.files)) add_file(file, responses);
    } catch (const InputError& error) {
      responses.warnings.push_back(
          {code_of(WarningCode::responses_skipped),
           std::string(error.what()) + ". No loudspeaker needs it, so it was skipped"});
    }
  }
  return responses;
}

/// The nearest direction. Where a turning head meets it several times, the one that faces the front.
std::size_t measurement_for(const Loudspeaker& one, const ResponseSet& set, Warnings& warnings) {
  constexpr double near_deg = 5;
  const auto gap_deg = [&](const ResponseSet::Measurement& m) {
    return angle_between_deg(m.direction, one.position_m);
  };
  const auto best =
      std::min_element(set.measurements.begin(), set.measurements.end(), [&](const auto& a, const auto& b) {
        const auto rank = [&](const auto& m) {
          return std::pair(gap_deg(m) > near_deg || std::abs(m.view_deg) > 0.1, gap_deg(m));
        };
        return rank(a) < rank(b);
      });
  const std::string finding =
      fmt::format("{}: the measured direction nearest to channel {} is {:.0f} degrees away", set.name,
                  one.channel, gap_deg(*best));
  if (one.gain > 0 && gap_deg(*best) > 3 * near_deg)
    throw InputError(finding + ", so its response is missing");
  if (one.gain > 0 && gap_deg(*best) > near_deg)
    warnings.push_back({code_of(WarningCode::response_direction), finding});
  return best - set.measurements.begin();
}

RoomResponses read_sofa_responses(const fs::path& path, const Layout& layout) {
  constexpr std::size_t most_for_the_reference = 100;
  ResponseSet set = read_sofa(path);
  drop_silent_directions(set);
  warn_if_mirrored(set);
  RoomResponses responses{
      .rate_hz = static_cast<int>(std::lround(set.rate_hz)), .files = {path}, .warnings = set.warnings};
  std::map<std::size_t, int> places;
  const auto add = [&](std::size_t index) {
    if (places.contains(index)) return places.at(index);
    const auto& measurement = set.measurements[index];
    RoomResponse& response = responses.all.emplace_back();
    for (const int ear : {0, 1}) {
      const double delay_s =
          measurement.delay_s[ear] - std::min(measurement.delay_s[0], measurement.delay_s[1]);
      response[ear].resize(std::lround(std::min(delay_s, 1.0) * set.rate_hz));
      response[ear].insert(response[ear].end(), set.response(measurement, ear).begin(),
                           set.response(measurement, ear).end());
      response[ear].resize(set.taps);
    }
    refuse_silence(response, fmt::format("{}, measurement {},", set.name, measurement.row + 1));
    return places[index] = static_cast<int>(responses.all.size()) - 1;
  };
  for (const Loudspeaker& one : layout.loudspeakers)
    responses.of_loudspeaker.push_back(add(measurement_for(one, set, responses.warnings)));
  for (std::size_t i = 0; i < set.measurements.size();
       i += 1 + set.measurements.size() / most_for_the_reference)
    add(i);
  return responses;
}

}  // namespace

RoomResponses read_room_responses(const fs::path& path, const Layout& layout) {
  std::error_code error;
  return fs::is_directory(path, error) ? read_folder(path, layout) : read_sofa_responses(path, layout);
}

}  // namespace dsfs::detail
