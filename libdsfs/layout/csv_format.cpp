#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/table.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/bs2051.hpp"
#include "libdsfs/layout/columns.hpp"
#include "libdsfs/layout/formats.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"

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
  const bool labelled = named || (first.size() == 4 && counts_rows(table, 0));
  const std::size_t offset = labelled ? 1 : 0;
  const std::size_t count = first.size() - offset;
  if (count < 2 || count > 3) {
    throw InputError(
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
  warnings.push_back(
      {"columns_guessed", fmt::format("{} has no header; its columns were read as {} ({}). Add a "
                                      "header if that is wrong",
                                      file, join(header), angles ? "degrees, metres" : "metres")});
  return header;
}

/// A table whose columns have been identified.
class Sheet {
 public:
  Sheet(Table table, std::string file, Warnings& warnings)
      : table_(std::move(table)), file_(std::move(file)) {
    header_ = table_.header ? table_.header->cells : guess_header(table_, file_, warnings);
    take_row_of_units();
    for (std::size_t i = 0; i < header_.size(); ++i) add_column(i, warnings);
    for (const TableRow& row : table_.rows) note_decimal_marks(row);
  }

  [[nodiscard]] const std::vector<TableRow>& rows() const { return table_.rows; }
  [[nodiscard]] bool has(Column column) const { return columns_.contains(column); }

  [[nodiscard]] std::string_view text(const TableRow& row, Column column) const {
    return has(column) ? cell_at(row, columns_.at(column).index) : std::string_view();
  }

  /// In metres, degrees or linear gain. `absent` stands in for a column that the file does not have.
  [[nodiscard]] double number(const TableRow& row, Column column, Range range, double absent = 0) const {
    if (!has(column)) return absent;
    const std::string_view cell = text(row, column);
    const auto fail = [&](const std::string& cause) { return InputError(where(row, column) + ": " + cause); };
    if (cell.empty()) throw fail("the cell is empty");
    const auto quantity = parse_quantity(cell);
    if (!quantity) throw fail(quote(cell) + " is not a finite number");
    const std::string& unit = quantity->unit.empty() ? columns_.at(column).unit : quantity->unit;
    const auto value = to_base_unit(quantity->value, unit, column);
    if (!value)
      throw fail(fmt::format("{} has the unit {}, which does not fit here", quote(cell), quote(unit)));
    if (is_ambiguous(*quantity, unit)) {
      throw fail(quote(cell) +
                 " could have a decimal mark or a thousands separator; write it without the separator, "
                 "or with another number of decimals");
    }
    if (!(*value >= range.low && *value <= range.high)) {
      throw fail(
          fmt::format("{} is out of range; it must be from {} to {}", quote(cell), range.low, range.high));
    }
    return *value;
  }

  [[nodiscard]] std::string where(const TableRow& row, Column column) const {
    return fmt::format("{}, column {}", place(file_, row.line), quote(header_[columns_.at(column).index]));
  }

  void check_width(const TableRow& row) const {
    if (row.cells.size() <= header_.size()) return;
    throw InputError(
        fmt::format("{}: {} has {} cells, but the table has {} columns; with decimal commas, separate "
                    "the cells by semicolons",
                    place(file_, row.line), quote(join(row.cells, ",")), row.cells.size(), header_.size()));
  }

 private:
  struct Source {
    std::size_t index;
    std::string unit;
  };

  void take_row_of_units() {
    const auto is_unit_cell = [](const std::string& cell) {
      return is_unit(parse_heading("x " + cell).unit) || cell.empty() || cell == "-";
    };
    const Cells& cells = table_.rows.front().cells;
    if (table_.rows.size() < 2 || !std::all_of(cells.begin(), cells.end(), is_unit_cell)) return;
    for (std::size_t i = 0; i < std::min(cells.size(), header_.size()); ++i) header_[i] += " " + cells[i];
    table_.rows.erase(table_.rows.begin());
  }

  void add_column(std::size_t index, Warnings& warnings) {
    auto [column, unit] = parse_heading(header_[index]);
    if (column == Column::label) {
      const Column meaning = counts_rows(table_, index) ? Column::channel : Column::name;
      const auto says_so = [&](const std::string& cell) { return parse_heading(cell).column == meaning; };
      if (has(meaning) || std::any_of(header_.begin(), header_.end(), says_so)) return;
      column = meaning;
    }
    if (column == Column::unknown) {
      if (header_[index].empty()) return;
      warnings.push_back(
          {"column_ignored", fmt::format("{}: the column {} is not one that dsfs knows, and was "
                                         "ignored",
                                         file_, quote(header_[index]))});
    } else if (!columns_.emplace(column, Source{index, unit}).second) {
      throw InputError(fmt::format("{}: the columns {} and {} give the same quantity; keep one", file_,
                                   quote(header_[columns_.at(column).index]), quote(header_[index])));
    }
  }

  void note_decimal_marks(const TableRow& row) {
    for (const auto& [column, source] : columns_) {
      const auto quantity =
          column == Column::name ? std::nullopt : parse_quantity(cell_at(row, source.index));
      if (quantity && quantity->mark != 0 && !quantity->mark_could_group_thousands)
        sure_marks_.insert(quantity->mark);
    }
  }

  /// "1,500" is in doubt as millimetres or centimetres, or among numbers with the other decimal mark.
  [[nodiscard]] bool is_ambiguous(const Quantity& quantity, const std::string& unit) const {
    if (!quantity.mark_could_group_thousands || sure_marks_.contains(quantity.mark)) return false;
    const bool small_unit = !unit.empty() && to_base_unit(1, unit, Column::x).value_or(1) < 0.02;
    return small_unit || !sure_marks_.empty();
  }

  Table table_;
  std::string file_;
  Cells header_;
  std::map<Column, Source> columns_;
  std::set<char> sure_marks_;
};

Vec3 read_position(const Sheet& sheet, const TableRow& row) {
  constexpr Range length{-limits::coordinate_m, limits::coordinate_m};
  const double height = sheet.number(row, Column::z, length);
  if (sheet.has(Column::x) && sheet.has(Column::y)) {
    return {sheet.number(row, Column::x, length), sheet.number(row, Column::y, length), height};
  }
  const double azimuth = sheet.number(row, Column::azimuth, {-720, 720});
  const double distance = sheet.number(row, Column::distance, {limits::least_size_m, length.high}, 1);
  if (sheet.has(Column::zenith_angle)) {
    return distance * unit_vector(azimuth, 90 - sheet.number(row, Column::zenith_angle, {-0.01, 180.01}));
  }
  if (sheet.has(Column::z) && !sheet.has(Column::elevation))
    return distance * unit_vector(azimuth) + Vec3{0, 0, height};
  // Pi / 2 in radians, rounded up, is still the zenith.
  return distance * unit_vector(azimuth, sheet.number(row, Column::elevation, {-90.1, 90.1}));
}

void warn_of_doubtful_columns(const Sheet& sheet, const std::string& file, Warnings& warnings) {
  const bool cartesian = sheet.has(Column::x) && sheet.has(Column::y);
  if (cartesian && sheet.has(Column::azimuth)) {
    warnings.push_back({"column_ignored", file + " has both x,y,z and angles; x,y,z were used"});
  } else if (!cartesian && sheet.has(Column::z) && !sheet.has(Column::elevation)) {
    warnings.push_back(
        {"columns_guessed", file + " has heights but no elevations; its distances were read as horizontal"});
  }
}

}  // namespace

Layout read_csv_layout(std::string_view text, const std::string& file) {
  Layout layout;
  Table table = read_table(text, file, limits::loudspeakers + 1, is_header);
  if (!table.commented_rows.empty()) {
    layout.warnings.push_back(
        {"rows_ignored", fmt::format("{}: line {} starts with '#' and was taken as a comment", file,
                                     list_numbers(table.commented_rows))});
  }
  if (table.rows.empty()) throw InputError(file + ": there are no loudspeakers below the header");
  const Sheet sheet(std::move(table), file, layout.warnings);
  warn_of_doubtful_columns(sheet, file, layout.warnings);

  int row_number = 0;
  for (const TableRow& row : sheet.rows()) {
    sheet.check_width(row);
    Loudspeaker loudspeaker{.channel = ++row_number, .name = cell_to_text(sheet.text(row, Column::name))};
    if (sheet.has(Column::channel)) {
      const double channel = sheet.number(row, Column::channel, {0, limits::channel_number});
      if (channel != std::floor(channel)) {
        throw InputError(fmt::format("{}: {} is not a whole number", sheet.where(row, Column::channel),
                                     quote(sheet.text(row, Column::channel))));
      }
      loudspeaker.channel = static_cast<int>(channel);
    }
    const bool subwoofer = is_subwoofer_label(loudspeaker.name);
    const bool placed = !sheet.text(row, Column::x).empty() || !sheet.text(row, Column::azimuth).empty();
    if (!subwoofer || placed) loudspeaker.position_m = read_position(sheet, row);
    if (!sheet.text(row, Column::gain).empty())
      loudspeaker.gain = sheet.number(row, Column::gain, {0, limits::gain});
    if (!sheet.text(row, Column::beta).empty()) {
      loudspeaker.beta = sheet.number(row, Column::beta, {-limits::beta, limits::beta});
    }
    (subwoofer ? layout.subwoofers : layout.loudspeakers).push_back(loudspeaker);
  }
  count_channels_from_one(layout, file);
  return layout;
}

std::string write_csv_layout(const Layout& layout) {
  const auto has_beta = [](const Loudspeaker& loudspeaker) { return loudspeaker.beta.has_value(); };
  const bool betas = std::any_of(layout.loudspeakers.begin(), layout.loudspeakers.end(), has_beta);
  std::string text = betas ? "channel,name,x,y,z,gain,beta\n" : "channel,name,x,y,z,gain\n";
  for (const Loudspeaker& loudspeaker : layout.loudspeakers) {
    const Vec3 p = loudspeaker.position_m;
    text +=
        fmt::format("{},{},{},{},{},{:.9g}", loudspeaker.channel, text_to_cell(loudspeaker.name),
                    format_number(p.x, 9), format_number(p.y, 9), format_number(p.z, 9), loudspeaker.gain);
    if (betas) text.append(",").append(loudspeaker.beta ? format_number(*loudspeaker.beta, 9) : "");
    text += '\n';
  }
  return text;
}

}  // namespace dsfs::detail
