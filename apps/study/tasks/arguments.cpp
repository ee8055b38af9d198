#include "apps/study/tasks/arguments.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "apps/study/core/option_row.hpp"
#include "apps/study/core/override.hpp"
#include "apps/study/core/resolve.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/warnings.hpp"

// From a request to its venues. arguments_record.cpp has what is written down about the request.
namespace dsfs::app {
namespace {

bool takes_layouts(const Task& task) { return task.inputs.name == "LAYOUT"; }

}  // namespace

Arguments::Arguments(const Command& command, const Request& request)
    : positionals(request.inputs), command_(command), request_(request) {
  check_request();
  std::vector<Variation> studies = load_studies();
  request_.studies.clear();
  collect_own_options(studies.front().study);
  as_typed_ = studies.front().study;
  override_options(as_typed_, studies.front().options);
  resolve_venues(std::move(studies));
  list_input_paths();
}

void Arguments::check_request() const {
  for (const auto& [name, values] : request_.options) {
    const Option& one = option(name);
    const bool is_flag = one.value.empty();
    if (values.empty() || (values.size() > 1 && !one.repeated && !is_flag))
      throw InputError(fmt::format("{} is given more than once: {}", name, quote(join(values, "', '"))));
    if (!is_flag && values.front().empty()) Value{one, ""}.reject("is empty");
  }
  const Task::Inputs& inputs = command_.inputs;
  const auto count =
      std::ssize(request_.inputs) + (takes_layouts(command_) ? std::ssize(request_.studies) : 0);
  const bool fits = inputs.name.empty() ? count == 0 : count >= inputs.least && count <= inputs.most;
  if (!fits) throw InputError(fmt::format("{} cannot take {} inputs", command_.name, count));
}

/// Gives at least one, which may be blank.
std::vector<Variation> Arguments::load_studies() const {
  const TypedOptions options = options_of_study();
  std::vector<Variation> studies;
  if (takes_layouts(command_)) {
    for (const std::string& input : request_.inputs)
      studies.push_back({printable(input), load_study(input), options});
  }
  for (const Study& study : request_.studies)
    studies.push_back(
        {printable(study.loudspeakers ? study.loudspeakers->name : study.layout), study, options});
  if (studies.empty()) studies.push_back({"", Study{}, options});
  return studies;
}

TypedOptions Arguments::options_of_study() const {
  TypedOptions options;
  for (const auto& [name, values] : request_.options) {
    if (!is_of_study(name)) continue;
    const bool is_bare_flag = option(name).value.empty() && values.back().empty();
    options[name] = is_bare_flag ? std::vector<std::string>{"true"} : values;
  }
  // This closes the scope of the venue's own options, and opens one for the new loudspeakers.
  if (command_.adds_loudspeakers) options["--only"] = {""};
  return options;
}

void Arguments::collect_own_options(const Study& study) {
  for (const auto& [name, values] : study.typed) {
    if (takes(name) && find_option_row(name) == nullptr) own_options_[name] = values;
  }
  for (const auto& [name, values] : request_.options) {
    if (!is_of_study(name)) own_options_[name] = values;
  }
}

void Arguments::resolve_venues(std::vector<Variation> studies) {
  if (!takes_layouts(command_)) studies.clear();
  if (given("--vary")) studies = variations(std::move(studies), texts("--vary"), command_.most_venues);
  const Purpose purpose{.needs_audience = takes("--audience"),
                        .adds_loudspeakers = command_.adds_loudspeakers};
  venues_ = std::make_shared<const std::vector<NamedVenue>>(resolve(std::move(studies), purpose));
}

void Arguments::list_input_paths() {
  input_paths_.assign(positionals.begin(), positionals.end());
  const auto add = [&](const std::vector<std::string>& paths) {
    input_paths_.insert(input_paths_.end(), paths.begin(), paths.end());
  };
  if (venues().empty()) add(files_of(as_typed_));
  for (const NamedVenue& one : venues()) add(files_of(one.venue));
  for (const auto& [name, values] : own_options_) {
    const Option& one = option(name);
    if (one.group != "Output" && (one.value.ends_with("FILE") || one.value.ends_with("PATH"))) add(values);
  }
}

void Arguments::keep() {
  kept_settings_.emplace(settings());
  for (std::filesystem::path& path : input_paths_) path = std::filesystem::absolute(path);
}

Arguments Arguments::writing_as(const Request& request) const {
  Arguments changed = *this;
  changed.memory_ = std::make_shared<std::map<std::string, std::string>>();
  changed.request_.in_memory = request.in_memory;
  changed.request_.progress = request.progress;
  for (const std::string name : {"--output", "--outputs"}) {
    changed.own_options_.erase(name);
    if (request.options.contains(name)) changed.own_options_[name] = request.options.at(name);
  }
  return changed;
}

Hearing Arguments::hearing() const { return hearing_of(as_typed_); }

void Arguments::imply(const std::string& name, const std::string& text) {
  if (!given(name)) override_options(as_typed_, {{name, {text}}});
}

bool Arguments::takes(const std::string& name) const {
  return std::any_of(command_.options.begin(), command_.options.end(),
                     [&](const Option& one) { return one.name == name; });
}

const Option& Arguments::option(const std::string& name) const {
  std::vector<std::string> names;
  for (const Option& one : command_.options) {
    if (one.name == name) return one;
    names.push_back(one.name);
  }
  throw InputError(fmt::format("{} has no option {}{}", command_.name, quote(name), suggestion(name, names)));
}

bool Arguments::is_of_study(const std::string& name) const {
  const OptionRow* const row = find_option_row(name);
  return row != nullptr && (!takes(name) || row->option.group == option(name).group);
}

bool Arguments::given(const std::string& name) const {
  if (!is_of_study(name)) return own_options_.contains(name);
  return as_typed_.typed.contains(name) || option_row_named(name).is_given(as_typed_);
}

bool Arguments::flag(const std::string& name) const {
  used_.insert(name);
  return given(name);
}

std::vector<std::string> Arguments::values_of(const std::string& name) const {
  if (own_options_.contains(name)) return own_options_.at(name);
  if (given(name))
    return as_typed_.typed.contains(name) ? as_typed_.typed.at(name)
                                          : std::vector{get_option(as_typed_, name)};
  const Option& wanted = option(name);
  if (wanted.fallback.empty()) throw InputError(fmt::format("{} {} is required", name, wanted.value));
  return wanted.repeated ? split_words(wanted.fallback) : std::vector{wanted.fallback};
}

std::vector<std::string> Arguments::texts(const std::string& name) const {
  used_.insert(name);
  return values_of(name);
}

Progress Arguments::progress(std::size_t index, std::size_t count) const {
  if (!request_.progress) return {};
  return [=, this](double done) {
    request_.progress((static_cast<double>(index) + done) / static_cast<double>(count));
  };
}

Destination Arguments::destination(std::optional<std::filesystem::path> folder) const {
  Destination destination{.folder = folder ? std::move(*folder) : std::filesystem::path(text("--output")),
                          .inputs = input_paths(),
                          .memory = in_memory() ? memory_.get() : nullptr,
                          .progress = progress()};
  if (text("--outputs") == "none") return destination;
  const std::set<std::string> known{"json", "csv", "png", "svg", "pdf", "html"};
  for (const std::string& format : split(text("--outputs"), ',')) {
    if (!known.contains(format))
      reject("--outputs",
             "holds " + quote(format) + "; choose from json, csv, png, svg, pdf, html, or just none");
    destination.formats.insert(format);
  }
  return destination;
}

}  // namespace dsfs::app
