#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "dsfs/error.hpp"

namespace dsfs::detail {

using Cells = std::vector<std::string>;

/// The text holds no table that we can recognise, and may be another kind of file.
class NoTable : public InputError {
 public:
  using InputError::InputError;
};

struct TableRow {
  std::size_t line = 0;
  Cells cells;  ///< Trimmed and unquoted, without empty cells at the end.
};

struct Table {
  std::optional<TableRow> header;
  std::vector<TableRow> rows;
  /// Lines such as "#3,1,2,0": a row that was commented out, or one whose name starts with "#".
  std::vector<int> commented_rows;
};

/// Finds the table in text as people and spreadsheets save it: with any usual separator, and with titles,
/// comments and empty rows. It starts at the first row that `is_header` accepts, or else that holds numbers.
Table read_table(std::string_view text, const std::string& file, std::size_t most_rows,
                 const std::function<bool(const Cells&)>& is_header);

/// A cell such as "-1,5 m", "30°" or "1 250.5".
struct NumberCell {
  double value = 0;
  std::string unit;  ///< In lower case; may be empty.
  char mark = 0;     ///< The decimal mark that was taken, if any.
  bool mark_could_group_thousands = false;
};

std::optional<NumberCell> parse_quantity(std::string_view cell);

/// Quoted where needed. An apostrophe stands before whatever a spreadsheet would run as a formula.
std::string text_to_cell(std::string_view text);
/// Takes that apostrophe off again.
std::string cell_to_text(std::string_view cell);

}  // namespace dsfs::detail
