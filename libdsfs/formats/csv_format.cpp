#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>

#include "libdsfs/formats/entries.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/formats/sheet.hpp"
#include "libdsfs/io/input_file.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/names.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/layout/source_text.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

/// The frame that the headings state. An axis without a word completes the others to a right-handed set.
FileFrame stated_frame(const Sheet& sheet, const std::string& file) {
  FileFrame frame{.clockwise = sheet.heading(Column::azimuth).towards.value_or(Vec3{}).y < 0};
  std::array stated{sheet.heading(Column::x).towards, sheet.heading(Column::y).towards,
                    sheet.heading(Column::z).towards};
  if (!stated[2] && stated[0].value_or(Vec3{}).z == 0 && stated[1].value_or(Vec3{}).z == 0)
    stated[2] = Vec3{0, 0, 1};
  if (!stated[0] && !stated[1]) stated = {frame.axes[0], frame.axes[1], stated[2]};
  for (int i = 0; i < 3; ++i)
    frame.axes[i] =
        stated[i].value_or(cross(stated[(i + 1) % 3].value_or(Vec3{}), stated[(i + 2) % 3].value_or(Vec3{})));
  if (dot(frame.axes[0], cross(frame.axes[1], frame.axes[2])) == 0)
    throw InputError(
        file +
        ": its headings do not name three different axes, as 'x (right)', 'y (front)' and 'z (up)' do");
  return frame;
}

Vec3 read_position(const Sheet& sheet, const TableRow& row, const FileFrame& frame) {
  const double height = sheet.number(row, Column::z, limits::coordinate_m);
  if (sheet.has(Column::x) && sheet.has(Column::y)) {
    return frame.to_ours({sheet.number(row, Column::x, limits::coordinate_m),
                          sheet.number(row, Column::y, limits::coordinate_m), height});
  }
  const double azimuth = (frame.clockwise ? -1 : 1) * sheet.number(row, Column::azimuth, azimuth_range_deg);
  const double distance = sheet.number(row, Column::distance, limits::size_m, 1);
  if (sheet.has(Column::zenith_angle)) {
    return distance * unit_vector(azimuth, 90 - sheet.number(row, Column::zenith_angle, {-0.01, 180.01}));
  }
  if (sheet.has(Column::z) && !sheet.has(Column::elevation))
    return distance * unit_vector(azimuth) + height * frame.axes[2];
  const bool downwards = sheet.heading(Column::elevation).towards.value_or(Vec3{}).z < 0;
  return distance * unit_vector(azimuth, (downwards ? -1 : 1) *
                                             sheet.number(row, Column::elevation, elevation_range_deg));
}

void warn_of_doubtful_columns(const Sheet& sheet, const std::string& file, Warnings& warnings) {
  if (sheet.has(Column::block))
    warnings.push_back({code_of(WarningCode::column_ignored),
                        file + ": the column 'block' belongs to an audience, and was ignored"});
  const bool cartesian = sheet.has(Column::x) && sheet.has(Column::y);
  if (cartesian && sheet.has(Column::azimuth)) {
    warnings.push_back(
        {code_of(WarningCode::column_ignored), file + " has both x,y,z and angles; x,y,z were used"});
  } else if (!cartesian && sheet.has(Column::z) && !sheet.has(Column::elevation)) {
    warnings.push_back({code_of(WarningCode::columns_guessed),
                        file + " has heights but no elevations; its distances were read as horizontal"});
  }
}

/// A missing angle is that towards the table's origin.
void read_aim(const Sheet& sheet, const TableRow& row, const FileFrame& frame, Loudspeaker& loudspeaker) {
  const bool has_azimuth = !sheet.text(row, Column::aim_azimuth).empty();
  const bool has_elevation = !sheet.text(row, Column::aim_elevation).empty();
  if (!has_azimuth && !has_elevation) return;
  const Vec3 inwards = -1 * loudspeaker.position_m;
  const auto stated = sheet.heading(Column::aim_azimuth).towards;
  const double sign = (stated ? stated->y < 0 : frame.clockwise) ? -1 : 1;
  loudspeaker.aim = unit_vector(
      has_azimuth ? sign * sheet.number(row, Column::aim_azimuth, azimuth_range_deg) : azimuth_deg(inwards),
      has_elevation ? sheet.number(row, Column::aim_elevation, elevation_range_deg) : elevation_deg(inwards));
}

/// A balloon's path counts from the table's folder.
Directivity read_directivity(const Sheet& sheet, const TableRow& row) {
  const std::string text = cell_to_text(sheet.text(row, Column::directivity));
  Directivity directivity = parse_directivity(text, sheet.where(row, Column::directivity));
  if (directivity.kind != Directivity::Kind::balloon) return directivity;
  const std::filesystem::path folder = std::filesystem::path(sheet.file()).parent_path();
  for (const std::string& path : {directivity.file.text(), replace_all(directivity.file.text(), "\\", "/")}) {
    if (!input_exists(folder / path)) continue;
    directivity.file = std::filesystem::absolute(folder / path).string();
    return directivity;
  }
  reject_directivity(text, sheet.where(row, Column::directivity));
}

Loudspeaker read_row(const Sheet& sheet, const TableRow& row, const FileFrame& frame, int default_channel) {
  sheet.check_width(row);
  const auto cell = [&](Column column) { return std::string(sheet.text(row, column)); };
  const auto filled = [&](Column column) { return !sheet.text(row, column).empty(); };
  Loudspeaker one{.name = cell_to_text(cell(Column::name)), .feed = cell_to_text(cell(Column::feed))};
  const double channel = sheet.number(row, Column::channel, {0, limits::channel_number}, default_channel);
  if (channel != std::floor(channel))
    throw InputError(fmt::format("{}: {} is not a whole number", sheet.where(row, Column::channel),
                                 quote(cell(Column::channel))));
  one.channel = static_cast<int>(channel);
  const bool needs_position = !is_subwoofer_label(one.name) && !is_sw_label(one.name);
  if (needs_position || filled(Column::x) || filled(Column::azimuth))
    one.position_m = read_position(sheet, row, frame);
  if (filled(Column::gain)) one.gain = sheet.number(row, Column::gain, gain_range);
  if (filled(Column::beta)) one.beta = sheet.number(row, Column::beta, {-limits::beta, limits::beta});
  if (filled(Column::directivity)) one.directivity = read_directivity(sheet, row);
  one.group = printable(cell_to_text(cell(Column::group)));
  if (filled(Column::roll)) one.roll_deg = sheet.number(row, Column::roll, {-360, 360});
  if (filled(Column::source))
    one.source = parse_source_model(cell(Column::source), sheet.where(row, Column::source));
  if (filled(Column::length) && sheet.number(row, Column::length, {0, limits::column_length_m.high}) > 0)
    one.length_m = sheet.number(row, Column::length, limits::column_length_m);
  if (filled(Column::delay))
    one.delay_s = sheet.number(row, Column::delay, {0, 1000 * limits::delay_s.high}) / 1000;
  if (filled(Column::splay)) {
    one.splay_deg = sheet.numbers(row, Column::splay, limits::splay_deg);
    validate_splay(one.splay_deg, sheet.where(row, Column::splay));
  }
  if (filled(Column::max_spl)) one.max_spl_db = sheet.number(row, Column::max_spl, limits::max_spl_db);
  read_aim(sheet, row, frame, one);
  return one;
}

std::vector<double> gains_without_unit(const Sheet& sheet) {
  std::vector<double> gains;
  for (const TableRow& row : sheet.rows()) {
    const auto gain = parse_quantity(sheet.text(row, Column::gain));
    if (gain && gain->unit.empty() && sheet.heading(Column::gain).unit.empty()) gains.push_back(gain->value);
  }
  return gains;
}

/// Max's coll object writes "1, -45 0 2;". Lines keep their numbers.
std::string without_coll_marks(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    const std::string_view row = trim(line);
    const std::size_t comma = row.find(", ");
    const bool is_coll = comma > 0 && comma == row.find_first_not_of("0123456789") &&
                         row.rfind(',') == comma && row.ends_with(';') && row.find(';') == row.size() - 1;
    plain.append(is_coll ? replace_all(std::string(row.substr(0, row.size() - 1)), ",", "") : line)
        .append("\n");
  }
  return plain;
}

/// Whether the last row is a spreadsheet's total: it is called so, and its position is the sum of the others.
bool ends_with_total(const Sheet& sheet) {
  constexpr double rounding = 0.01;
  const TableRow& last = sheet.rows().back();
  const std::string name = lower(sheet.text(last, Column::name));
  if (sheet.rows().size() < 3 || (!name.starts_with("total") && !name.starts_with("sum"))) return false;
  const auto value_in = [&](const TableRow& row, Column column) {
    return parse_quantity(sheet.text(row, column)).value_or(NumberCell{}).value;
  };
  for (const Column column :
       {Column::x, Column::y, Column::z, Column::azimuth, Column::elevation, Column::distance}) {
    double sum = 0;
    for (const TableRow& row : std::span(sheet.rows()).first(sheet.rows().size() - 1))
      sum += value_in(row, column);
    if (std::abs(sum - value_in(last, column)) > rounding) return false;
  }
  return true;
}

/// The table that ICST's plug-ins export has no header, and a colour in its fifth column.
void refuse_bare_icst_table(std::string_view text, const std::string& file) {
  text = trim(text);
  const auto cells = split(take_line(text).substr(0, 1000), ';');
  if (cells.size() < 6 || !parse_quantity(cells[0]) || cells[4].size() != 8 ||
      !lower(cells[4]).starts_with("ff"))
    return;
  throw InputError(
      file +
      ": this looks like a table of the ICST plug-ins. If so, add this header as its first line: "
      "azimuth (clockwise);elevation;distance;name;colour;gain_db");
}

}  // namespace

Layout read_csv_layout(std::string_view text, const std::string& file, FileFrame& frame) {
  refuse_bare_icst_table(text, file);
  Layout layout;
  const Sheet sheet(
      read_points_table(without_coll_marks(text), file, limits::loudspeakers + 1, layout.warnings), file,
      layout.warnings);
  frame = stated_frame(sheet, file);
  warn_of_doubtful_columns(sheet, file, layout.warnings);
  warn_of_gains_in_db(gains_without_unit(sheet), sheet.rows().size(), file, layout.warnings);

  std::span<const TableRow> rows = sheet.rows();
  if (ends_with_total(sheet)) {
    layout.warnings.push_back(
        {code_of(WarningCode::rows_ignored),
         file + ": the last row holds the sums of the others, and was taken as no loudspeaker"});
    rows = rows.first(rows.size() - 1);
  }
  int row_number = 0;
  for (const TableRow& row : rows) layout.loudspeakers.push_back(read_row(sheet, row, frame, ++row_number));
  set_subwoofers_apart(layout);
  count_channels_from_one(layout, file);
  return layout;
}

// As a level in dB, 0 is the usual value; as a linear gain, 1 is.
void warn_of_gains_in_db(const std::vector<double>& bare_gains, std::size_t count, const std::string& file,
                         Warnings& warnings) {
  const std::size_t zeros = std::count(bare_gains.begin(), bare_gains.end(), 0);
  if (zeros == 0 || (std::count(bare_gains.begin(), bare_gains.end(), 1) > 0 && 2 * zeros < count)) return;
  const std::string remedy = ". If these are decibels, call the column gain_db";
  if (zeros == count) throw InputError(file + ": every gain is zero" + remedy);
  warnings.push_back(
      {code_of(WarningCode::gain_unit_assumed),
       fmt::format("{}: its gains have no unit and were read as linear, so 0 mutes {} of the loudspeakers{}",
                   file, zeros, remedy)});
}

Loudspeaker read_loudspeaker(const Cells& headings, const TableRow& row, int default_channel,
                             const std::string& file) {
  for (const std::string& heading : headings) {
    if (parse_heading(heading).column == Column::unknown)
      throw InputError(fmt::format("{}: {} is not a column of a layout table, such as x, y, z or gain_db",
                                   place(file, row.line), quote(heading)));
  }
  Warnings none;
  const Sheet sheet({TableRow{row.line, headings}, {row}}, file, none);
  if (!(sheet.has(Column::x) && sheet.has(Column::y)) && !sheet.has(Column::azimuth) &&
      !is_subwoofer_label(sheet.text(row, Column::name)))
    throw InputError(place(file, row.line) + ": a loudspeaker needs x and y, or an azimuth");
  return read_row(sheet, row, stated_frame(sheet, file), default_channel);
}

std::vector<std::pair<std::string, std::string>> further_cells(const Loudspeaker& loudspeaker) {
  const auto number = [](std::optional<double> value) { return value ? format_number(*value, 12) : ""; };
  const auto& aim = loudspeaker.aim;
  return {{"beta", number(loudspeaker.beta)},
          {"aim_azimuth", aim ? number(azimuth_deg(*aim)) : ""},
          {"aim_elevation", aim ? number(elevation_deg(*aim)) : ""},
          {"directivity", loudspeaker.directivity ? to_text(*loudspeaker.directivity) : ""},
          {"source", loudspeaker.source ? to_text(*loudspeaker.source) : ""},
          {"length", number(loudspeaker.length_m)},
          {"delay_ms", loudspeaker.delay_s > 0 ? number(1000 * loudspeaker.delay_s) : ""},
          {"feed", loudspeaker.feed},
          {"group", loudspeaker.group},
          {"roll", loudspeaker.roll_deg != 0 ? number(loudspeaker.roll_deg) : ""},
          {"splay", exact_numbers(loudspeaker.splay_deg, " ")},
          {"max_spl_db", number(loudspeaker.max_spl_db)}};
}

std::vector<AudienceBlock> read_csv_points(std::string_view text, const std::string& file, FileFrame& frame,
                                           Warnings& warnings) {
  Table table = read_points_table(text, file, limits::outline_corners + 1, warnings);
  if (const std::size_t width = table.rows.front().cells.size(); !table.header && width <= 3)
    table.header = TableRow{0, width == 2 ? Cells{"x", "y"} : Cells{"x", "y", "z"}};
  const Sheet sheet(std::move(table), file, warnings);
  frame = stated_frame(sheet, file);
  std::vector<AudienceBlock> blocks;
  bool has_heights = sheet.has(Column::z) && sheet.has(Column::block);
  for (const TableRow& row : sheet.rows()) {
    sheet.check_width(row);
    const std::string name = printable(cell_to_text(sheet.text(row, Column::block)));
    if (name.empty() && sheet.has(Column::block))
      throw InputError(sheet.where(row, Column::block) + ": this corner names no block");
    auto block = std::find_if(blocks.begin(), blocks.end(),
                              [&](const AudienceBlock& one) { return one.name == name; });
    if (block == blocks.end()) block = blocks.insert(block, {name});
    if (blocks.size() > limits::audience_blocks)
      throw InputError(fmt::format("{}: over the limit of {} blocks", sheet.where(row, Column::block),
                                   limits::audience_blocks));
    block->corners_m.push_back(read_position(sheet, row, frame));
    // A drawing's outline has z = 0 throughout, which is no height of the ears.
    has_heights = has_heights || sheet.number(row, Column::z, limits::coordinate_m) != 0;
  }
  for (AudienceBlock& block : blocks) block.has_heights = has_heights;
  return blocks;
}

std::string write_csv_layout(const Layout& layout, Warnings& warnings) {
  warn_not_saved(layout.subwoofers, "the subwoofers", warnings);
  warn_not_saved(layout.imaginary, "the imaginary loudspeakers", warnings);
  std::vector<std::string> lines{"channel,name,x,y,z,gain"};
  std::vector<std::vector<std::pair<std::string, std::string>>> further;
  for (const Loudspeaker& one : layout.loudspeakers) {
    const Vec3 p = one.position_m;
    lines.push_back(fmt::format("{},{},{},{},{},{:.9g}", one.channel, text_to_cell(one.name),
                                format_number(p.x, 9), format_number(p.y, 9), format_number(p.z, 9),
                                one.gain));
    further.push_back(further_cells(one));
  }
  for (std::size_t column = 0; column < further_cells({}).size(); ++column) {
    if (std::all_of(further.begin(), further.end(),
                    [&](const auto& cells) { return cells[column].second.empty(); }))
      continue;
    lines[0] += "," + further[0][column].first;
    for (std::size_t l = 0; l < further.size(); ++l) {
      const std::string& cell = further[l][column].second;
      lines[l + 1] += "," + (parse_number(cell) ? cell : text_to_cell(cell));
    }
  }
  return join(lines, "\n") + "\n";
}

}  // namespace dsfs::detail
