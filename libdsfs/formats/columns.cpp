#include "libdsfs/formats/columns.hpp"

#include <algorithm>
#include <map>

#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

template <class Value>
std::map<std::string, Value> by_word(std::initializer_list<std::pair<Value, const char*>> spellings) {
  std::map<std::string, Value> values;
  for (const auto& [value, words] : spellings) {
    for (const auto& word : split_words(words)) values[word] = value;
  }
  return values;
}

const auto& columns() {
  static const auto words = by_word<Column>({
      {Column::x, "x"},
      {Column::y, "y"},
      {Column::z, "z height"},
      {Column::azimuth, "azimuth azimut azim azi az"},
      {Column::elevation, "elevation élévation elev ele el"},
      {Column::zenith_angle, "zenith colatitude inclination"},
      {Column::distance, "distance dist radius r d range abstand distanz entfernung"},
      {Column::channel, "channel chan ch output kanal"},
      // These hold either channel numbers or names.
      {Column::label, "speaker loudspeaker spk ls id index idx number num no nr # lautsprecher"},
      {Column::name, "name label"},
      {Column::gain, "gain weight trim"},
      {Column::beta, "beta β"},
      {Column::aim_azimuth, "aimazimuth"},
      {Column::aim_elevation, "aimelevation"},
      {Column::directivity, "directivity"},
      {Column::source, "source"},
      {Column::length, "length"},
      {Column::delay, "delay"},
      {Column::feed, "feed"},
      {Column::group, "group"},
      {Column::roll, "roll"},
      {Column::splay, "splay splays"},
      {Column::max_spl, "maxspl"},
      {Column::block, "block"},
  });
  return words;
}

const auto& metres_per_unit() {
  static const auto units = by_word<double>({{1, "m meter meters metre metres"},
                                             {0.01, "cm centimeters centimetres"},
                                             {0.001, "mm millimeters millimetres"},
                                             {0.3048, "ft foot feet"},
                                             {0.0254, "in inch inches"}});
  return units;
}

const auto& degrees_per_unit() {
  static const auto units =
      by_word<double>({{1, "° º ˚ deg degs degree degrees grad"}, {degrees(1), "rad radian radians"}});
  return units;
}

/// Removes the words that state a direction, as in "x (to the right)" or "azimuth cw".
std::optional<Vec3> take_direction(std::vector<std::string>& words) {
  static const auto directions = by_word<Vec3>({{{1, 0, 0}, "front forward forwards vorne"},
                                                {{-1, 0, 0}, "back backward backwards rear hinten"},
                                                {{0, 1, 0}, "left links ccw anticlockwise counterclockwise"},
                                                {{0, -1, 0}, "right rechts cw clockwise"},
                                                {{0, 0, 1}, "up upward upwards oben"},
                                                {{0, 0, -1}, "down downward downwards unten"}});
  const auto found =
      std::find_if(words.begin(), words.end(), [](const auto& word) { return directions.contains(word); });
  if (found == words.end()) return std::nullopt;
  const bool negated = std::any_of(words.begin(), found, [](const auto& word) {
    return word == "counter" || word == "anti" || word == "negative";
  });
  const Vec3 towards = (negated ? -1 : 1) * directions.at(*found);
  words.erase(found);
  for (const auto* filler : {"counter", "anti", "negative", "positive", "to", "the", "is", "towards", "nach"})
    std::erase(words, filler);
  return towards;
}

bool is_linear(std::string_view unit) { return unit == "lin" || unit == "linear"; }

}  // namespace

bool is_length(Column column) {
  return column == Column::x || column == Column::y || column == Column::z || column == Column::distance ||
         column == Column::length;
}

bool is_unit(std::string_view word) {
  const std::string key(word);
  return metres_per_unit().contains(key) || degrees_per_unit().contains(key) || word == "db" ||
         word == "ms" || word == "s" || is_linear(word);
}

Heading parse_heading(std::string_view cell) {
  std::string spaced;
  for (std::size_t i = 0; i < cell.size(); ++i) {
    const bool starts_word = i > 0 && std::islower(static_cast<unsigned char>(cell[i - 1])) != 0 &&
                             std::isupper(static_cast<unsigned char>(cell[i])) != 0;
    if (starts_word && !cell.substr(i - 1).starts_with("dB")) spaced += ' ';
    const bool inner_comma =
        cell[i] == ',' && cell.substr(i).find_first_of(")]") < cell.substr(i).find_first_of("([");
    spaced += inner_comma || std::string_view("_-.:/()[]*+=").find(cell[i]) != std::string_view::npos
                  ? ' '
                  : cell[i];
  }
  auto words = split_words(replace_all(replace_all(lower(spaced), "°", " °"), "gaindb", "gain db"));
  for (const auto* filler : {"pos", "position", "coord", "coordinate", "angle", "axis"})
    std::erase(words, filler);
  words.erase(std::unique(words.begin(), words.end()),
              words.end());  // A row of units can repeat a heading's.
  const std::optional<Vec3> towards = take_direction(words);
  if (words.size() > 1 && words[0] == "aim" && columns().contains(words[1])) {
    const Column angle = columns().at(words[1]);
    words[1] = angle == Column::azimuth ? "aimazimuth" : angle == Column::elevation ? "aimelevation" : "aim";
    words.erase(words.begin());
  }
  if (words.size() > 1 && words[0] == "max" && words[1] == "spl") {
    words[1] = "maxspl";
    words.erase(words.begin());
  }
  // "speaker x", "channel number" and "distance in m" say nothing more than "x", "channel" and "distance m".
  const auto is_label = [](const std::string& word) {
    return columns().contains(word) && columns().at(word) == Column::label;
  };
  while (words.size() > 1 && is_label(words.front())) words.erase(words.begin());
  while (words.size() > 1 && is_label(words.back())) words.pop_back();
  if (words.size() == 2 && words[0] == "output") words.erase(words.begin());
  if (words.size() == 3 && words[1] == "in") words.erase(words.begin() + 1);
  if (words.empty() || words.size() > 2 || !columns().contains(words[0])) return {};
  const Column column = columns().at(words[0]);
  if (towards && !is_length(column) && column != Column::azimuth && column != Column::elevation &&
      column != Column::aim_azimuth)
    return {};
  if (column == Column::delay && (words.size() == 1 || (words[1] != "ms" && words[1] != "s")))
    return {};  // Its unit is open.
  if (words.size() == 1) return {column, words[0] == "trim" ? "db" : "", towards};
  const bool bracketed =
      cell.find_first_of("([") != std::string_view::npos && words[1].find(',') == std::string::npos;
  return is_unit(words[1]) || bracketed ? Heading{column, words[1], towards} : Heading{};
}

std::optional<double> to_base_unit(double value, const std::string& unit, Column column) {
  if (unit.empty()) return value;
  if (column == Column::delay)
    return unit == "s" ? std::optional(1000 * value) : unit == "ms" ? std::optional(value) : std::nullopt;
  if (column == Column::gain) {
    if (unit == "db") return db_to_amplitude(value);
    return is_linear(unit) ? std::optional(value) : std::nullopt;
  }
  if (column == Column::max_spl) return unit == "db" ? std::optional(value) : std::nullopt;
  const bool angle = column == Column::azimuth || column == Column::elevation ||
                     column == Column::zenith_angle || column == Column::roll || column == Column::splay ||
                     column == Column::aim_azimuth || column == Column::aim_elevation;
  const auto& units = angle ? degrees_per_unit() : metres_per_unit();
  if ((!angle && !is_length(column)) || !units.contains(unit)) return std::nullopt;
  return value * units.at(unit);
}

}  // namespace dsfs::detail
