#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "apps/study/core/sizes.hpp"
#include "apps/study/core/value.hpp"

namespace dsfs::app {

using Json = nlohmann::ordered_json;

class Arguments;

/// What a command found.
struct Outcome {
  Json fields = Json::object();  ///< For --json.
  std::string text;              ///< For a person.
  Warnings warnings;
  std::optional<Map> map;
  Layout layout;
  std::vector<float> samples;
  /// Writes the files that the arguments ask for, and adds to the outcome what that brings. It reads no
  /// input.
  std::function<void(const Arguments&, Outcome&)> write;
};

/// The object that --json prints: the fields between format_version and the warnings.
Json to_json(const Outcome& outcome);
std::string dump(const Json& json);

/// Null for nothing.
Json number_or_null(std::optional<double> value);
Json to_json(Vec3 vector);
Json to_json(const BandCues& bands);
Json to_json(const MapSummary& summary);
Json to_json(const Seat& seat);

/// From an array of objects, which hold text and numbers. A range gets the columns KEY_low and KEY_high, and
/// a key that an object lacks gets an empty cell.
std::string records_to_csv(const Json& records);
/// From an object of equally long arrays of numbers.
std::string columns_to_csv(const Json& columns);

/// Aligned columns for a terminal. The first row is the header; the first `text_columns` align left.
std::string format_table(const std::vector<std::vector<std::string>>& rows, std::size_t text_columns = 0);

/// The headings and the cells of a map's verdict, for a table that people read.
std::vector<std::string> verdict_headings();
std::vector<std::string> verdict_cells(const MapSummary& summary);

}  // namespace dsfs::app
