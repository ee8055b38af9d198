#include "apps/study/output/results.hpp"

#include <fmt/format.h>
#include <tbb/global_control.h>
#include <tbb/info.h>

#include <algorithm>

#include "apps/study/core/quantities.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/table.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs::app {
namespace {

constexpr int format_version = 1;

/// Returns an object with a null for every key of any record.
Json blank_record(const Json& records) {
  Json blank = Json::object();
  for (const Json& record : records) {
    for (const auto& field : record.items()) blank[field.key()] = nullptr;
  }
  return blank;
}

std::string csv_header(const Json& object) {
  std::vector<std::string> keys;
  for (const auto& field : object.items()) keys.push_back(field.key());
  return join(keys, ",") + "\n";
}

std::string csv_row(const Json& values) {
  std::vector<std::string> cells;
  for (const Json& value : values) {
    cells.push_back(value.is_null()      ? ""
                    : value.is_string()  ? text_to_cell(value.get<std::string>())
                    : value.is_boolean() ? (value.get<bool>() ? "1" : "0")
                                         : format_number(value.get<double>()));
  }
  return join(cells, ",") + "\n";
}

Json with_ranges_split(const Json& record) {
  Json flat = Json::object();
  for (const auto& [key, value] : record.items())
    flat.update(value.is_array() ? Json{{key + "_low", value.at(0)}, {key + "_high", value.at(1)}}
                                 : Json{{key, value}});
  return flat;
}

std::size_t display_width(const std::string& text) {
  return std::count_if(text.begin(), text.end(),
                       [](char c) { return (static_cast<unsigned char>(c) & 0xC0) != 0x80; });
}

}  // namespace

Json to_json(const Outcome& outcome) {
  Json json{{"format_version", format_version}};
  json.update(outcome.fields);
  json["warnings"] = Json::array();
  for (const Warning& warning : outcome.warnings)
    json["warnings"].push_back(
        {{"code", warning.code}, {"message", spell_settings(warning.message, Spelling::flags)}});
  return json;
}

Json to_json(const Seat& seat) {
  Json json{{"position_m", to_json(seat.position_m)}};
  for (const QuantityRow& row : quantity_rows_of(seat))
    json[row.name] = row.contours != nullptr ? Json(row.of_seat(seat)) : Json(row.of_seat(seat) != 0);
  json.update({{"intensity", to_json(seat.field.intensity)},
               {"ic_yaw_deg", seat.ic_yaw_deg},
               {"ild_yaw_deg", seat.ild_yaw_deg},
               {"bands", to_json(seat.bands)}});
  return json;
}

std::string dump(const Json& json) { return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n"; }

Json number_or_null(std::optional<double> value) { return value ? Json(*value) : Json(); }

// Adding 0 turns -0 into 0.
Json to_json(Vec3 vector) { return Json::array({vector.x + 0.0, vector.y + 0.0, vector.z + 0.0}); }

Json to_json(const BandCues& bands) {
  return {{"centre_hz", bands.centre_hz}, {"ic", bands.ic}, {"ild_db", bands.ild_db}};
}

Json to_json(const MapSummary& summary) {
  Json json{{"sources", summary.sources},
            {"poses", summary.poses},
            {"audience_area_m2", summary.audience_area_m2},
            {"sweet_area_m2", summary.sweet_area_m2},
            {"sweet_fraction", summary.sweet_fraction},
            {"sweet_radius_m", summary.sweet_radius_m},
            {"diffuse_area_m2", summary.diffuse_area_m2},
            {"diffuse_radius_m", summary.diffuse_radius_m},
            {"level_radius_m", summary.level_radius_m}};
  for (const QuantityRow& row : quantity_rows()) {
    if (row.mean != nullptr) json["mean_" + row.name] = summary.*row.mean;
  }
  json.update({{"enveloped_area_m2", summary.enveloped_area_m2},
               {"enveloped_fraction", summary.enveloped_fraction},
               {"enveloped_range", {summary.enveloped_range.low, summary.enveloped_range.high}},
               {"sweet_range", {summary.sweet_range.low, summary.sweet_range.high}}});
  if (summary.spl)
    json.update({{"mean_spl_db", summary.spl->mean_db},
                 {"lowest_spl_db", summary.spl->lowest_db},
                 {"limiting_channel", summary.spl->limiting_channel}});
  return json;
}

std::string records_to_csv(const Json& records) {
  Json flat = Json::array();
  for (const Json& record : records) flat.push_back(with_ranges_split(record));
  const Json blank = blank_record(flat);
  std::string text = csv_header(blank);
  for (const Json& record : flat) {
    Json row = blank;
    row.update(record);
    text += csv_row(row);
  }
  return text;
}

std::string columns_to_csv(const Json& columns) {
  std::string text = csv_header(columns);
  for (std::size_t i = 0; i < columns.front().size(); ++i) {
    Json row = Json::array();
    for (const Json& column : columns) row.push_back(column[i]);
    text += csv_row(row);
  }
  return text;
}

std::string format_table(const std::vector<std::vector<std::string>>& rows, std::size_t text_columns) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], display_width(row[i]));
  }
  std::string text;
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - display_width(row[i]), ' ');
      text += (i == 0 ? "" : "  ") + (i < text_columns ? row[i] + padding : padding + row[i]);
    }
    text.erase(text.find_last_not_of(' ') + 1).push_back('\n');
  }
  return text;
}

std::vector<std::string> verdict_headings() {
  return {"enveloped %",        "range %",        "sweet %",    "sweet m²", "sweet radius m",
          "direct envelopment", "direct share %", "envelopment"};
}

std::vector<std::string> verdict_cells(const MapSummary& summary) {
  return {fixed_size(100 * summary.enveloped_fraction, 0),
          describe_range(summary.enveloped_range),
          fixed_size(100 * summary.sweet_fraction, 0),
          fixed_size(summary.sweet_area_m2, 2),
          summary.sweet_radius_m > 0 ? fixed_size(summary.sweet_radius_m, 2) : "-",
          fixed(summary.mean_direct_envelopment, 0),
          fixed_size(100 * summary.mean_direct_share, 0),
          fixed(summary.mean_envelopment, 0)};
}

}  // namespace dsfs::app
