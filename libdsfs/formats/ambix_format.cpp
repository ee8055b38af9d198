// The decoders of Kronlachner's ambix plug-ins: blocks from #NAME to #END, and no positions.
#include <fmt/format.h>

#include <map>

#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/decoder.hpp"

namespace dsfs::detail {
namespace {

struct AmbixFile {
  std::map<std::string, std::string> options{{"/coeff_scale", "sn3d"}, {"/coeff_seq", "acn"}};
  std::vector<std::vector<double>> rows;

  [[nodiscard]] bool is_on(const std::string& option) const {
    return options.contains(option) && options.at(option) != "0";
  }
};

AmbixFile read_blocks(std::string_view text, const std::string& file) {
  AmbixFile found;
  std::string block;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = trim(take_line(text));
    const std::string where = place(file, number);
    if (line.starts_with("#END") || line.starts_with("#GLOBAL") || line.starts_with("#HRTF") ||
        line.starts_with("#DECODERMATRIX")) {
      block = line.substr(0, 4);
      continue;
    }
    if (line.empty() || line.starts_with('#') || line.starts_with("//") ||
        (block != "#GLO" && block != "#DEC"))
      continue;
    const auto words = split_words(replace_all(lower(line), ",", " "));
    if (words.size() > limits::table_columns ||
        found.rows.size() + found.options.size() > limits::loudspeakers)
      throw InputError(where + ": over the limit of rows or columns for a decoder");
    if (block == "#GLO") {
      if (words.size() > 1) found.options[words[0]] = words[1];
      continue;
    }
    auto& row = found.rows.emplace_back();
    for (const std::string& word : words)
      row.push_back(read_number(word, where, {-limits::gain, limits::gain}));
    if (row.empty() || row.size() != found.rows.front().size())
      throw InputError(fmt::format("{}: this row has {} values, but the first has {}", where, row.size(),
                                   found.rows.front().size()));
  }
  if (block == "#DEC" || found.rows.empty())
    throw InputError(file + ": its #DECODERMATRIX is empty or has no #END; the file may be cut short");
  return found;
}

std::size_t acn_of_column(std::size_t column, const std::string& sequence, const std::string& file) {
  const auto n = static_cast<std::size_t>(degree_of(column));
  const std::size_t in_degree = column - n * n;
  if (sequence == "acn") return column;
  if (sequence == "fuma" && column < acn_of_fuma.size()) return acn_of_fuma[column];
  // Daniel's order runs through +n, -n, +(n - 1), ..., 0.
  if (sequence == "sid") return in_degree % 2 == 0 ? n * n + 2 * n - in_degree / 2 : n * n + in_degree / 2;
  throw InputError(
      fmt::format("{}: /coeff_seq {} is none of acn, sid and, up to order 3, fuma", file, quote(sequence)));
}

/// -1 where the file's mirrors and its phase convention together reverse this harmonic.
double sign_of(std::size_t acn, const AmbixFile& found) {
  const int n = degree_of(acn);
  const int m = static_cast<int>(acn) - n * n - n;
  int reversals = 0;
  for (const auto& [option, reverses] : {std::pair{"/flip", m < 0},
                                         {"/flop", (m < 0) == (m % 2 == 0)},
                                         {"/flap", (n + m) % 2 != 0},
                                         {"/invert_condon_shortley", m % 2 != 0}})
    reversals += reverses && found.is_on(option) ? 1 : 0;
  return reversals % 2 == 0 ? 1 : -1;
}

}  // namespace

Decoder read_ambix_decoder(std::string_view text, const std::string& file) {
  const AmbixFile found = read_blocks(text, file);
  const std::size_t columns = found.rows.front().size();
  const std::size_t degrees = degree_of(columns - 1) + 1;
  const std::string& sequence = found.options.at("/coeff_seq");
  if (columns != degrees * degrees && !(columns == 3 && sequence != "acn"))
    throw InputError(
        fmt::format("{}: its rows have {} values, which is no whole order; dsfs does not read mixed orders",
                    file, columns));

  Decoder decoder;
  for (const std::vector<double>& stored : found.rows) {
    auto& row = decoder.rows.emplace_back(degrees * degrees);
    decoder.channels.push_back(static_cast<int>(decoder.rows.size()));
    for (std::size_t column = 0; column < columns; ++column) {
      const std::size_t acn = acn_of_column(column, sequence, file);
      row[acn] = stored[column] * sign_of(acn, found) *
                 relative_to_n3d(found.options.at("/coeff_scale"), acn, file + ", /coeff_scale");
    }
  }
  return decoder;
}

}  // namespace dsfs::detail
