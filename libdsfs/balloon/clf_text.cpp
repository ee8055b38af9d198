// The text form of the Common Loudspeaker Format. A line that starts with a tag, such as <MAXBAND>, gives
// that tag's value. The lines after a <BAND> tag are the band's arcs, of which a symmetric loudspeaker lists
// only a part.
#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "libdsfs/balloon/clf_rating.hpp"
#include "libdsfs/balloon/level_grid.hpp"
#include "libdsfs/balloon/readers.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs::detail {
namespace {

/// What a file says. Its tags and their values are in lower case, and its levels have the file's own sign.
struct ClfContent {
  GridResolution resolution;
  ClfTags tags;
  LevelGrid grid;

  /// Returns the word after the tag, or an empty one if the file lacks the tag.
  [[nodiscard]] std::string value_of(const std::string& tag) const {
    const auto found = tags.find(tag);
    return found == tags.end() || found->second.empty() ? "" : found->second.front();
  }
};

/// Returns the words of a line in lower case, with decimal points, and without its comment and the quotation
/// marks that a spreadsheet may put around a cell.
std::vector<std::string> words_of_clf_line(std::string_view line) {
  const std::string_view before_comment = line.substr(0, line.find('#'));
  std::string plain = replace_all(lower(before_comment), ",", ".");
  std::erase(plain, '"');
  return split_words(plain);
}

/// Returns the resolution that a file's opening tag stands for, or nothing for any other word.
std::optional<GridResolution> resolution_of_clf_tag(const std::string& word) {
  if (word == "<clf1>") return ten_degree_grid;
  if (word == "<clf2>") return five_degree_grid;
  return std::nullopt;
}

/// Finds the opening tag, which must come before the first band.
GridResolution find_clf_resolution(std::string_view text, const std::string& file) {
  while (!text.empty()) {
    const std::vector<std::string> words = words_of_clf_line(take_line(text));
    if (words.empty()) continue;
    if (words[0] == "<band>") break;
    if (const auto resolution = resolution_of_clf_tag(words[0])) return *resolution;
  }
  throw InputError(file + ": it starts with neither <CLF1> nor <CLF2>");
}

void add_clf_tag_line(ClfContent& clf, const std::vector<std::string>& words, const std::string& where) {
  const auto word_after = [&](std::size_t i) { return i + 1 < words.size() ? words[i + 1] : ""; };
  const std::optional<GridResolution> resolution = resolution_of_clf_tag(words[0]);
  if (resolution && resolution->step_deg != clf.resolution.step_deg)
    throw InputError(where + ": a file cannot be both <CLF1> and <CLF2>");
  if (words[0] == "<band>") clf.grid.begin_band(word_after(0), where);
  clf.tags[words[0]] = {words.begin() + 1, words.end()};
  // <SIGN> stands on the line of <BALLOON-REF>.
  for (std::size_t i = 1; i < words.size(); ++i) {
    if (words[i] == "<sign>") clf.tags[words[i]] = {word_after(i)};
  }
}

/// The arcs of a loudspeaker in a baffle may end at 90 degrees.
bool ends_at_baffle(const ClfContent& clf, const std::vector<std::string>& row) {
  return std::ssize(row) == clf.resolution.angles() / 2 + 1 && clf.value_of("<radiation>") == "<halfsphere>";
}

/// An arc that ends at a baffle is continued with silence.
void add_clf_arc(ClfContent& clf, std::vector<std::string> levels_db, const std::string& where) {
  constexpr int silence_db = -200;
  if (ends_at_baffle(clf, levels_db)) {
    const bool are_attenuations = clf.value_of("<sign>") == "<reversed>";
    levels_db.resize(clf.resolution.angles(), std::to_string(are_attenuations ? -silence_db : silence_db));
  }
  clf.grid.add_arc(levels_db, clf.resolution, where);
}

/// Rows under other tags, such as a cabinet's corners, are passed over. One that has the form of an arc has
/// lost its <BAND> tag, and the balloon would lack that band.
bool has_form_of_clf_arc(const ClfContent& clf, const std::vector<std::string>& row) {
  const auto is_number = [](const std::string& word) { return parse_number(word).has_value(); };
  const bool has_length_of_arc = std::ssize(row) == clf.resolution.angles() || ends_at_baffle(clf, row);
  return has_length_of_arc && std::ranges::all_of(row, is_number);
}

ClfContent scan_clf(std::string_view text, const std::string& file) {
  ClfContent clf{.resolution = find_clf_resolution(text, file)};
  bool is_in_band = false;
  for (std::size_t line = 1; !text.empty(); ++line) {
    std::vector<std::string> words = words_of_clf_line(take_line(text));
    if (words.empty()) continue;
    if (words[0].starts_with('<')) {
      is_in_band = words[0] == "<band>";
      add_clf_tag_line(clf, words, place(file, line));
    } else if (is_in_band) {
      add_clf_arc(clf, std::move(words), place(file, line));
    } else if (has_form_of_clf_arc(clf, words)) {
      throw InputError(place(file, line) +
                       ": this row of levels is in no band; check the <BAND> tag above it");
    }
  }
  return clf;
}

/// Returns the index of a tag's value among the choices. A file without the tag means the first of them.
std::size_t read_clf_choice(const ClfContent& clf, const std::string& tag,
                            const std::vector<std::string>& choices, const std::string& file) {
  if (!clf.tags.contains(tag)) return 0;
  const std::string value = clf.value_of(tag);
  const auto found = std::find(choices.begin(), choices.end(), value);
  if (found == choices.end())
    throw InputError(
        fmt::format("{}: {} is {}, which is not one of {}", file, tag, quote(value), join(choices)));
  return found - choices.begin();
}

/// Whether a tag says <reversed>, where its only other value is `usual`.
bool is_clf_tag_reversed(const ClfContent& clf, const std::string& tag, const std::string& usual,
                         const std::string& file) {
  return read_clf_choice(clf, tag, {usual, "<reversed>"}, file) != 0;
}

/// Says which arcs a file lists. The sides are the loudspeaker's own.
enum class ClfSymmetry {
  none,        ///< All arcs are listed, from the top over the left side.
  horizontal,  ///< Left and right are alike. The arcs run from the top to the bottom.
  vertical,    ///< Top and bottom are alike. The arcs run from the right side to the left.
  full,        ///< All quadrants are alike. The arcs run from the top to one side.
  rotational,  ///< One arc stands for all.
  polar,       ///< Only the top, the left, the bottom and the right arc were measured.
};

ClfSymmetry read_clf_symmetry(const ClfContent& clf, const std::string& file) {
  const std::vector<std::string> in_order_of_enum{"<none>", "<horizontal>", "<vertical>",
                                                  "<full>", "<rotational>", "<polar>"};
  return static_cast<ClfSymmetry>(read_clf_choice(clf, "<balloon-symmetry>", in_order_of_enum, file));
}

/// Which of a band's rows holds each arc of a full turn.
struct ClfArcOrder {
  ClfSymmetry symmetry;
  bool is_reversed;  ///< The file turns from the top towards the right side.
  int rotations;     ///< The number of arcs in a full turn.

  /// Returns the row of the arc that lies `rotation` steps from the top, towards the left. Where a symmetry
  /// mirrors arcs onto each other, that is the arc's distance from the one that is listed first.
  [[nodiscard]] int row_of(int rotation) const {
    constexpr int top = 0;
    const int bottom = rotations / 2;
    const int right = 3 * rotations / 4;
    const int turned = is_reversed && rotation != top ? rotations - rotation : rotation;
    const auto steps_from = [&](int start) {
      const int one_way = std::abs(turned - start);
      return std::min(one_way, rotations - one_way);
    };
    switch (symmetry) {
      case ClfSymmetry::horizontal:
        return steps_from(top);
      case ClfSymmetry::vertical:
        return steps_from(right);
      case ClfSymmetry::full:
        return std::min(steps_from(top), steps_from(bottom));
      case ClfSymmetry::rotational:
        return 0;
      case ClfSymmetry::none:
      case ClfSymmetry::polar:
        break;
    }
    return turned;
  }

  [[nodiscard]] std::vector<int> row_of_each_rotation() const {
    std::vector<int> rows(rotations);
    for (int rotation = 0; rotation < rotations; ++rotation) rows[rotation] = row_of(rotation);
    return rows;
  }

  /// The number of rows that each band must have.
  [[nodiscard]] int row_count() const { return std::ranges::max(row_of_each_rotation()) + 1; }
};

ClfArcOrder read_clf_arc_order(const ClfContent& clf, const std::string& file) {
  constexpr int polar_arcs = 4;
  const ClfSymmetry symmetry = read_clf_symmetry(clf, file);
  return {.symmetry = symmetry,
          .is_reversed = is_clf_tag_reversed(clf, "<balloon-arc-order>", "<default>", file),
          .rotations = symmetry == ClfSymmetry::polar ? polar_arcs : clf.resolution.rotations()};
}

void turn_attenuations_into_levels(LevelGrid& grid) {
  for (GridBand& band : grid.bands) {
    for (GridArc& arc : band.arcs) {
      for (double& value_db : arc) value_db = -value_db;
    }
  }
}

/// Throws for a file that has lost whole bands, or the last digits of its last row.
void require_clf_end(const ClfContent& clf, std::string_view text, const std::string& file) {
  // This allows for rounded frequencies, but not for a missing third of an octave.
  constexpr double least_share_of_stated_hz = 0.9;
  const GridBand& last = clf.grid.bands.back();
  const std::optional<double> stated_hz = parse_number(clf.value_of("<maxband>"));
  if (stated_hz && last.hz < least_share_of_stated_hz * *stated_hz)
    throw InputError(
        fmt::format("{}: the bands end at {:g} Hz, but <MAXBAND> is {:g}; the file may be cut short",
                    last.where, last.hz, *stated_hz));
  const char* const closing_tag = clf.tags.contains("<clf1>") ? "<clf1end>" : "<clf2end>";
  if (!text.ends_with('\n') && !clf.tags.contains(closing_tag))
    throw InputError(file + ": it ends within a line, and may be cut short");
}

Balloon balloon_of_clf_grid(const LevelGrid& grid, const ClfArcOrder& order) {
  if (order.symmetry != ClfSymmetry::polar) return grid.balloon(order.row_of_each_rotation());
  const auto arc = [&](int rotation) { return grid.arc_spectra(order.row_of(rotation)); };
  Balloon balloon = balloon_of_arcs({arc(0), arc(1), arc(2), arc(3)});
  balloon.note_range(grid.range_hz());
  return balloon;
}

}  // namespace

Balloon read_clf_text(std::string_view text, const std::string& file) {
  ClfContent clf = scan_clf(text, file);
  const ClfArcOrder order = read_clf_arc_order(clf, file);
  if (is_clf_tag_reversed(clf, "<sign>", "<actual>", file)) turn_attenuations_into_levels(clf.grid);
  clf.grid.require_whole(order.row_count(), file);
  require_clf_end(clf, text, file);

  Balloon balloon = balloon_of_clf_grid(clf.grid, order);
  const bool sides_can_differ =
      order.symmetry != ClfSymmetry::rotational && order.symmetry != ClfSymmetry::full;
  if (sides_can_differ) balloon.assumptions.emplace_back(clf_rotation_assumption);
  add_clf_rating(clf.tags, clf.grid, balloon);
  return balloon;
}

}  // namespace dsfs::detail
