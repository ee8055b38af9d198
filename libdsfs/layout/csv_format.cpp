#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/entries.hpp"
#include "libdsfs/layout/formats.hpp"
#include "libdsfs/layout/names.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/layout/sheet.hpp"
#include "libdsfs/math/vector.hpp"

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
  const bool cartesian = sheet.has(Column::x) && sheet.has(Column::y);
  if (cartesian && sheet.has(Column::azimuth)) {
    warnings.push_back({"column_ignored", file + " has both x,y,z and angles; x,y,z were used"});
  } else if (!cartesian && sheet.has(Column::z) && !sheet.has(Column::elevation)) {
    warnings.push_back(
        {"columns_guessed", file + " has heights but no elevations; its distances were read as horizontal"});
  }
}

/// As a level in dB, 0 is the usual value; as a linear gain, 1 is.
void warn_of_gains_in_db(const Sheet& sheet, const std::string& file, Warnings& warnings) {
  const auto rows_with = [&](double value) {
    return std::count_if(sheet.rows().begin(), sheet.rows().end(), [&](const TableRow& row) {
      const auto gain = parse_quantity(sheet.text(row, Column::gain));
      return gain && gain->unit.empty() && gain->value == value;
    });
  };
  const auto zeros = rows_with(0);
  if (!sheet.heading(Column::gain).unit.empty() || zeros == 0 ||
      (rows_with(1) > 0 && 2 * zeros < std::ssize(sheet.rows())))
    return;
  const std::string remedy = ". If these are decibels, call the column gain_db";
  if (zeros == std::ssize(sheet.rows())) throw InputError(file + ": every gain is zero" + remedy);
  warnings.push_back(
      {"gain_unit_assumed",
       fmt::format("{}: its gains have no unit and were read as linear, so 0 mutes {} of the loudspeakers{}",
                   file, zeros, remedy)});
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
  warn_of_gains_in_db(sheet, file, layout.warnings);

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
    const bool placed = !sheet.text(row, Column::x).empty() || !sheet.text(row, Column::azimuth).empty();
    const bool subwoofer = is_subwoofer_label(loudspeaker.name) || (!placed && is_sw_label(loudspeaker.name));
    if (!subwoofer || placed) loudspeaker.position_m = read_position(sheet, row, frame);
    if (!sheet.text(row, Column::gain).empty())
      loudspeaker.gain = sheet.number(row, Column::gain, gain_range);
    if (!sheet.text(row, Column::beta).empty()) {
      loudspeaker.beta = sheet.number(row, Column::beta, {-limits::beta, limits::beta});
    }
    (subwoofer ? layout.subwoofers : layout.loudspeakers).push_back(loudspeaker);
  }
  count_channels_from_one(layout, file);
  return layout;
}

std::vector<Vec3> read_csv_points(std::string_view text, const std::string& file, FileFrame& frame,
                                  Warnings& warnings) {
  Table table = read_points_table(text, file, limits::outline_corners + 1, warnings);
  if (const std::size_t width = table.rows.front().cells.size(); !table.header && width <= 3)
    table.header = TableRow{0, width == 2 ? Cells{"x", "y"} : Cells{"x", "y", "z"}};
  const Sheet sheet(std::move(table), file, warnings);
  frame = stated_frame(sheet, file);
  std::vector<Vec3> points;
  for (const TableRow& row : sheet.rows()) {
    sheet.check_width(row);
    points.push_back(read_position(sheet, row, frame));
  }
  return points;
}

std::string write_csv_layout(const Layout& layout, Warnings& warnings) {
  warn_not_saved(layout.subwoofers, "the subwoofers", warnings);
  warn_not_saved(layout.imaginary, "the imaginary loudspeakers", warnings);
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
