#include <fmt/core.h>

#include <algorithm>

#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/bs2051.hpp"
#include "libdsfs/layout/entries.hpp"
#include "libdsfs/layout/formats.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/layout/sheet.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

Vec3 read_position(const Sheet& sheet, const TableRow& row) {
  const double height = sheet.number(row, Column::z, limits::coordinate_m);
  if (sheet.has(Column::x) && sheet.has(Column::y)) {
    return {sheet.number(row, Column::x, limits::coordinate_m),
            sheet.number(row, Column::y, limits::coordinate_m), height};
  }
  const double azimuth = sheet.number(row, Column::azimuth, azimuth_range_deg);
  const double distance = sheet.number(row, Column::distance, limits::size_m, 1);
  if (sheet.has(Column::zenith_angle)) {
    return distance * unit_vector(azimuth, 90 - sheet.number(row, Column::zenith_angle, {-0.01, 180.01}));
  }
  if (sheet.has(Column::z) && !sheet.has(Column::elevation))
    return distance * unit_vector(azimuth) + Vec3{0, 0, height};
  return distance * unit_vector(azimuth, sheet.number(row, Column::elevation, elevation_range_deg));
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
  const Sheet sheet(read_points_table(text, file, limits::loudspeakers + 1, layout.warnings), file,
                    layout.warnings);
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
      loudspeaker.gain = sheet.number(row, Column::gain, gain_range);
    if (!sheet.text(row, Column::beta).empty()) {
      loudspeaker.beta = sheet.number(row, Column::beta, {-limits::beta, limits::beta});
    }
    (subwoofer ? layout.subwoofers : layout.loudspeakers).push_back(loudspeaker);
  }
  count_channels_from_one(layout, file);
  return layout;
}

std::vector<Vec3> read_csv_points(std::string_view text, const std::string& file, Warnings& warnings) {
  Table table = read_points_table(text, file, limits::outline_corners + 1, warnings);
  if (const std::size_t width = table.rows.front().cells.size(); !table.header && width <= 3)
    table.header = TableRow{0, width == 2 ? Cells{"x", "y"} : Cells{"x", "y", "z"}};
  const Sheet sheet(std::move(table), file, warnings);
  std::vector<Vec3> points;
  for (const TableRow& row : sheet.rows()) {
    sheet.check_width(row);
    points.push_back(read_position(sheet, row));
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
