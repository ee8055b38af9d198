#include "libdsfs/io/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"

namespace dsfs::detail {
namespace {

constexpr std::string_view digits = "0123456789";
// In the order of trial. Commas come last, since they can be decimal marks; a space means any run of blanks.
constexpr std::string_view separators = ";\t| ,";
constexpr std::size_t most_title_lines = 1000;

struct Record {
  Cells cells;
  std::size_t length = 0;  // Of its text, with the line end.
  bool quote_left_open = false;
};

/// In space-separated text, "X [m]" and "30 °" are one cell each.
bool belongs_to_previous_word(const std::string& word) {
  return word.starts_with('[') || word.starts_with('(') || word == "°" || word == "m" || word == "cm" ||
         word == "mm" || word == "deg" || word == "dB";
}

/// The record at the start of `text`. Quoted cells may hold separators, doubled quotes and line ends.
Record read_record(std::string_view text, char separator) {
  Record record;
  std::string cell;
  const auto finish_cell = [&] {
    const std::string content(trim(cell));
    cell.clear();
    if (separator == ' ' && !record.cells.empty() && belongs_to_previous_word(content)) {
      record.cells.back().append(" ").append(content);
    } else if (record.cells.size() > limits::table_columns) {
      if (!content.empty()) record.cells.back() = content;  // Marks the row as too wide, without storing it.
    } else if (!content.empty() || separator != ' ') {
      record.cells.push_back(content);
    }
  };
  bool& quoted = record.quote_left_open;
  std::size_t i = 0;
  for (; i < text.size() && (quoted || text[i] != '\n'); ++i) {
    const char c = text[i];
    if (quoted && c == '"' && text.substr(i + 1).starts_with('"')) {
      cell += text[i++];
    } else if (c == '"' && (quoted || (cell.size() < 64 && trim(cell).empty()))) {
      quoted = !quoted;
    } else if (!quoted && (c == separator || (separator == ' ' && c == '\t'))) {
      finish_cell();
    } else if (!quoted && text.substr(i).starts_with(" # ")) {
      i = std::min(text.find('\n', i), text.size()) - 1;
    } else {
      cell += c;
    }
  }
  finish_cell();
  while (!record.cells.empty() && record.cells.back().empty()) record.cells.pop_back();
  record.length = std::min(i + 1, text.size());
  return record;
}

std::string_view heading_line(std::string_view text) { return text.substr(0, text.find('\n')); }

/// What a spreadsheet writes for a broken formula is a bad cell, not a comment.
bool starts_with_error_cell(std::string_view line) {
  constexpr std::array errors{"#DIV/0!", "#N/A",    "#NAME?", "#NULL!", "#NUM!",
                              "#REF!",   "#VALUE!", "#WERT!", "#NV",    "#BEZUG!"};
  return std::any_of(errors.begin(), errors.end(),
                     [&](const char* error) { return line.starts_with(error); });
}

std::size_t comment_mark_length(std::string_view line) {
  if (starts_with_error_cell(line)) return 0;
  return line.starts_with("//") ? 2 : line.starts_with('#') || line.starts_with('%') ? 1 : 0;
}

/// Two or more numbers, and besides them at most a name.
bool holds_numbers(const Cells& cells) {
  const auto numbers =
      std::count_if(cells.begin(), cells.end(), [](const auto& c) { return parse_quantity(c); });
  const auto empty = std::count(cells.begin(), cells.end(), "");
  return numbers >= 2 && numbers + empty + 1 >= std::ssize(cells);
}

/// The first separator whose cells `accept` takes, or 0.
char best_separator(std::string_view line, const std::function<bool(const Cells&)>& accept) {
  for (const char separator : separators) {
    const bool comma_list = line.find(", ") != std::string_view::npos;
    if (line.find(separator) == std::string_view::npos || (separator == ' ' && comma_list)) continue;
    if (accept(read_record(line, separator).cells)) return separator;
  }
  return accept(read_record(line, ',').cells) ? ',' : '\0';
}

struct Start {
  std::size_t offset = 0;
  char separator = 0;
  bool at_header = false;
};

std::optional<Start> find_start(std::string_view text, const std::function<bool(const Cells&)>& is_header) {
  std::optional<Start> numbers;
  std::optional<Start> commented_header;
  std::size_t offset = 0;
  for (std::size_t n = 0; n < most_title_lines && offset < text.size(); ++n) {
    const std::string_view line = heading_line(text.substr(offset, 1 << 16));
    const std::size_t mark = comment_mark_length(line);
    // A header's own first column can be called "#".
    const bool names_column =
        mark == 1 && line.size() > 1 && std::string_view(";,\t").find(line[1]) != line.npos;
    const std::size_t skipped = names_column ? 0 : mark;
    if (const char separator = best_separator(line.substr(skipped), is_header)) {
      if (skipped == 0) return Start{offset, separator, true};
      if (!numbers) commented_header = Start{offset + skipped, separator, true};
    } else if (const char between = mark == 0 && !numbers ? best_separator(line, holds_numbers) : '\0') {
      numbers = Start{offset, between, false};
    }
    offset += line.size() + 1;
  }
  return commented_header ? commented_header : numbers;
}

/// Without a header that we know, a row of words right above the numbers is a header that we do not know.
void refuse_unknown_header(std::string_view text, const Start& start, const std::string& file) {
  const std::string_view above = trim(text.substr(0, start.offset));
  const std::string_view line = above.substr(above.rfind('\n') + 1);
  const std::size_t width = read_record(text.substr(start.offset), start.separator).cells.size();
  if (comment_mark_length(line) == 0 && read_record(line, start.separator).cells.size() == width) {
    throw NoTable(fmt::format(
        "{}: {} is neither a row of numbers nor a header with x,y,z or azimuth,elevation,distance",
        place(file, line_at(text, line.data() - text.data())), quote(line)));
  }
}

/// Whether the digits are in threes after the first group, as in "1 234 567".
bool is_grouped(std::string_view integer, char mark) {
  const auto groups = split(integer.substr(std::min(integer.find_first_of(digits), integer.size())), mark);
  const auto is_three_digits = [](const auto& g) {
    return g.size() == 3 && g.find_first_not_of(digits) == g.npos;
  };
  return groups.size() > 1 && groups[0].size() <= 3 && !groups[0].starts_with('0') && !groups[0].empty() &&
         std::all_of(groups.begin() + 1, groups.end(), is_three_digits);
}

bool starts_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of("' ");
  return first != text.npos && std::string_view("=+-@").find(text[first]) != text.npos;
}

}  // namespace

Table read_table(std::string_view text, const std::string& file, std::size_t most_rows,
                 const std::function<bool(const Cells&)>& is_header) {
  const auto start = find_start(text, is_header);
  if (!start) {
    if (trim(text).empty()) throw InputError(file + ": the file is empty");
    throw NoTable(
        fmt::format("{}: found no header with x,y,z or azimuth,elevation,distance, and no rows of "
                    "numbers; it starts with {}",
                    file, quote(heading_line(trim(text)))));
  }
  if (!start->at_header) refuse_unknown_header(text, *start, file);

  Table table;
  char separator = start->separator;
  std::size_t line = line_at(text, start->offset);
  for (text.remove_prefix(start->offset); !text.empty();) {
    const bool at_header = start->at_header && !table.header;
    const std::string_view content = trim(heading_line(text));
    Record record{{}, std::min(heading_line(text).size() + 1, text.size())};
    if (!at_header && content.starts_with('#') && !starts_with_error_cell(content) &&
        holds_numbers(read_record(content, separator).cells)) {
      if (table.commented_rows.size() < most_rows) table.commented_rows.push_back(static_cast<int>(line));
    } else if (at_header || (!content.empty() && comment_mark_length(content) == 0)) {
      // A header in a comment is often spaced differently from its rows.
      if (!at_header && table.rows.empty() && content.find(separator) == content.npos && separator != ' ') {
        if (const char other = best_separator(content, holds_numbers); other == ' ') separator = other;
      }
      record = read_record(text, separator);
    }
    if (record.quote_left_open) throw InputError(place(file, line) + ": a quotation mark is never closed");
    if (record.cells.size() > limits::table_columns) {
      throw InputError(
          fmt::format("{}: over the limit of {} columns", place(file, line), limits::table_columns));
    }
    if (at_header) {
      table.header = TableRow{line, record.cells};
    } else if (!record.cells.empty() && !(table.header && record.cells == table.header->cells)) {
      table.rows.push_back({line, record.cells});
    }
    if (table.rows.size() > most_rows)
      throw InputError(fmt::format("{}: over the limit of {} rows", file, most_rows));
    line += line_at(text, record.length) - 1;
    text.remove_prefix(record.length);
  }
  return table;
}

std::optional<NumberCell> parse_quantity(std::string_view cell) {
  const std::size_t last_digit = cell.find_last_of(digits);
  if (last_digit == cell.npos || cell.size() > 100) return std::nullopt;
  NumberCell quantity;
  std::string_view unit = cell.substr(last_digit + 1);
  if (unit.starts_with('.')) unit.remove_prefix(1);
  quantity.unit = lower(trim(unit));
  if (quantity.unit.find_first_of(",;.\t |") != std::string::npos) return std::nullopt;

  std::string number(cell.substr(0, last_digit + 1));
  const std::size_t mark = number.find_last_of(".,");
  std::string integer = number.substr(0, mark);
  for (const char group : std::string_view(" '.,")) {
    const bool same_as_mark = mark != number.npos && group == number[mark];
    if (!same_as_mark && is_grouped(integer, group))
      integer = replace_all(integer, std::string(1, group), "");
  }
  if (mark != number.npos) {
    quantity.mark = number[mark];
    quantity.mark_could_group_thousands = is_grouped(number, quantity.mark);
    integer.append(".").append(number, mark + 1);
  }
  const auto value = parse_number(integer);
  if (!value) return std::nullopt;
  quantity.value = *value;
  return quantity;
}

std::string text_to_cell(std::string_view text) {
  std::string cell = printable(text);
  if (starts_like_formula(cell)) cell.insert(cell.begin(), '\'');
  if (cell.find_first_of(",;\"#%|") == std::string::npos && !cell.starts_with("//")) return cell;
  return fmt::format("\"{}\"", replace_all(cell, "\"", "\"\""));
}

std::string cell_to_text(std::string_view cell) {
  return std::string(cell.substr(cell.starts_with('\'') && starts_like_formula(cell) ? 1 : 0));
}

}  // namespace dsfs::detail
