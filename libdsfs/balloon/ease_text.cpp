// EASE's text format. A line such as `"Frequency",100,"Hz"` begins a band. Each of the band's arcs is a line
// that starts with its rotation, such as `" 15°", 0.00, -0.12, ...`. All other lines are passed over.
#include <fmt/format.h>

#include "libdsfs/balloon/level_grid.hpp"
#include "libdsfs/balloon/readers.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs::detail {
namespace {

constexpr GridResolution ease_resolution = five_degree_grid;

/// Returns the words of a line in lower case, without its comment, its quotes and its degree signs.
std::vector<std::string> words_of_ease_line(std::string_view line) {
  std::string plain = lower(line.substr(0, line.find(';')));
  for (const std::string_view separator : {"\"", ",", "°"})
    plain = replace_all(std::move(plain), separator, " ");
  return split_words(plain);
}

void require_next_ease_rotation(const GridBand& band, double rotation_deg, const std::string& where) {
  const double next_deg = ease_resolution.step_deg * static_cast<double>(band.arcs.size());
  if (rotation_deg != next_deg)
    throw InputError(
        fmt::format("{}: the rotation is {:g}°, where {:g}° comes next", where, rotation_deg, next_deg));
}

LevelGrid scan_ease(std::string_view text, const std::string& file) {
  LevelGrid grid;
  for (std::size_t line = 1; !text.empty(); ++line) {
    const std::vector<std::string> words = words_of_ease_line(take_line(text));
    if (words.size() < 2) continue;
    const std::string where = place(file, line);
    const std::optional<double> rotation_deg = parse_number(words[0]);
    if (words[0] == "frequency") {
      grid.begin_band(words[1], where);
    } else if (rotation_deg && !grid.bands.empty()) {
      require_next_ease_rotation(grid.bands.back(), *rotation_deg, where);
      grid.add_arc(std::span(words).subspan(1), ease_resolution, where);
    }
  }
  return grid;
}

}  // namespace

Balloon read_ease_text(std::string_view text, const std::string& file) {
  const LevelGrid grid = scan_ease(text, file);
  grid.require_whole(ease_resolution.rotations(), file);
  Balloon balloon = grid.balloon();
  balloon.assumptions.emplace_back(
      "its values are levels, rotation 0° is the top and 90° the loudspeaker's own left; the column 'roll' "
      "turns it");
  return balloon;
}

}  // namespace dsfs::detail
