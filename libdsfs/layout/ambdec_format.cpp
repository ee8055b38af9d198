#include <fmt/core.h>

#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/entries.hpp"
#include "libdsfs/layout/formats.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

Loudspeaker read_speaker(const std::vector<std::string>& words, const std::string& where, int channel) {
  if (words.size() < 5) throw InputError(where + ": write add_spkr ID DISTANCE AZIMUTH ELEVATION");
  if (channel > limits::loudspeakers)
    throw InputError(fmt::format("{}: over the limit of {} loudspeakers", where, limits::loudspeakers));
  // AmbDec writes the decimal mark of its locale.
  const auto number = [&](std::size_t i, const char* what, Range range) {
    const std::string with_point = replace_all(words[i], ",", ".");
    return read_number(parse_number(with_point) ? with_point : words[i], fmt::format("{}, {}", where, what),
                       range);
  };
  const double distance_m = number(2, "distance", limits::size_m);
  const double azimuth = number(3, "azimuth", azimuth_range_deg);
  return {distance_m * unit_vector(azimuth, number(4, "elevation", elevation_range_deg)), channel, words[1]};
}

}  // namespace

Layout read_ambdec_layout(std::string_view text, const std::string& file) {
  constexpr std::size_t longest_line = 10'000;
  Layout layout;
  std::optional<int> declared;
  bool in_speakers = false;
  for (std::size_t line = 1; !text.empty(); ++line) {
    const std::string_view content = trim(take_line(text));
    if (content.empty() || content.starts_with('#')) continue;
    const auto words = split_words(content.substr(0, longest_line));
    const std::string keyword = lower(words[0]);
    if (keyword == "add_spkr") {
      layout.loudspeakers.push_back(
          read_speaker(words, place(file, line), static_cast<int>(layout.loudspeakers.size()) + 1));
    } else if (keyword == "/dec/speakers" && words.size() > 1) {
      declared = read_integer(words[1], place(file, line), {1, limits::loudspeakers});
    } else if (keyword == "/speakers/{" || keyword == "/}") {
      in_speakers = keyword != "/}";
    } else if (in_speakers) {
      throw InputError(fmt::format("{}: {} is neither add_spkr nor /}}", place(file, line), quote(words[0])));
    }
  }
  if (in_speakers) throw InputError(file + ": /speakers/{ is never closed; the file may be cut short");
  if (declared && *declared != std::ssize(layout.loudspeakers)) {
    throw InputError(fmt::format("{}: /dec/speakers says {}, but it has {} add_spkr lines", file, *declared,
                                 layout.loudspeakers.size()));
  }
  return layout;
}

}  // namespace dsfs::detail
