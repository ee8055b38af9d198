#include <fmt/format.h>

#include <algorithm>

#include "libdsfs/formats/columns.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/table.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/playback/mixing.hpp"

namespace dsfs::detail {
namespace {

/// Semicolons and tabs leave commas to be decimal marks.
Cells cells_of(std::string_view line, char separator) {
  Cells cells = separator == ' ' ? split_words(line) : split(line, separator);
  for (std::string& cell : cells) cell = trim(replace_all(cell, "\"", ""));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

std::optional<double> number_in(const std::string& cell) { return parse_number(replace_all(cell, ",", ".")); }

char separator_of(std::string_view line) {
  for (const char separator : {';', '\t', '|'}) {
    if (line.find(separator) != line.npos) return separator;
  }
  const bool spaced_decimal_commas =
      line.find(' ') != line.npos && line.find(", ") == line.npos && line.find('.') == line.npos;
  return line.find(',') != line.npos && !spaced_decimal_commas ? ',' : ' ';
}

/// Whether the first column names or numbers the loudspeakers. One word among numbers is a bad cell instead.
bool starts_with_labels(const Cells& headings, const std::vector<TableRow>& rows) {
  if (rows.empty()) return false;
  if (headings.size() == rows[0].cells.size() && headings.size() > 1) {
    const Column column = parse_heading(headings[0]).column;
    if (headings[0].empty() || column == Column::channel || column == Column::label || column == Column::name)
      return true;
  }
  return std::none_of(rows.begin(), rows.end(),
                      [](const TableRow& row) { return row.cells[0].empty() || number_in(row.cells[0]); });
}

}  // namespace

// Lines that are mostly words, before the first row, are titles or headings.
Rows parse_matrix(std::string_view bytes, const std::string& file, std::size_t loudspeakers,
                  Warnings& warnings) {
  const std::string decoded = decode_text(bytes, file, warnings);
  std::string_view text = decoded;
  Cells headings;
  std::vector<TableRow> table;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = take_line(text);
    if (trim(line).starts_with("# ") || trim(line).starts_with("//") || trim(line).starts_with('%') ||
        trim(line) == "#")
      continue;
    const Cells cells = cells_of(line, separator_of(trim(line)));
    if (cells.empty()) continue;
    if (table.empty() && 2 * std::count_if(cells.begin(), cells.end(), number_in) < std::ssize(cells)) {
      headings = cells;
      continue;
    }
    if (cells.size() > limits::table_columns || table.size() > limits::coherent_loudspeakers)
      throw InputError(fmt::format("{}: over the limit of {} rows or columns", place(file, number),
                                   limits::table_columns));
    table.push_back({number, cells});
  }
  const std::size_t labels = starts_with_labels(headings, table) ? 1 : 0;
  Rows rows;
  for (const auto& [number, cells] : table) {
    auto& row = rows.emplace_back();
    for (std::size_t k = labels; k < cells.size(); ++k) {
      const std::string where = fmt::format("{}, column {}", place(file, number), k + 1);
      row.push_back(read_number(number_in(cells[k]) ? replace_all(cells[k], ",", ".") : cells[k], where,
                                {-limits::gain, limits::gain}));
    }
    if (row.size() != rows.front().size())
      throw InputError(fmt::format("{}: this row has {} values, but the first has {}", place(file, number),
                                   row.size(), rows.front().size()));
  }
  if (rows.size() != loudspeakers) {
    throw InputError(fmt::format(
        "{}: the matrix has {} rows, but needs one for each of the {} loudspeakers, without the subwoofers",
        file, rows.size(), loudspeakers));
  }
  return rows;
}

}  // namespace dsfs::detail
