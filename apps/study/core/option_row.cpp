#include "apps/study/core/option_row.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "apps/study/core/option_kinds.hpp"

namespace dsfs {

using namespace app;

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

OptionRow OptionRow::replacing(std::string other) && {
  replaces = std::move(other);
  return std::move(*this);
}

OptionRow OptionRow::idle(std::string when) && {
  idle_when = std::move(when);
  return std::move(*this);
}

OptionRow OptionRow::confinable(PerLoudspeaker how) && {
  per_loudspeaker = std::move(how);
  return std::move(*this);
}

bool OptionRow::is_given(const Study& study) const {
  const std::string text = write(study);
  return !text.empty() && (text != option.fallback || study.typed.contains(option.name));
}

const OptionRow* app::find_option_row(const std::string& name) {
  const auto found = std::find_if(option_rows().begin(), option_rows().end(),
                                  [&](const OptionRow& row) { return row.option.name == name; });
  return found == option_rows().end() ? nullptr : &*found;
}

const OptionRow& app::option_row_named(const std::string& name) {
  if (const OptionRow* row = find_option_row(name)) return *row;
  std::vector<std::string> names;
  for (const Option& option : study_options()) names.push_back(option.name);
  throw InputError(fmt::format("a study has no option {}{}", quote(name), suggestion(name, names)));
}

bool app::names_audience_file(const std::string& audience) {
  return audience != "hull" && !audience.starts_with("circle:") && !audience.starts_with("rect:") &&
         !audience.starts_with("polygon:") && !audience.starts_with("table:");
}

double app::read_distance_ratio(const Value& value) {
  const std::string text = lower(value.text);
  const bool is_infinite = text == "inf" || text == ".inf" || text == "infinity" || text == "∞";
  return is_infinite ? HUGE_VAL : value.number({0.01, 1e12});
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
  const OptionRow& row = option_row_named(name);
  if (text.find('\0') != std::string::npos) Value{row.option, text}.reject("holds a zero byte");
  row.read(study, {row.option, text.empty() ? row.option.fallback : text});
  if (text.empty()) {
    study.typed.erase(name);
  } else {
    study.typed[name] = {text};
  }
}

std::string get_option(const Study& study, const std::string& name) {
  return option_row_named(name).write(study);
}

}  // namespace dsfs
