#include "libdsfs/formats/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "libdsfs/io/text.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

bool is_header(const Cells& cells) {
  std::set<Column> found;
  std::size_t known = 0;
  for (const auto& cell : cells) {
    const Column column = parse_heading(cell).column;
    found.insert(column);
    known += column != Column::unknown ? 1 : 0;
    if (parse_number(cell)) return false;
  }
  // A title such as "Azimuth of each loudspeaker" has a known word too, but more unknown ones.
  const bool has_position =
      (found.contains(Column::x) && found.contains(Column::y)) || found.contains(Column::azimuth);
  return has_position && (known >= 3 || 2 * known >= cells.size() || found.contains(Column::x) ||
                          found.contains(Column::elevation) || found.contains(Column::distance));
}

std::string_view cell_at(const TableRow& row, std::size_t index) {
  return index < row.cells.size() ? std::string_view(row.cells[index]) : std::string_view();
}

bool counts_rows(const Table& table, std::size_t index) {
  std::set<double> seen;
  return std::all_of(table.rows.begin(), table.rows.end(), [&](const TableRow& row) {
    const auto value = parse_number(cell_at(row, index));
    return value && *value >= 0 && *value == std::floor(*value) && seen.insert(*value).second;
  });
}

/// 1, 2, 3 and so on, or the same from 0, in enough rows to be no accident.
bool counts_up(const Table& table) {
  const double start = parse_number(cell_at(table.rows.front(), 0)).value_or(-1);
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    if (parse_number(cell_at(table.rows[i], 0)) != start + static_cast<double>(i)) return false;
  }
  return (start == 0 || start == 1) && table.rows.size() >= 3;
}

Range column_range(const Table& table, std::size_t index) {
  Range range{HUGE_VAL, -HUGE_VAL};
  for (const TableRow& row : table.rows) {
    if (const auto quantity = parse_quantity(cell_at(row, index))) {
      range = {std::min(range.low, quantity->value), std::max(range.high, quantity->value)};
    }
  }
  return range;
}

/// Headings for bare columns. Angles show by their size: few rooms are 25 m deep and much less wide.
Cells guess_header(const Table& table, const std::string& file, Warnings& warnings) {
  const Cells& first = table.rows.front().cells;
  const bool named = !parse_quantity(first[0]);
  const bool labelled =
      named || (first.size() == 4 && counts_rows(table, 0)) || (first.size() == 3 && counts_up(table));
  const std::size_t offset = labelled ? 1 : 0;
  const std::size_t count = first.size() - offset;
  if (count < 2 || count > 3) {
    throw NoTable(
        fmt::format("{}: cannot tell what its {} columns are; add a header such as x,y,z or "
                    "azimuth,elevation,distance",
                    place(file, table.rows.front().line), first.size()));
  }
  const auto largest = [&](std::size_t i) {
    const Range range = column_range(table, offset + i);
    return std::max(-range.low, range.high);
  };
  const bool angles =
      largest(0) > 25 && largest(0) <= 360 && largest(1) <= 90 &&
      (count == 2 || (column_range(table, offset + 2).low > 0 && largest(0) > 2 * largest(2)));
  Cells header = angles ? Cells{"azimuth", "elevation", "distance"} : Cells{"x", "y", "z"};
  header.resize(count);
  if (labelled) header.insert(header.begin(), named ? "name" : "channel");
  warnings.push_back({code_of(WarningCode::columns_guessed),
                      fmt::format("{} has no header; its columns were read as {} ({}). Add a "
                                  "header if that is wrong",
                                  file, join(header), angles ? "degrees, metres" : "metres")});
  return header;
}

}  // namespace

Table read_points_table(std::string_view text, const std::string& file, std::size_t most_rows,
                        Warnings& warnings) {
  Table table = read_table(text, file, most_rows, is_header);
  if (!table.commented_rows.empty()) {
    warnings.push_back({code_of(WarningCode::rows_ignored),
                        fmt::format("{}: line {} starts with '#' and was taken as a comment", file,
                                    list_numbers(table.commented_rows))});
  }
  if (table.rows.empty()) throw InputError(file + ": there are no loudspeakers or points below the header");
  return table;
}

Sheet::Sheet(Table table, std::string file, Warnings& warnings)
    : table_(std::move(table)), file_(std::move(file)) {
  header_ = table_.header ? table_.header->cells : guess_header(table_, file_, warnings);
  take_row_of_units();
  for (std::size_t i = 0; i < header_.size(); ++i) add_column(i, warnings);
  for (const TableRow& row : table_.rows) note_decimal_marks(row);
}

std::string_view Sheet::text(const TableRow& row, Column column) const {
  return has(column) ? cell_at(row, columns_.at(column).index) : std::string_view();
}

double Sheet::number(const TableRow& row, Column column, Range range, double absent) const {
  if (!has(column)) return absent;
  return number_in(text(row, column), row, column, range);
}

std::vector<double> Sheet::numbers(const TableRow& row, Column column, Range range) const {
  const std::vector<std::string> words = split_words(text(row, column));
  // "1,2" could be two numbers, unless the rest of the cell or of the table shows decimal commas.
  const bool has_decimal_commas = words.size() > 1 || sure_marks_.contains(',');
  std::vector<double> values;
  for (const std::string& word : words) {
    const auto commas = std::count(word.begin(), word.end(), ',');
    if (commas > (has_decimal_commas ? 1 : 0) || word.ends_with(','))
      throw InputError(fmt::format("{}: {} has commas; part its numbers by spaces, as in 1 2.5 4",
                                   where(row, column), quote(text(row, column))));
    values.push_back(number_in(word, row, column, range));
  }
  return values;
}

double Sheet::number_in(std::string_view cell, const TableRow& row, Column column, Range range) const {
  const auto fail = [&](const std::string& cause) { return InputError(where(row, column) + ": " + cause); };
  if (cell.empty()) throw fail("the cell is empty");
  const auto quantity = parse_quantity(cell);
  if (!quantity) throw fail(quote(cell) + " is not a finite number");
  const std::string& unit = quantity->unit.empty() ? columns_.at(column).heading.unit : quantity->unit;
  const auto value = to_base_unit(quantity->value, unit, column);
  if (!value)
    throw fail(fmt::format("{} has the unit {}, which does not fit here", quote(cell), quote(unit)));
  if (is_ambiguous(*quantity, unit)) {
    throw fail(quote(cell) +
               " could have a decimal mark or a thousands separator; write it without the separator, "
               "or with another number of decimals");
  }
  if (column == Column::gain && unit.empty() && *value < 0)
    throw fail(quote(cell) + " is no linear gain. If these are decibels, call the column gain_db");
  if (!(*value >= range.low && *value <= range.high)) {
    throw fail(
        fmt::format("{} is out of range; it must be from {} to {}", quote(cell), range.low, range.high));
  }
  return *value;
}

std::string Sheet::where(const TableRow& row, Column column) const {
  return fmt::format("{}, column {}", place(file_, row.line), quote(header_[columns_.at(column).index]));
}

void Sheet::check_width(const TableRow& row) const {
  if (row.cells.size() <= header_.size()) return;
  throw InputError(
      fmt::format("{}: {} has {} cells, but the table has {} columns; with decimal commas, separate "
                  "the cells by semicolons",
                  place(file_, row.line), quote(join(row.cells, ",")), row.cells.size(), header_.size()));
}

void Sheet::take_row_of_units() {
  const auto is_unit_cell = [](const std::string& cell) {
    return is_unit(parse_heading("x " + cell).unit) || cell.empty() || cell == "-";
  };
  const Cells& cells = table_.rows.front().cells;
  if (table_.rows.size() < 2 || !std::all_of(cells.begin(), cells.end(), is_unit_cell)) return;
  for (std::size_t i = 0; i < std::min(cells.size(), header_.size()); ++i) header_[i] += " " + cells[i];
  table_.rows.erase(table_.rows.begin());
}

void Sheet::add_column(std::size_t index, Warnings& warnings) {
  const Heading heading = parse_heading(header_[index]);
  Column column = heading.column;
  if (column == Column::label) {
    const Column meaning = counts_rows(table_, index) ? Column::channel : Column::name;
    const auto says_so = [&](const std::string& cell) { return parse_heading(cell).column == meaning; };
    if (has(meaning) || std::any_of(header_.begin(), header_.end(), says_so)) return;
    column = meaning;
  }
  if (column == Column::unknown) {
    if (header_[index].empty()) return;
    warnings.push_back({code_of(WarningCode::column_ignored),
                        fmt::format("{}: the column {} is not one that dsfs knows, and was "
                                    "ignored",
                                    file_, quote(header_[index]))});
  } else if (!columns_.emplace(column, Source{index, heading}).second) {
    throw InputError(fmt::format("{}: the columns {} and {} give the same quantity; keep one", file_,
                                 quote(header_[columns_.at(column).index]), quote(header_[index])));
  }
}

void Sheet::note_decimal_marks(const TableRow& row) {
  for (const auto& [column, source] : columns_) {
    if (column == Column::name || column == Column::feed || column == Column::directivity ||
        column == Column::splay)
      continue;
    const auto quantity = parse_quantity(cell_at(row, source.index));
    if (quantity && quantity->mark != 0 && !quantity->mark_could_group_thousands)
      sure_marks_.insert(quantity->mark);
  }
}

bool Sheet::is_ambiguous(const NumberCell& quantity, const std::string& unit) const {
  if (!quantity.mark_could_group_thousands || sure_marks_.contains(quantity.mark)) return false;
  const bool small_unit = !unit.empty() && to_base_unit(1, unit, Column::x).value_or(1) < 0.02;
  return small_unit || !sure_marks_.empty();
}

}  // namespace dsfs::detail
