#include "apps/study/tasks/arguments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "apps/study/core/option_row.hpp"
#include "apps/study/core/scopes.hpp"
#include "apps/study/core/setup.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs::app {

Arguments::Arguments(const Task& task, const Request& request)
    : positionals(request.inputs), task_(task), request_(request) {
  for (const auto& [name, values] : request.options) {
    if (values.empty() || (values.size() > 1 && !option(name).repeated && !option(name).value.empty()))
      throw InputError(fmt::format("{} is given more than once: {}", name, quote(join(values, "', '"))));
    if (!option(name).value.empty() && values[0].empty()) Value{option(name), ""}.reject("is empty");
  }
  const bool takes_studies = task.inputs.name == "LAYOUT";
  const auto count = std::ssize(request.inputs) + (takes_studies ? std::ssize(request.studies) : 0);
  if (task.inputs.name.empty() ? count > 0 : count < task.inputs.least || count > task.inputs.most)
    throw InputError(fmt::format("{} cannot take {} inputs", task.name, count));
  for (const std::string& input : takes_studies ? request.inputs : std::vector<std::string>{})
    studies_.push_back({printable(input), load_study(input)});
  for (const Study& study : request.studies)
    studies_.push_back({printable(study.loudspeakers ? study.loudspeakers->name : study.layout), study});
  if (studies_.empty()) studies_.emplace_back();
  for (Variation& one : studies_) apply_typed(one.study);
}

void Arguments::keep() {
  std::vector<std::filesystem::path> paths = input_paths();
  for (std::filesystem::path& path : paths) path = std::filesystem::absolute(path);
  kept_settings_.emplace(settings());
  kept_inputs_ = paths;
}

Arguments Arguments::writing_as(const Request& request) const {
  Arguments changed = *this;
  changed.memory_ = std::make_shared<std::map<std::string, std::string>>();
  changed.request_.in_memory = request.in_memory;
  changed.request_.progress = request.progress;
  for (const std::string name : {"--output", "--outputs"}) {
    changed.study().typed.erase(name);
    if (request.options.contains(name)) changed.study().typed[name] = request.options.at(name);
  }
  return changed;
}

void Arguments::apply_typed(Study& study) const {
  std::erase_if(study.typed, [&](const auto& typed) {
    return find_option_row(typed.first) == nullptr && !takes(typed.first);
  });
  TypedOptions of_study;
  for (const auto& [name, values] : request_.options) {
    // A task's own option can share a name with one of a study.
    const OptionRow* row = find_option_row(name);
    if (row != nullptr && row->option.group == option(name).group) {
      of_study[name] = {row->option.value.empty() && values.back().empty() ? "true" : values.back()};
      if (row->option.repeated) of_study[name] = values;
    } else {
      study.typed[name] = values;
    }
  }
  // The loudspeakers' options describe those that a plan adds.
  if (task_.name == "plan") of_study["--only"] = {new_group};
  set_options(study, of_study);
}

std::vector<Variation> Arguments::variations(std::size_t most) const {
  return app::variations(studies_, given("--vary") ? texts("--vary") : std::vector<std::string>{}, most);
}

bool Arguments::takes(const std::string& name) const {
  return std::any_of(task_.options.begin(), task_.options.end(),
                     [&](const Option& one) { return one.name == name; });
}

const Option& Arguments::option(const std::string& name) const {
  std::vector<std::string> names;
  for (const Option& one : task_.options) {
    if (one.name == name) return one;
    names.push_back(one.name);
  }
  throw InputError(fmt::format("{} has no option {}{}", task_.name, quote(name), suggestion(name, names)));
}

std::vector<std::string> Arguments::texts(const std::string& name) const {
  if (given(name)) return study().typed.at(name);
  const Option& wanted = option(name);
  if (wanted.fallback.empty()) throw InputError(fmt::format("{} {} is required", name, wanted.value));
  return wanted.repeated ? split_words(wanted.fallback) : std::vector{wanted.fallback};
}

Progress Arguments::progress(std::size_t index, std::size_t count) const {
  if (!request_.progress) return {};
  return [=, this](double done) {
    request_.progress((static_cast<double>(index) + done) / static_cast<double>(count));
  };
}

std::vector<std::filesystem::path> Arguments::input_paths() const {
  if (kept_inputs_) return *kept_inputs_;
  std::vector<std::filesystem::path> paths(positionals.begin(), positionals.end());
  for (const Variation& one : variations(limits::loudspeakers)) {
    for (const std::string& path : files_of(one.study)) paths.emplace_back(path);
  }
  for (const Option& one : task_.options) {
    if (given(one.name) && one.group != "Output" &&
        (one.value.ends_with("FILE") || one.value.ends_with("PATH")))
      paths.emplace_back(text(one.name));
  }
  return paths;
}

Destination Arguments::destination(std::optional<std::filesystem::path> folder) const {
  Destination destination{folder ? std::move(*folder) : std::filesystem::path(text("--output")),
                          {},
                          input_paths(),
                          in_memory() ? memory_.get() : nullptr,
                          progress()};
  const std::set<std::string> known{"json", "csv", "png", "svg", "pdf", "html"};
  for (const std::string& format :
       text("--outputs") == "none" ? std::vector<std::string>{} : split(text("--outputs"), ',')) {
    if (!known.contains(format))
      reject("--outputs",
             "holds " + quote(format) + "; choose from json, csv, png, svg, pdf, html, or just none");
    destination.formats.insert(format);
  }
  return destination;
}

Json Arguments::settings() const {
  if (kept_settings_) return *kept_settings_;
  // Among several scenes, no layout's own values stand for all.
  const bool has_one_layout =
      task_.inputs.name == "LAYOUT" && task_.inputs.least > 0 && studies_.size() == 1 && !given("--vary");
  std::map<std::string, std::string> in_study;
  for (const auto& [one, text] : settings_of(study(), has_one_layout ? layout_of(study()) : Layout{}))
    in_study[one.group + one.name] = text;
  Json settings = Json::object();
  std::vector<std::string> words = positionals;
  for (const Option& one : task_.options) {
    const bool known = in_study.contains(one.group + one.name) &&
                       (given(one.name) || !one.fallback.empty() || find_option_row(one.name)->implied);
    if (one.group == "Output" || (!known && !given(one.name) && one.fallback.empty())) continue;
    const auto values = known ? std::vector{in_study.at(one.group + one.name)} : texts(one.name);
    const auto number = parse_number(values.back());
    settings[one.key()] = one.value.empty() ? Json(true)
                          : one.repeated    ? Json(values)
                          : number          ? Json(*number)
                                            : Json(values.back());
    if (!request_.options.contains(one.name)) continue;
    for (const std::string& typed : request_.options.at(one.name)) {
      words.push_back(one.name);
      if (!one.value.empty()) words.push_back(typed);
    }
  }
  settings["arguments"] = words;
  if (task_.inputs.name == "LAYOUT" && positionals.size() == 1) settings["layout"] = positionals[0];
  return settings;
}

std::string to_json_file(const Outcome& outcome, const Arguments& arguments) {
  Json json = to_json(outcome);
  json["version"] = version();
  json["settings"] = arguments.settings();
  return dump(json);
}

}  // namespace dsfs::app
