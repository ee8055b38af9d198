// Balloons from one or two measured planes.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "libdsfs/balloon/readers.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr int arc_angles = 73;

void add_row(Response& response, std::string_view hz, std::string_view level_db, const std::string& where) {
  const double frequency_hz = read_number(hz, where + ", a frequency", {0, 1e6});
  if (!response.hz.empty() && frequency_hz <= response.hz.back())
    throw InputError(where + ": the frequencies must rise");
  if (frequency_hz == 0) return;
  response.hz.push_back(frequency_hz);
  response.level_db.push_back(read_level_db(level_db, where));
}

Response at_frequencies_of(const Response& response, const Response& other) {
  const std::vector<double>& hz = response.hz;
  Response moved{other.hz};
  for (const double wanted_hz : other.hz) {
    const auto above = std::clamp<std::size_t>(std::lower_bound(hz.begin(), hz.end(), wanted_hz) - hz.begin(),
                                               1, hz.size() - 1);
    moved.level_db.push_back(
        std::lerp(response.level_db[above - 1], response.level_db[above],
                  std::clamp((wanted_hz - hz[above - 1]) / (hz[above] - hz[above - 1]), 0.0, 1.0)));
  }
  return moved;
}

/// One side of a plane on even angles; empty if it has nothing between the axis and behind it.
std::vector<Spectrum> arc_of_plane(const std::map<double, Response>& plane, const Response& on_axis, int side,
                                   const std::string& name, std::vector<std::string>& assumptions) {
  std::map<double, Spectrum> measured{{0, {}}};
  for (const auto& [angle_deg, response] : plane) {
    if (side * angle_deg <= 0 && std::abs(angle_deg) != 180) continue;
    if (std::min(response.hz.back(), 12e3) < 0.9 * std::min(on_axis.hz.back(), 12e3) ||
        std::min(on_axis.hz.back(), 12e3) < 0.9 * std::min(response.hz.back(), 12e3))
      throw InputError(
          fmt::format("{}: the response at {:g}° ends at {:.0f} Hz, and that on the axis at {:.0f} Hz; a "
                      "file may be cut short",
                      name, angle_deg, response.hz.back(), on_axis.hz.back()));
    measured[std::abs(angle_deg)] = relative_levels(at_frequencies_of(response, on_axis), on_axis);
  }
  if (measured.size() == (measured.contains(180) ? 2U : 1U)) return {};
  const auto assume = [&](const std::string& text) {
    if (std::find(assumptions.begin(), assumptions.end(), text) == assumptions.end())
      assumptions.push_back(text);
  };
  if (const double last_deg = measured.rbegin()->first; last_deg < 180)
    assume(fmt::format("the angles stop at {:g}°, and the level there is held behind", last_deg));
  std::vector<Spectrum> arc;
  for (int i = 0; i < arc_angles; ++i) {
    const double angle_deg = std::min(180.0 * i / (arc_angles - 1), measured.rbegin()->first);
    const auto above = i == 0 ? std::next(measured.begin()) : measured.lower_bound(angle_deg);
    const auto below = std::prev(above);
    if (above->first - below->first > 30)
      assume(fmt::format("the angles from {:g}° to {:g}° are interpolated", below->first, above->first));
    const auto rest = static_cast<float>((angle_deg - below->first) / (above->first - below->first));
    add_scaled(arc.emplace_back(), 1 - rest, below->second);
    add_scaled(arc.back(), rest, above->second);
  }
  return arc;
}

bool is_letter(char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0; }

/// The last word of a name that says so: 1 for vertical, 0 for horizontal and -1 for none.
int plane_in_name(std::string name) {
  std::replace_if(
      name.begin(), name.end(), [](char c) { return !is_letter(c); }, ' ');
  int plane = -1;
  for (const std::string& word : split_words(name)) {
    if (std::string_view("vertical").starts_with(word)) plane = 1;
    if (std::string_view("horizontal").starts_with(word)) plane = 0;
  }
  return plane;
}

}  // namespace

Balloon balloon_of_arcs(const std::array<std::vector<Spectrum>, 4>& arcs) {
  constexpr int rotations = 72;
  std::vector<Spectrum> levels;
  for (int rotation = 0; rotation < rotations; ++rotation) {
    const Vec3 turn = unit_vector(360.0 * rotation / rotations);
    for (std::size_t angle = 0; angle < arcs[0].size(); ++angle) {
      add_scaled(levels.emplace_back(), static_cast<float>(square(turn.x)), arcs[turn.x > 0 ? 0 : 2][angle]);
      add_scaled(levels.back(), static_cast<float>(square(turn.y)), arcs[turn.y > 0 ? 1 : 3][angle]);
    }
  }
  return {rotations, static_cast<int>(arcs[0].size()), std::move(levels)};
}

void Planes::add(bool is_vertical, double angle_deg, Response response, const std::string& file) {
  require_within(angle_deg, file + ": its angle", {-360, 360});
  if (response.hz.size() < 2)
    throw InputError(fmt::format("{}: it has no rows of frequency and level for {:g}°", file, angle_deg));
  if (std::abs(angle_deg) == 360) return;
  if (std::abs(angle_deg) > 180) angle_deg -= std::copysign(360, angle_deg);
  if (!planes_.at(is_vertical ? 1 : 0).emplace(angle_deg, std::move(response)).second)
    throw InputError(fmt::format("{}: the {} plane has {:g}° twice", file,
                                 is_vertical ? "vertical" : "horizontal", angle_deg));
}

bool Planes::is_klippel(std::string_view text) {
  take_line(text);
  return lower(take_line(text).substr(0, 10'000)).find("on-axis\"") != std::string::npos;
}

void Planes::add_klippel(std::string_view text, const std::string& file) {
  const int titled = plane_in_name(lower(take_line(text)));
  const bool is_vertical =
      (titled >= 0 ? titled : plane_in_name(lower(std::filesystem::path(file).stem().string()))) == 1;
  std::vector<double> angles_deg;
  for (const std::string& word :
       split_words(replace_all(replace_all(lower(take_line(text)), "\"", " "), "°", " ")))
    angles_deg.push_back(word == "on-axis" ? 0
                                           : read_number(word, place(file, 2) + ", an angle", {-360, 360}));
  take_line(text);
  std::vector<Response> responses(angles_deg.size());
  for (std::size_t number = 4; !text.empty(); ++number) {
    const std::string_view line = take_line(text);
    // Commas group the thousands, unless no point shows that they could not be decimal marks.
    const std::vector<std::string> words =
        split_words(replace_all(std::string(line), ",", line.find('.') == std::string_view::npos ? "." : ""));
    const std::string where = place(file, number);
    if (words.empty()) continue;
    if (words.size() != 2 * responses.size())
      throw InputError(fmt::format("{}: this row has {} values, and needs {}; the file may be cut short",
                                   where, words.size(), 2 * responses.size()));
    for (std::size_t i = 0; i < responses.size(); ++i)
      add_row(responses[i], words[2 * i], words[2 * i + 1], where);
  }
  for (std::size_t i = 0; i < responses.size(); ++i)
    add(is_vertical, angles_deg[i], std::move(responses[i]), file);
}

bool Planes::add_angle(std::string_view text, const std::filesystem::path& path) {
  const std::string name = replace_all(lower(path.stem().string()), ",", ".");
  const std::size_t last = name.find_last_of("0123456789");
  if (last == std::string::npos) return false;
  const std::size_t first = name.find_last_not_of("0123456789.", last) + 1;
  const auto angle_deg = parse_number(name.substr(first, last + 1 - first));
  if (!angle_deg) return false;
  // A hyphen after a word only joins it to the angle, unless that word is the plane.
  const bool has_hyphen = first > 0 && name[first - 1] == '-';
  const bool joins = has_hyphen && first > 1 &&
                     std::isalnum(static_cast<unsigned char>(name[first - 2])) != 0 &&
                     plane_in_name(name.substr(name.find_last_of(" _-", first - 2) + 1)) < 0;
  const std::string file = printable(path.string());
  Response response;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string line(trim(take_line(text)));
    const std::vector<std::string> words = split_words(
        replace_all(replace_all(line, ";", " "), ",", line.find('.') == std::string::npos ? "." : " "));
    if (words.empty() || line.find_first_of("*#;") == 0 || (response.hz.empty() && !parse_number(words[0])))
      continue;
    add_row(response, words[0], words.size() > 1 ? words[1] : "", place(file, number));
  }
  add(plane_in_name(name) == 1, has_hyphen && !joins ? 0 - *angle_deg : *angle_deg, std::move(response),
      file);
  return true;
}

Balloon Planes::balloon(const std::string& name) const {
  const std::size_t with_axis = planes_[0].contains(0) ? 0 : 1;
  if (!planes_.at(with_axis).contains(0))
    throw InputError(name +
                     ": it has no response on the axis. A folder needs Klippel's two planes, or a file for "
                     "each angle, such as name_0.txt and name_15.txt");
  std::vector<std::string> assumptions;
  std::array<std::vector<Spectrum>, 4> arcs;
  for (int k = 0; k < 4; ++k) {
    const auto& plane = planes_.at(1 - k % 2);
    arcs.at(k) = arc_of_plane(plane, (plane.contains(0) ? plane : planes_.at(with_axis)).at(0),
                              k < 2 ? 1 : -1, name, assumptions);
  }
  const auto count = std::count_if(arcs.begin(), arcs.end(), [](const auto& arc) { return !arc.empty(); });
  if (count == 0) throw InputError(name + ": it has no response off the axis");
  if (count > 1) assumptions.emplace_back("positive angles are up and to the loudspeaker's own left");
  for (int k = 0; k < 4; ++k) {
    if (!arcs.at(k).empty() || arcs.at((k + 2) % 4).empty()) continue;
    arcs.at(k) = arcs.at((k + 2) % 4);
    assumptions.push_back(
        fmt::format("the {} plane has one side, which is mirrored", k % 2 == 0 ? "vertical" : "horizontal"));
  }
  if (const int lacking = arcs[0].empty() ? 0 : 1; arcs.at(lacking).empty()) {
    arcs.at(lacking).resize(arc_angles);
    for (int i = 0; i < 2 * arc_angles; ++i)
      add_scaled(arcs.at(lacking)[i / 2], 0.5F, arcs.at(1 - lacking + 2 * (i % 2))[i / 2]);
    arcs.at(lacking + 2) = arcs.at(lacking);
    assumptions.emplace_back("it has one plane, which is taken all round");
  }
  Balloon balloon = balloon_of_arcs(arcs);
  balloon.assumptions = assumptions;
  balloon.note_range(planes_.at(with_axis).at(0).hz);
  return balloon;
}

}  // namespace dsfs::detail
