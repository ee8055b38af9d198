// The formats that hold a whole grid of directions for each band.
#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "libdsfs/balloon/readers.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs::detail {
namespace {

using Arc = std::vector<double>;  ///< Levels in dB, from the axis to behind.

struct GridBand {
  double hz;
  std::string where;
  std::vector<Arc> arcs;
};

/// All arcs meet on the axis and behind it. Returns how they fail to; empty if they do.
std::string fault_at_poles(const GridBand& band, double tolerance_db) {
  for (const Arc& arc : band.arcs) {
    const double axis_db = std::abs(arc.front() - band.arcs[0].front());
    // Two planes are measured apart, and so are all arcs, whose levels far down are mostly noise.
    const bool counts_behind =
        band.arcs.size() > 4 && std::max(arc.back(), band.arcs[0].back()) > arc.front() - 30;
    const double behind_db = counts_behind ? std::abs(arc.back() - band.arcs[0].back()) : 0;
    if (!(axis_db <= tolerance_db) || !(behind_db <= 3 * tolerance_db))
      return fmt::format("{}: the rotations at {:g} Hz must agree {}, but differ by {:.1f} dB", band.where,
                         band.hz, axis_db > tolerance_db ? "on the axis" : "behind the loudspeaker",
                         axis_db > tolerance_db ? axis_db : behind_db);
  }
  return "";
}

void begin_band(std::vector<GridBand>& bands, std::string_view frequency, const std::string& where) {
  const double hz = read_number(frequency, where + ", the band's frequency", {1, 1e5});
  if (!bands.empty() && hz <= bands.back().hz) throw InputError(where + ": the bands' frequencies must rise");
  if (bands.size() == limits::balloon_bands)
    throw InputError(fmt::format("{}: over the limit of {} bands", where, limits::balloon_bands));
  bands.push_back({hz, where});
}

void add_arc(std::vector<GridBand>& bands, std::span<const std::string> words, std::size_t angles,
             const std::string& where) {
  if (words.size() != angles)
    throw InputError(fmt::format("{}: this row has {} values, and needs {}", where, words.size(), angles));
  if (bands.back().arcs.size() > 72) throw InputError(where + ": this band has too many rows");
  Arc& arc = bands.back().arcs.emplace_back();
  for (const std::string& word : words) arc.push_back(read_level_db(word, where));
}

void require_whole(const std::vector<GridBand>& bands, std::size_t arcs, const std::string& file) {
  if (bands.empty()) throw InputError(file + ": it has no band with a balloon");
  for (const GridBand& band : bands) {
    if (band.arcs.size() != arcs)
      throw InputError(
          fmt::format("{}: the band at {:g} Hz has {} rows, and needs {}; the file may be cut short",
                      band.where, band.hz, band.arcs.size(), arcs));
    if (const std::string fault = fault_at_poles(band, 1); !fault.empty()) throw InputError(fault);
  }
}

std::vector<Spectrum> arc_levels(const std::vector<GridBand>& bands, std::size_t arc) {
  const auto response_at = [&](std::size_t angle) {
    Response response;
    for (const GridBand& band : bands) {
      response.hz.push_back(band.hz);
      response.level_db.push_back(band.arcs[arc][angle]);
    }
    return response;
  };
  std::vector<Spectrum> levels;
  for (std::size_t angle = 0; angle < bands[0].arcs[arc].size(); ++angle)
    levels.push_back(relative_levels(response_at(angle), response_at(0)));
  return levels;
}

Balloon with_range_of(Balloon balloon, const std::vector<GridBand>& bands) {
  balloon.note_range(std::array{bands.front().hz, bands.back().hz});
  return balloon;
}

/// `arc_of` gives the file's row for each rotation.
template <class ArcOf>
Balloon balloon_of_grid(const std::vector<GridBand>& bands, int rotations, const ArcOf& arc_of) {
  std::vector<Spectrum> levels;
  for (int rotation = 0; rotation < rotations; ++rotation) {
    const std::vector<Spectrum> arc = arc_levels(bands, arc_of(rotation));
    levels.insert(levels.end(), arc.begin(), arc.end());
  }
  return with_range_of({rotations, static_cast<int>(bands[0].arcs[0].size()), std::move(levels)}, bands);
}

constexpr const char* clf_rotation =
    "rotation 0° is the top and 90° the loudspeaker's own left, as other readers of CLF have it";

struct ClfText {
  int rotations = 0;
  std::map<std::string, std::string> tags;  ///< The word after each, in lower case.
  std::vector<GridBand> bands;
};

ClfText scan_clf(std::string_view text, const std::string& file) {
  ClfText clf;
  bool in_band = false;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = take_line(text);
    std::vector<std::string> words =
        split_words(replace_all(lower(line.substr(0, line.find('#'))), ",", "."));
    if (words.empty()) continue;
    const std::string where = place(file, number);
    if (!words[0].starts_with('<')) {
      const std::size_t angles = clf.rotations / 2 + 1;
      // A half sphere has nothing behind its baffle.
      if (clf.tags["<radiation>"] == "<halfsphere>" && words.size() == angles / 2 + 1)
        words.resize(angles, clf.tags["<sign>"] == "<reversed>" ? "200" : "-200");
      if (in_band) add_arc(clf.bands, words, angles, where);
      continue;
    }
    words.emplace_back();
    if (words[0] == "<clf1>" || words[0] == "<clf2>") clf.rotations = words[0] == "<clf1>" ? 36 : 72;
    if ((in_band = words[0] == "<band>")) begin_band(clf.bands, words[1], where);
    for (std::size_t i = 0; i + 1 < words.size(); ++i) {
      if (i == 0 || words[i] == "<sign>") clf.tags[words[i]] = words[i + 1];
    }
  }
  return clf;
}

std::uint32_t word_at(std::string_view bytes, std::size_t offset) {
  std::uint32_t word = 0;
  for (std::size_t i = 4; i-- > 0;) word = word << 8 | static_cast<unsigned char>(bytes[offset + i]);
  return word;
}

}  // namespace

double read_level_db(std::string_view word, const std::string& where) {
  const auto level_db = parse_number(word);
  return level_db && std::abs(*level_db) <= 400 ? *level_db
                                                : read_number(word, where + ", a level in dB", {-400, 400});
}

Balloon read_clf_text(std::string_view text, const std::string& file) {
  ClfText clf = scan_clf(text, file);
  const int all = clf.rotations == 36 ? 36 : 72;
  const std::map<std::string, int> rows{
      {"<none>", all},         {"<horizontal>", all / 2 + 1}, {"<vertical>", all / 2 + 1},
      {"<full>", all / 4 + 1}, {"<rotational>", 1},           {"<polar>", 4}};
  const auto choice = [&](const std::string& tag, const std::vector<std::string>& words) {
    std::string word = clf.tags.try_emplace(tag, words.front()).first->second;
    if (std::find(words.begin(), words.end(), word) == words.end())
      throw InputError(
          fmt::format("{}: {} is {}, which is not one of {}", file, tag, quote(word), join(words)));
    return word;
  };
  if (clf.rotations == 0) throw InputError(file + ": it starts with neither <CLF1> nor <CLF2>");
  const std::string symmetry = choice(
      "<balloon-symmetry>", {"<none>", "<horizontal>", "<vertical>", "<full>", "<rotational>", "<polar>"});
  const bool turns_back = choice("<balloon-arc-order>", {"<default>", "<reversed>"}) == "<reversed>";
  const double sign = choice("<sign>", {"<actual>", "<reversed>"}) == "<reversed>" ? -1 : 1;
  for (GridBand& band : clf.bands) {
    for (Arc& arc : band.arcs)
      std::transform(arc.begin(), arc.end(), arc.begin(), [&](double level_db) { return sign * level_db; });
  }
  require_whole(clf.bands, rows.at(symmetry), file);
  if (const auto last_hz = parse_number(clf.tags["<maxband>"]);
      last_hz && clf.bands.back().hz < 0.9 * *last_hz)
    throw InputError(
        fmt::format("{}: the bands end at {:g} Hz, but <MAXBAND> is {:g}; the file may be cut short",
                    clf.bands.back().where, clf.bands.back().hz, *last_hz));
  if (!text.ends_with('\n') && !clf.tags.contains(all == 36 ? "<clf1end>" : "<clf2end>"))
    throw InputError(file + ": it ends within a line, and may be cut short");

  const auto arc_of = [&](int rotation) {
    const int step_deg = all == 36 ? 10 : 5;
    const int turned_deg = (360 + (turns_back ? -1 : 1) * rotation * step_deg) % 360;
    const int from_top_deg = std::min(turned_deg, 360 - turned_deg);
    const int from_right_deg = (turned_deg + 90) % 360;
    if (symmetry == "<polar>") return turned_deg / 90;
    return (symmetry == "<none>"         ? turned_deg
            : symmetry == "<horizontal>" ? from_top_deg
            : symmetry == "<vertical>"   ? std::min(from_right_deg, 360 - from_right_deg)
            : symmetry == "<full>"       ? std::min(from_top_deg, 180 - from_top_deg)
                                         : 0) /
           step_deg;
  };
  const auto quarter = [&](int k) { return arc_levels(clf.bands, arc_of(k * all / 4)); };
  Balloon balloon =
      symmetry == "<polar>"
          ? with_range_of(balloon_of_arcs({quarter(0), quarter(1), quarter(2), quarter(3)}), clf.bands)
          : balloon_of_grid(clf.bands, all, arc_of);
  if (symmetry != "<rotational>" && symmetry != "<full>") balloon.assumptions.emplace_back(clf_rotation);
  return balloon;
}

// The layout is not published. A place counts as the balloon's only if all of its rotations meet at the
// poles.
Balloon read_clf_binary(std::string_view bytes, const std::string& file) {
  constexpr std::size_t slots_at = 0x1210;
  if (bytes.size() < slots_at + 8)
    throw InputError(fmt::format("{}: it ends after {} bytes, within its header", file, bytes.size()));
  const bool is_fine = word_at(bytes, 0) == 0xABD41;
  const std::size_t first = word_at(bytes, slots_at);
  const std::size_t last = word_at(bytes, slots_at + 4);
  if (first > last || last >= (is_fine ? 30 : 10))
    throw InputError(
        fmt::format("{}, byte {}: its bands {} to {} do not exist in CLF", file, slots_at, first, last));
  const std::size_t rotations = is_fine ? 72 : 36;
  const std::size_t angles = rotations / 2 + 1;
  const std::size_t band_bytes = 4 * rotations * angles;
  std::string first_fault;
  for (std::size_t offset :
       is_fine ? std::vector{0x3798 + first * band_bytes} : std::vector<std::size_t>{0x23a8, 0x2e58}) {
    std::string fault;
    if (const std::size_t end = offset + ((is_fine ? 29 : last) - first + 1) * band_bytes; end > bytes.size())
      fault = fmt::format("{}: it ends after {} bytes, but its balloon needs {}; the file is cut short", file,
                          bytes.size(), end);
    std::vector<GridBand> bands;
    bool has_pattern = false;
    for (std::size_t slot = first; slot <= last && fault.empty(); ++slot) {
      const auto steps = static_cast<double>(slot);
      GridBand& band = bands.emplace_back(
          GridBand{std::round(1000 * (is_fine ? std::pow(10, (steps - 16) / 10) : std::pow(2, steps - 5))),
                   fmt::format("{}, byte {}", file, offset), std::vector(rotations, Arc(angles))});
      for (std::size_t i = 0; i < rotations * angles; ++i, offset += 4) {
        const double level_db = band.arcs[i / angles][i % angles] =
            std::bit_cast<float>(word_at(bytes, offset));
        has_pattern = has_pattern || level_db != 0;
        if (!(std::abs(level_db) <= 400))
          fault = fmt::format("{}, byte {}: this is no level in dB", file, offset);
      }
      if (fault.empty()) fault = fault_at_poles(band, 0.1);
    }
    if (fault.empty() && !has_pattern) fault = file + ": its balloon holds only zeros";
    if (first_fault.empty()) first_fault = fault;
    if (!fault.empty()) continue;
    Balloon balloon =
        balloon_of_grid(bands, static_cast<int>(rotations), [](int rotation) { return rotation; });
    balloon.assumptions.emplace_back(clf_rotation);
    return balloon;
  }
  throw InputError(first_fault + ". If it is whole, export it as CLF text");
}

Balloon read_ease_text(std::string_view text, const std::string& file) {
  std::vector<GridBand> bands;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = take_line(text);
    const std::vector<std::string> words = split_words(replace_all(
        replace_all(replace_all(lower(line.substr(0, line.find(';'))), "\"", " "), ",", " "), "°", " "));
    if (words.size() < 2) continue;
    const std::string where = place(file, number);
    if (words[0] == "frequency") begin_band(bands, words[1], where);
    const auto rotation_deg = parse_number(words[0]);
    if (!rotation_deg || bands.empty()) continue;
    if (const auto expected = 5 * static_cast<double>(bands.back().arcs.size()); *rotation_deg != expected)
      throw InputError(
          fmt::format("{}: the rotation is {:g}°, where {:g}° comes next", where, *rotation_deg, expected));
    add_arc(bands, std::span(words).subspan(1), 37, where);
  }
  require_whole(bands, 72, file);
  Balloon balloon = balloon_of_grid(bands, 72, [](int rotation) { return rotation; });
  balloon.assumptions.emplace_back(
      "its values are levels, rotation 0° is the top and 90° the loudspeaker's own left; the column 'roll' "
      "turns it");
  return balloon;
}

}  // namespace dsfs::detail
