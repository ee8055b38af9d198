#include "apps/study/core/option_row.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>

#include "apps/study/core/option_kinds.hpp"
#include "apps/study/core/scopes.hpp"
#include "libdsfs/layout/presets.hpp"

namespace dsfs {

using namespace app;

namespace {

const OptionRow& row_named(const std::string& name) {
  if (const OptionRow* row = find_option_row(name)) return *row;
  std::vector<std::string> names;
  for (const Option& option : study_options()) names.push_back(option.name);
  throw InputError(fmt::format("a study has no option {}{}", quote(name), suggestion(name, names)));
}

}  // namespace

const std::vector<OptionRow>& app::option_rows() {
  static const OptionRows rows = [] {
    OptionRows all;
    for (const OptionRows& group :
         {source_rows(), room_rows(), playback_rows(), placing_rows(), listener_rows(), map_rows()})
      all.insert(all.end(), group.begin(), group.end());
    return all;
  }();
  return rows;
}

OptionRow OptionRow::common() && {
  option.common = true;
  return std::move(*this);
}

const OptionRow* app::find_option_row(const std::string& name) {
  const auto found = std::find_if(option_rows().begin(), option_rows().end(),
                                  [&](const OptionRow& row) { return row.option.name == name; });
  return found == option_rows().end() ? nullptr : &*found;
}

bool app::names_audience_file(const std::string& audience) {
  return audience != "hull" && !audience.starts_with("circle:") && !audience.starts_with("rect:") &&
         !audience.starts_with("polygon:") && !audience.starts_with("table:");
}

double app::read_distance_ratio(const Value& value) {
  const std::string text = lower(value.text);
  return text == "inf" || text == ".inf" || text == "infinity" || text == "∞" ? HUGE_VAL
                                                                              : value.number({0.01, 1e12});
}

std::string Option::key() const { return replace_all(name.substr(2), "-", "_"); }

const std::vector<Option>& study_options() {
  static const std::vector<Option> options = [] {
    std::vector<Option> all;
    for (const OptionRow& row : option_rows()) all.push_back(row.option);
    return all;
  }();
  return options;
}

void set_option(Study& study, const std::string& name, const std::string& text) {
  const OptionRow& row = row_named(name);
  if (text.find('\0') != std::string::npos) Value{row.option, text}.reject("holds a zero byte");
  row.read(study, {row.option, text.empty() ? row.option.fallback : text});
  study.typed[name] = {text};
  if (text.empty()) study.typed.erase(name);
}

void set_options(Study& study, const TypedOptions& options) {
  if (options.contains("--only")) close_scope(study);
  // Each of these is another way to give the other.
  for (const auto& [one, other] : {std::pair{"--room", "--critical-distance"},
                                   {"--critical-distance", "--room"},
                                   {"--radius", "--scale"},
                                   {"--scale", "--radius"}}) {
    if (options.contains(one)) set_option(study, other, "");
  }
  for (const auto& [name, values] : options)
    set_option(study, name,
               row_named(name).option.repeated || values.empty() ? join(values, ";") : values.back());
}

std::string get_option(const Study& study, const std::string& name) { return row_named(name).write(study); }

std::vector<std::string> files_of(const Study& study) {
  Study copy = study;
  std::vector<std::string> paths;
  if (!study.loudspeakers && !study.layout.empty() && !is_preset(study.layout)) paths.push_back(study.layout);
  for (const OptionRow& row : option_rows())
    row.with_file(copy, [&](const std::string& path) { paths.push_back(path); });
  for (const TypedOptions& scope : study.earlier_scopes) {
    const auto pattern = scope.find("--directivity");
    if (pattern != scope.end())
      paths.push_back(parse_directivity(pattern->second.back(), pattern->first).file.text());
  }
  try {
    const bool has_table = study.loudspeakers || (!study.layout.empty() && !is_preset(study.layout));
    const Layout layout = !has_table           ? Layout{}
                          : study.loudspeakers ? *study.loudspeakers
                                               : load_layout(study.layout);
    for (const Loudspeaker& one : layout.loudspeakers) {
      if (one.directivity &&
          std::find(paths.begin(), paths.end(), one.directivity->file.text()) == paths.end())
        paths.push_back(one.directivity->file.text());
    }
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the task reports a bad layout.
  }
  std::erase(paths, "");
  return paths;
}

}  // namespace dsfs
