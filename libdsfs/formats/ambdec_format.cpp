#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "libdsfs/formats/entries.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/decoder.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

/// A keyword with its values.
struct Line {
  std::vector<std::string> words;
  std::string where;

  [[nodiscard]] const std::string& word(std::size_t i) const {
    if (i >= words.size()) throw InputError(fmt::format("{}: {} lacks a value", where, quote(words[0])));
    return words[i];
  }
  /// AmbDec writes the decimal mark of its locale.
  [[nodiscard]] double number(std::size_t i, const char* what,
                              Range range = {-limits::gain, limits::gain}) const {
    const std::string with_point = replace_all(word(i), ",", ".");
    return read_number(parse_number(with_point) ? with_point : word(i), fmt::format("{}, {}", where, what),
                       range);
  }
};

/// The lines outside the speakers' block: options by their keyword, and the matrices' lines by their block's.
struct Settings {
  std::string file;
  std::map<std::string, std::vector<Line>> lines;

  [[nodiscard]] const Line& option(const std::string& keyword) const {
    if (!lines.contains(keyword)) throw InputError(fmt::format("{}: {} is missing", file, keyword));
    return lines.at(keyword).back();
  }
  [[nodiscard]] bool is_on(const std::string& keyword) const {
    return lines.contains(keyword) && lower(option(keyword).words.back()) == "on";
  }
};

Loudspeaker read_speaker(const Line& line, int channel) {
  if (line.words.size() < 5) throw InputError(line.where + ": write add_spkr ID DISTANCE AZIMUTH ELEVATION");
  if (channel > limits::loudspeakers)
    throw InputError(fmt::format("{}: over the limit of {} loudspeakers", line.where, limits::loudspeakers));
  const double distance_m = line.number(2, "distance", limits::size_m);
  const double azimuth = line.number(3, "azimuth", azimuth_range_deg);
  return {distance_m * unit_vector(azimuth, line.number(4, "elevation", elevation_range_deg)), channel,
          line.words[1]};
}

/// The ACN channel of each column.
std::vector<std::size_t> columns_in_mask(const Line& line) {
  char* end = nullptr;
  const std::uint64_t mask = std::strtoull(line.word(1).c_str(), &end, 16);
  if (*end != 0 || mask == 0)
    throw InputError(fmt::format("{}: {} is not a channel mask", line.where, quote(line.word(1))));
  std::vector<std::size_t> columns;
  for (std::size_t acn = 0; acn < 64; ++acn) {
    if ((mask >> acn & 1) != 0) columns.push_back(acn);
  }
  return columns;
}

/// Versions 1 and 2 state two orders, and have Furse and Malham's columns.
std::vector<std::size_t> columns_of_orders(const Settings& settings) {
  const Line& vertical = settings.option("/dec/ver_order");
  const double horizontal_order = settings.option("/dec/hor_order").number(1, "/dec/hor_order", {1, 3});
  const double vertical_order = vertical.number(1, "/dec/ver_order", {0, horizontal_order});
  if (vertical_order > 1)
    throw InputError(vertical.where +
                     ": dsfs does not know this version's columns above the first vertical order; save it "
                     "again with a newer AmbDec");
  std::vector<std::size_t> columns;
  std::copy_if(acn_of_fuma.begin(), acn_of_fuma.end(), std::back_inserter(columns), [&](std::size_t acn) {
    const std::size_t n = degree_of(acn);
    const bool is_horizontal = acn == n * n || acn == n * n + 2 * n;
    return degree_of(acn) <= (is_horizontal ? horizontal_order : vertical_order);
  });
  return columns;
}

std::vector<std::vector<double>> read_matrix(const Settings& settings, const std::string& block,
                                             double gain) {
  const auto columns = settings.lines.contains("/dec/hor_order")
                           ? columns_of_orders(settings)
                           : columns_in_mask(settings.option("/dec/chan_mask"));
  const Line& scale = settings.option("/dec/coeff_scale");
  std::vector<double> order_gains(degree_of(columns.back()) + 1, 1);
  std::vector<std::vector<double>> rows;
  static_cast<void>(settings.option(block));
  for (const Line& line : settings.lines.at(block)) {
    if (lower(line.words[0]) == "order_gain") {
      for (std::size_t n = 0; n < order_gains.size(); ++n) order_gains[n] = line.number(n + 1, "order_gain");
      continue;
    }
    if (lower(line.words[0]) != "add_row" || line.words.size() != columns.size() + 1)
      throw InputError(fmt::format("{}: write add_row and {} values", line.where, columns.size()));
    auto& row = rows.emplace_back(order_gains.size() * order_gains.size());
    for (std::size_t i = 0; i < columns.size(); ++i)
      row[columns[i]] =
          gain * line.number(i + 1, "add_row") * relative_to_n3d(scale.word(1), columns[i], scale.where);
  }
  for (auto& row : rows) {
    for (std::size_t acn = 0; acn < row.size(); ++acn) row[acn] *= order_gains[degree_of(acn)];
  }
  return rows;
}

Decoder read_decoder(const Settings& settings, const std::vector<Loudspeaker>& loudspeakers) {
  Decoder decoder;
  if (settings.lines.contains("/matrix/{")) {
    decoder.rows = read_matrix(settings, "/matrix/{", 1);
  } else {
    const double ratio_db = settings.lines.contains("/opt/xover_ratio")
                                ? settings.option("/opt/xover_ratio").number(1, "ratio", {-60, 60})
                                : 0;
    decoder.rows = read_matrix(settings, "/hfmatrix/{", db_to_amplitude(ratio_db / 2));
    decoder.low_rows = read_matrix(settings, "/lfmatrix/{", db_to_amplitude(-ratio_db / 2));
    decoder.crossover_hz = settings.option("/opt/xover_freq").number(1, "crossover", {1, 1e5});
  }
  for (const Loudspeaker& one : loudspeakers) decoder.channels.push_back(one.channel);
  validate_decoder(decoder, settings.file);
  return decoder;
}

void leave_out_silent(Layout& layout, const Decoder& decoder, const std::string& file) {
  const auto is_silent = [&](const Loudspeaker& one) {
    const auto is_zero = [&](const auto& rows) {
      return rows.empty() || std::all_of(rows[one.channel - 1].begin(), rows[one.channel - 1].end(),
                                         [](double value) { return value == 0; });
    };
    return is_zero(decoder.rows) && is_zero(decoder.low_rows);
  };
  std::vector<Loudspeaker> silent;
  std::copy_if(layout.loudspeakers.begin(), layout.loudspeakers.end(), std::back_inserter(silent), is_silent);
  if (silent.empty() || silent.size() == layout.loudspeakers.size()) return;
  std::erase_if(layout.loudspeakers, is_silent);
  layout.warnings.push_back({code_of(WarningCode::channels_left_out),
                             fmt::format("{}: left out of the field as silent in its decoder: channel {}",
                                         file, list_channels(silent))});
}

void apply_settings(Layout& layout, const Settings& settings) {
  double farthest_m = 0;
  for (const Loudspeaker& one : layout.loudspeakers) farthest_m = std::max(farthest_m, norm(one.position_m));
  // Both align the rig at its centre, whatever it plays.
  for (Loudspeaker& one : layout.loudspeakers) {
    const double gap_m = farthest_m - norm(one.position_m);
    if (settings.is_on("/opt/delay_comp") && gap_m > 1e-9) one.delay_s = gap_m / speed_of_sound_m_s;
    if (settings.is_on("/opt/level_comp") && gap_m > 1e-9) one.gain = norm(one.position_m) / farthest_m;
  }
  if (!settings.lines.contains("/matrix/{") && !settings.lines.contains("/hfmatrix/{")) return;
  try_decoder(layout, [&] { return read_decoder(settings, layout.loudspeakers); });
  if (!layout.decoder) return;
  leave_out_silent(layout, *layout.decoder, settings.file);
  const std::string near_field = settings.lines.contains("/opt/nfeff_comp")
                                     ? lower(settings.option("/opt/nfeff_comp").words.back())
                                     : "none";
  if (near_field != "none" && near_field != "off")
    layout.warnings.push_back({code_of(WarningCode::near_field_ignored),
                               settings.file + ": its near-field compensation (nfeff_comp) is left out. That "
                                               "acts mainly below the lowest band"});
}

}  // namespace

Layout read_ambdec_layout(std::string_view text, const std::string& file) {
  constexpr std::size_t longest_line = 10'000;
  constexpr std::string_view speakers = "/speakers/{";
  Layout layout;
  Settings settings{file};
  std::string block;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view content = trim(take_line(text));
    if (content.empty() || content.starts_with('#')) continue;
    Line line{split_words(content.substr(0, std::min(content.find(" #"), longest_line))),
              place(file, number)};
    const std::string keyword = lower(line.words[0]);
    if (keyword == "add_spkr") {
      layout.loudspeakers.push_back(read_speaker(line, static_cast<int>(layout.loudspeakers.size()) + 1));
    } else if (block == speakers && keyword != "/}") {
      throw InputError(fmt::format("{}: {} is neither add_spkr nor /}}", line.where, quote(line.words[0])));
    } else if (keyword.ends_with("/{") || keyword == "/}") {
      block = keyword == "/}" ? "" : keyword;
    } else if (!block.empty() || keyword.starts_with("/dec/") || keyword.starts_with("/opt/")) {
      auto& lines = settings.lines[block.empty() ? keyword : block];
      if (lines.size() > limits::loudspeakers || settings.lines.size() > limits::table_columns)
        throw InputError(line.where + ": over the limit of lines for a decoder");
      lines.push_back(std::move(line));
    }
  }
  if (block == speakers) throw InputError(file + ": /speakers/{ is never closed; the file may be cut short");
  if (settings.lines.contains("/dec/speakers")) {
    const double declared =
        settings.option("/dec/speakers").number(1, "/dec/speakers", {1, limits::loudspeakers});
    if (declared != static_cast<double>(layout.loudspeakers.size()))
      throw InputError(fmt::format("{}: /dec/speakers says {}, but it has {} add_spkr lines", file, declared,
                                   layout.loudspeakers.size()));
  }
  apply_settings(layout, settings);
  return layout;
}

}  // namespace dsfs::detail
