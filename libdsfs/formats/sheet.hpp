#pragma once

#include <map>
#include <set>

#include "dsfs/error.hpp"
#include "libdsfs/formats/columns.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/table.hpp"

namespace dsfs::detail {

/// The table of positions in a text, with at least one row.
Table read_points_table(std::string_view text, const std::string& file, std::size_t most_rows,
                        Warnings& warnings);

/// A table whose columns have been identified.
class Sheet {
 public:
  Sheet(Table table, std::string file, Warnings& warnings);

  [[nodiscard]] const std::vector<TableRow>& rows() const { return table_.rows; }
  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] bool has(Column column) const { return columns_.contains(column); }

  [[nodiscard]] Heading heading(Column column) const {
    return has(column) ? columns_.at(column).heading : Heading{};
  }
  [[nodiscard]] std::string_view text(const TableRow& row, Column column) const;

  /// In metres, degrees or linear gain. `absent` stands in for a column that the file does not have.
  [[nodiscard]] double number(const TableRow& row, Column column, Range range, double absent = 0) const;
  /// The same for a cell whose numbers are parted by spaces.
  [[nodiscard]] std::vector<double> numbers(const TableRow& row, Column column, Range range) const;

  [[nodiscard]] std::string where(const TableRow& row, Column column) const;
  void check_width(const TableRow& row) const;

 private:
  struct Source {
    std::size_t index;
    Heading heading;
  };

  /// `cell` is the row's cell in this column, or a part of it.
  [[nodiscard]] double number_in(std::string_view cell, const TableRow& row, Column column,
                                 Range range) const;
  void take_row_of_units();
  void add_column(std::size_t index, Warnings& warnings);
  void note_decimal_marks(const TableRow& row);

  /// "1,500" is in doubt as millimetres or centimetres, or among numbers with the other decimal mark.
  [[nodiscard]] bool is_ambiguous(const NumberCell& quantity, const std::string& unit) const;

  Table table_;
  std::string file_;
  Cells header_;
  std::map<Column, Source> columns_;
  std::set<char> sure_marks_;
};

}  // namespace dsfs::detail
