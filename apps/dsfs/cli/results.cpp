#include "apps/dsfs/cli/results.hpp"

#include <fmt/core.h>
#include <tbb/global_control.h>
#include <tbb/info.h>

#include "libdsfs/io/table.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs::app {
namespace {

constexpr int format_version = 1;

/// Every option's value, by its name without dashes, and the words that repeat the run.
Json settings_of(const Arguments& arguments) {
  Json settings = Json::object();
  std::vector<std::string> words = arguments.positionals;
  for (const Option& option : arguments.options()) {
    if (option.group == "Output" || (!arguments.given(option.name) && option.fallback.empty())) continue;
    const std::string key = replace_all(option.name.substr(2), "-", "_");
    const auto values = arguments.texts(option.name);
    if (option.value.empty()) {
      settings[key] = true;
      words.push_back(option.name);
      continue;
    }
    const auto number = parse_number(values.back());
    settings[key] = option.repeated ? Json(values) : number ? Json(*number) : Json(values.back());
    if (!arguments.given(option.name)) continue;
    for (const auto& value : values) words.insert(words.end(), {option.name, value});
  }
  settings["arguments"] = words;
  return settings;
}

std::string csv_header(const Json& object) {
  std::vector<std::string> keys;
  for (const auto& field : object.items()) keys.push_back(field.key());
  return join(keys, ",") + "\n";
}

std::string csv_row(const Json& values) {
  std::vector<std::string> cells;
  for (const Json& value : values) {
    cells.push_back(value.is_string()    ? text_to_cell(value.get<std::string>())
                    : value.is_boolean() ? (value.get<bool>() ? "1" : "0")
                                         : format_number(value.get<double>()));
  }
  return join(cells, ",") + "\n";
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
    json["warnings"].push_back({{"code", warning.code}, {"message", warning.message}});
  return json;
}

std::string to_json_file(const Outcome& outcome, const Arguments& arguments) {
  Json json = to_json(outcome);
  json["version"] = DSFS_VERSION;
  json["settings"] = settings_of(arguments);
  if (arguments.find("--source") != nullptr && arguments.positionals.size() == 1)
    json["settings"]["layout"] = arguments.positionals[0];
  return dump(json);
}

std::string dump(const Json& json) { return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n"; }

Json number_or_null(std::optional<double> value) { return value ? Json(*value) : Json(); }

// Adding 0 turns -0 into 0.
Json to_json(Vec3 vector) { return Json::array({vector.x + 0.0, vector.y + 0.0, vector.z + 0.0}); }

Json to_json(const BandCues& bands) {
  return {{"centre_hz", bands.centre_hz}, {"ic", bands.ic}, {"ild_db", bands.ild_db}};
}

Json to_json(const MapSummary& summary) {
  return {{"sources", summary.sources},
          {"poses", summary.poses},
          {"audience_area_m2", summary.audience_area_m2},
          {"sweet_area_m2", summary.sweet_area_m2},
          {"sweet_fraction", summary.sweet_fraction},
          {"sweet_radius_m", summary.sweet_radius_m},
          {"diffuse_area_m2", summary.diffuse_area_m2},
          {"diffuse_radius_m", summary.diffuse_radius_m},
          {"level_radius_m", summary.level_radius_m},
          {"mean_envelopment", summary.mean_envelopment}};
}

Json to_json(const std::vector<Loudspeaker>& loudspeakers) {
  Json list = Json::array();
  for (const Loudspeaker& one : loudspeakers) {
    list.push_back({{"channel", one.channel},
                    {"name", one.name},
                    {"position_m", to_json(one.position_m)},
                    {"gain", one.gain}});
  }
  return list;
}

std::string records_to_csv(const Json& records) {
  std::string text = csv_header(records.at(0));
  for (const Json& record : records) text += csv_row(record);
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

std::string fixed(double value, int decimals) {
  return fmt::format("{:.{}f}", format_number(value, decimals) == "0" ? 0.0 : value, decimals);
}

void run_and_print(const Command& command, const Arguments& arguments) {
  const int cores = tbb::info::default_concurrency();
  const int threads = arguments.given("--threads") ? arguments.integer("--threads", {1, 4096}) : cores;
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, std::min(threads, cores));

  const Outcome outcome = command.run(arguments);
  for (const Warning& warning : outcome.warnings)
    fmt::print(stderr, "warning [{}]: {}\n", warning.code, printable(warning.message));
  fmt::print("{}", arguments.given("--json") ? dump(to_json(outcome)) : outcome.text);
  if (std::fflush(stdout) != 0) throw Error("cannot write to standard output");
}

}  // namespace dsfs::app
