#include "apps/study/core/variation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "apps/study/core/option_row.hpp"
#include "apps/study/core/override.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/presets.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

/// Sets a preset's key, or with "count" the number after its colon.
std::string with_key(const std::string& preset, const std::string& key, const std::string& value) {
  auto parts = split(preset, ',');
  std::erase_if(parts, [&](const std::string& part) { return part.starts_with(key + "="); });
  if (key == "count") {
    parts[0] = parts[0].substr(0, parts[0].find(':')) + ":" + value;
  } else {
    parts.push_back(key + "=" + value);
  }
  return join(parts, ",");
}

/// The longest of ";;", ";" and "," that the list holds separates its values, which may hold the shorter
/// ones. It may end with a separator of semicolons, so that a single value can have one too.
std::vector<std::string> values_in(std::string_view list) {
  std::string_view separator = ",";
  for (const std::string_view longer : {";", ";;"}) {
    if (list.find(longer) != std::string_view::npos) separator = longer;
  }
  if (separator != "," && list.ends_with(separator)) list.remove_suffix(separator.size());
  std::vector<std::string> values;
  for (std::size_t end = list.find(separator); end != std::string_view::npos; end = list.find(separator)) {
    values.emplace_back(list.substr(0, end));
    list.remove_prefix(end + separator.size());
  }
  values.emplace_back(list);
  return values;
}

Variation vary(Variation run, const std::string& key, const std::string& value, const std::string& typed) {
  const std::vector<std::string> preset_keys{"count", "radius", "offset", "size", "axes", "p"};
  const OptionRow* row = find_option_row("--" + replace_all(key, "_", "-"));
  std::string& layout = run.study.layout;
  if (is_preset(layout) && std::find(preset_keys.begin(), preset_keys.end(), key) != preset_keys.end()) {
    layout = with_key(layout, key, value);
  } else if (row != nullptr) {
    if (value.empty()) throw InputError(fmt::format("--vary {}: one of the values is empty", quote(typed)));
    std::vector<std::string>& values = run.options[row->option.name];
    if (!row->option.repeated) values.clear();
    values.push_back(value);
    run.varied.insert(row->option.name);
  } else {
    throw InputError(fmt::format(
        "--vary {}: {} is neither an option of the scene or the listener, nor a preset's key ({})",
        quote(typed), quote(key), join(preset_keys)));
  }
  const std::string setting = fmt::format(" {}={}", key, printable(value));
  run.name += setting;
  if (key != "count") run.name_without_count += setting;
  return run;
}

}  // namespace

std::vector<Variation> variations(std::vector<Variation> runs, const std::vector<std::string>& varied,
                                  std::size_t most) {
  for (const std::string& typed : varied) {
    const std::size_t equals = typed.find('=');
    if (equals == std::string::npos)
      throw InputError(fmt::format("--vary: {} does not have the form beta=0,0.5,1", quote(typed)));
    const std::vector<std::string> values = values_in(typed.substr(equals + 1));
    if (runs.size() * values.size() > most)
      throw InputError(fmt::format("--vary {} gives over the limit of {} scenes", quote(typed), most));
    std::vector<Variation> combined;
    for (const Variation& run : runs) {
      for (const std::string& value : values)
        combined.push_back(vary(run, typed.substr(0, equals), value, typed));
    }
    runs = std::move(combined);
  }
  return runs;
}

std::vector<NamedVenue> resolve(std::vector<Variation> runs, Purpose purpose) {
  std::vector<NamedVenue> venues;
  for (Variation& run : runs) {
    override_options(run.study, run.options, run.varied);
    if (!venues.empty()) reuse_files_of(venues.back().venue, run.study);
    venues.push_back({.name = run.name,
                      .name_without_count = run.name_without_count,
                      .varied = run.varied,
                      .venue = resolve(std::move(run.study), purpose)});
  }
  return venues;
}

Warnings warnings_of_all(const std::vector<NamedVenue>& venues, const std::vector<Warnings>& of_each) {
  constexpr std::size_t most_named = 3;
  Warnings all;
  for (const Warnings& warnings : of_each) merge_warnings(all, warnings);
  for (Warning& warning : all) {
    if (warning.code != code_of(WarningCode::option_ignored)) continue;
    const auto is_same = [&](const Warning& other) { return other.message == warning.message; };
    std::vector<std::string> names;
    for (std::size_t i = 0; i < venues.size(); ++i) {
      if (std::any_of(of_each[i].begin(), of_each[i].end(), is_same)) names.push_back(venues[i].name);
    }
    if (names.size() == venues.size()) continue;
    const std::string further =
        names.size() > most_named ? fmt::format(" and {} more", names.size() - most_named) : "";
    names.resize(std::min(names.size(), most_named));
    warning.message += fmt::format(" (only in {}{})", join(names, "; "), further);
  }
  return all;
}

}  // namespace dsfs::app
