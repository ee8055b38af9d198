#include <algorithm>

#include "apps/study/core/option_row.hpp"
#include "apps/study/core/resolve.hpp"
#include "apps/study/tasks/arguments.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/warnings.hpp"

// What a result records of its request: the settings that repeat it, and the options that had no effect.
namespace dsfs::app {
namespace {

Json setting_json(const Option& option, const std::vector<std::string>& values) {
  if (option.value.empty()) return true;
  if (option.repeated) return values;
  const std::optional<double> number = parse_number(values.back());
  return number ? Json(*number) : Json(values.back());
}

}  // namespace

void Arguments::note_use_of_group(const std::string& group) const {
  for (const Option& one : command_.options) {
    if (one.group == group) used_.insert(one.name);
  }
}

// A venue file serves every task. So what only this task has no use for is reported only if it was typed.
std::optional<std::string> Arguments::why_idle_in_task(const std::string& name) const {
  const auto is_varied = [&](const NamedVenue& one) { return one.varied.contains(name); };
  if (!typed(name) && std::none_of(venues().begin(), venues().end(), is_varied)) return std::nullopt;
  const auto is_in_scene = [&](const NamedVenue& one) { return one.venue.also_in_scene.contains(name); };
  if (std::any_of(venues().begin(), venues().end(), is_in_scene)) return std::nullopt;
  if (command_.idle_when.contains(name)) return command_.idle_when.at(name);
  if (!is_of_study(name)) return "with these options";
  return std::nullopt;
}

Warnings Arguments::warnings() const {
  Warnings of_task;
  std::vector<Warnings> of_venues(venues().size());
  for (const Option& option : command_.options) {
    const std::string& name = option.name;
    if (option.group == "Output" || used_.contains(name)) continue;
    if (const std::optional<std::string> when = why_idle_in_task(name)) {
      of_task.push_back(idle_option_warning(name, *when));
      continue;
    }
    for (std::size_t i = 0; i < of_venues.size(); ++i) {
      if (venues()[i].venue.unused.contains(name))
        of_venues[i].push_back(idle_option_warning(name, option_row_named(name).idle_when));
    }
  }
  merge_warnings(of_task, warnings_of_all(venues(), of_venues));
  return of_task;
}

Json Arguments::settings() const {
  if (kept_settings_) return *kept_settings_;
  // Among several scenes, no layout's own values stand for all.
  const bool has_one_layout = venues().size() == 1 && !command_.adds_loudspeakers && !given("--vary");
  std::map<std::string, std::string> in_study;
  for (const auto& [one, text] : settings_of(as_typed_, has_one_layout ? venue().layout : Layout{}))
    in_study[one.name] = text;

  Json settings = Json::object();
  std::vector<std::string> words = positionals;
  for (const Option& one : command_.options) {
    if (one.group == "Output") continue;
    const bool has_value = given(one.name) || !one.fallback.empty();
    const bool is_in_study = is_of_study(one.name) && in_study.contains(one.name);
    if (is_in_study && (has_value || option_row_named(one.name).implied)) {
      settings[one.key()] = setting_json(one, {in_study.at(one.name)});
    } else if (has_value) {
      settings[one.key()] = setting_json(one, values_of(one.name));
    }
    if (!typed(one.name)) continue;
    for (const std::string& text : request_.options.at(one.name)) {
      words.push_back(one.name);
      if (!one.value.empty()) words.push_back(text);
    }
  }
  settings["arguments"] = words;
  if (!venues().empty() && positionals.size() == 1) settings["layout"] = positionals[0];
  return settings;
}

std::string to_json_file(const Outcome& outcome, const Arguments& arguments) {
  Outcome recorded{.fields = outcome.fields, .warnings = outcome.warnings};
  merge_warnings(recorded.warnings, arguments.warnings());
  Json json = to_json(recorded);
  json["version"] = version();
  json["settings"] = arguments.settings();
  return dump(json);
}

}  // namespace dsfs::app
