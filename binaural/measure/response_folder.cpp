#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "binaural/files/audio_file.hpp"
#include "binaural/measure/responses.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/bs2051.hpp"
#include "libdsfs/layout/names.hpp"
#include "libdsfs/layout/places.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace fs = std::filesystem;

bool is_audio_file(const fs::path& path) {
  const std::set<std::string> extensions{".wav", ".wave", ".flac", ".aif",  ".aiff",
                                         ".caf", ".w64",  ".rf64", ".bw64", ".ogg"};
  return extensions.contains(lower(path.extension().string())) && !path.filename().string().starts_with('.');
}

namespace {

/// What a file's name says: "ir-1", "FL", "01 L" or "room_M+030".
struct FileName {
  fs::path path;
  std::string stem;  ///< In lower case.
  std::string place;
  std::optional<double> channel;
};

FileName read_name(const fs::path& path) {
  FileName name{path, lower(path.stem().string())};
  const auto is_place = [](const std::string& word) {
    return bs2051_direction(word) || !roles_of(word).empty() || is_subwoofer_label(word);
  };
  // "front left" is one place, so the longest end of the name that is a place counts.
  std::string rest = name.stem;
  for (std::size_t start = 0; start < name.stem.size() && name.place.empty(); ++start) {
    const bool starts_word =
        start == 0 || std::string_view(" _-.").find(name.stem[start - 1]) != std::string_view::npos;
    if (!starts_word || !is_place(name.stem.substr(start))) continue;
    name.place = name.stem.substr(start);
    rest.resize(start);
  }
  std::replace_if(
      rest.begin(), rest.end(), [](char c) { return c < '0' || c > '9'; }, ' ');
  if (const auto numbers = split_words(rest); numbers.size() == 1) name.channel = parse_number(numbers[0]);
  return name;
}

/// The only file that fits; nothing if none does.
std::optional<fs::path> only_file(const std::vector<FileName>& files, const Loudspeaker& one,
                                  const std::function<bool(const FileName&)>& fits) {
  const auto found = std::find_if(files.begin(), files.end(), fits);
  if (found == files.end()) return std::nullopt;
  if (const auto second = std::find_if(found + 1, files.end(), fits); second != files.end())
    throw InputError(fmt::format("{} and {} both fit channel {}; keep one", quote(found->path.string()),
                                 quote(second->path.string()), one.channel));
  return found->path;
}

/// A loudspeaker's own name counts most, then the place in a file's name, and then its number.
std::vector<std::optional<fs::path>> files_for(const Layout& layout, const std::vector<FileName>& files) {
  std::vector<std::string> places;
  std::vector<fs::path> placed;
  for (const FileName& file : files) {
    if (file.place.empty()) continue;
    places.push_back(file.place);
    placed.push_back(file.path);
  }
  const std::vector<int> by_place = match_places(places, layout);

  std::vector<std::optional<fs::path>> found;
  for (const Loudspeaker& one : layout.loudspeakers) {
    const std::string name = lower(one.name);
    auto file = only_file(files, one, [&](const FileName& other) { return other.stem == name; });
    if (!file && !name.empty())
      file = only_file(files, one, [&](const FileName& other) { return other.place == name; });
    if (!file && !by_place.empty()) file = placed[by_place[found.size()]];
    if (!file)
      file = only_file(files, one, [&](const FileName& other) {
        return other.channel == one.channel &&
               other.stem.find_first_not_of("0123456789") == std::string::npos;
      });
    if (!file)
      file = only_file(files, one, [&](const FileName& other) { return other.channel == one.channel; });
    found.push_back(file);
  }
  return found;
}

/// A file that no loudspeaker `needs` must look like a response.
void add_file(const fs::path& path, bool needed, RoomResponses& responses) {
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
  const Warnings about_file = file.finish();
  if (!is_impulse_response(response, file.rate_hz())) {
    const std::string finding = file.name() + " does not decay as an impulse response does";
    if (!needed) throw InputError(finding);
    responses.warnings.push_back({code_of(WarningCode::response_doubtful),
                                  finding + ". If it is a recording of a sweep, deconvolve it first"});
  }
  responses.add(std::move(response), file.name());
  merge_warnings(responses.warnings, about_file);
  responses.rate_hz = file.rate_hz();
  responses.files.push_back(path);
}

}  // namespace

RoomResponses read_response_folder(const fs::path& folder, const Layout& layout) {
  std::vector<FileName> files;
  for (const auto& entry : fs::directory_iterator(folder)) {
    if (is_audio_file(entry.path())) files.push_back(read_name(entry.path()));
  }
  std::sort(files.begin(), files.end(), [](const FileName& a, const FileName& b) { return a.path < b.path; });

  RoomResponses responses;
  const auto place_of = [&](const fs::path& file) {
    return std::find(responses.files.begin(), responses.files.end(), file) - responses.files.begin();
  };
  for (const std::optional<fs::path>& file : files_for(layout, files)) {
    const Loudspeaker& one = layout.loudspeakers[responses.of_loudspeaker.size()];
    if (!file && one.gain > 0) {
      throw InputError(fmt::format("{}: the response of channel {} is missing; name it {}{}.wav",
                                   printable(folder.string()), one.channel,
                                   one.name.empty() ? "" : one.name + ".wav or ", one.channel));
    }
    if (file && place_of(*file) == std::ssize(responses.files)) add_file(*file, true, responses);
    responses.of_loudspeaker.push_back(file ? static_cast<int>(place_of(*file)) : -1);
  }
  for (const FileName& file : files) {
    try {
      if (place_of(file.path) == std::ssize(responses.files) && !is_subwoofer_label(file.place))
        add_file(file.path, false, responses);
    } catch (const InputError& error) {
      responses.warnings.push_back(
          {code_of(WarningCode::responses_skipped),
           std::string(error.what()) + ". No loudspeaker needs it, so it was skipped"});
    }
  }
  return responses;
}

// The left half and the centre come first. On the right, the right ear comes before the left.
RoomResponses read_hesuvi_responses(const fs::path& path, const Layout& layout) {
  const std::vector<std::string> places{"M+030", "M+090", "M+135", "M+000", "M-030", "M-090", "M-135"};
  constexpr std::array<std::array<int, 2>, 7> ears{
      {{0, 1}, {2, 3}, {4, 5}, {6, 13}, {8, 7}, {10, 9}, {12, 11}}};
  AudioReader file(path);
  if (file.channels() != 2 * std::ssize(places))
    throw InputError(
        fmt::format("{} has {} channel(s). Give a folder with one response for each loudspeaker, a SOFA "
                    "file, or HeSuVi's file of 14 channels",
                    file.name(), file.channels()));
  RoomResponses responses{
      .rate_hz = file.rate_hz(), .of_loudspeaker = match_places(places, layout), .files = {path}};
  if (responses.of_loudspeaker.empty())
    throw InputError(fmt::format("{}: HeSuVi's 14 channels are for the layout 7.1, which {} does not fit",
                                 file.name(), layout.name));
  require_within(static_cast<double>(file.frames()), file.name() + ", length in samples",
                 {1, 4 * limits::sofa_response_samples});
  const auto samples = file.read(file.frames());
  responses.warnings = file.finish();
  for (std::size_t i = 0; i < places.size(); ++i) {
    RoomResponse response;
    for (const int ear : {0, 1}) {
      for (std::size_t at = ears[i][ear]; at < samples.size(); at += file.channels())
        response[ear].push_back(samples[at]);
    }
    responses.add(std::move(response), file.name() + ", " + places[i] + ",");
  }
  return responses;
}

}  // namespace dsfs::detail
