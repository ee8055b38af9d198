#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <utility>

#include "apps/study/core/variation.hpp"
#include "apps/study/output/outputs.hpp"
#include "apps/study/tasks/command.hpp"

namespace dsfs::app {

/// A request as its task sees it: the resolved venues, and the task's own options, which are parsed on use.
/// It keeps track of the options that the task reads, so that the others can be reported.
class Arguments {
 public:
  /// Loads the studies, lays the request's options over them and resolves them. Throws InputError.
  Arguments(const Command& command, const Request& request);

  /// Notes all that writing needs of the inputs, which may then change or go.
  void keep();
  /// The same with this request's --output, --outputs, `in_memory` and `progress`.
  [[nodiscard]] Arguments writing_as(const Request& request) const;
  /// The files of a request that writes none.
  [[nodiscard]] std::map<std::string, std::string> take_files() const { return std::exchange(*memory_, {}); }

  const std::vector<std::string> positionals;

  /// One for each input and each value of --vary. Only a task that takes layouts has any.
  [[nodiscard]] const std::vector<NamedVenue>& venues() const { return *venues_; }
  [[nodiscard]] const Venue& venue() const { return venues().at(0).venue; }
  /// The listener as it was given, before --vary. A task without layouts has one too.
  [[nodiscard]] Hearing hearing() const;
  /// Gives an option of hearing() this value, unless it has been given another.
  void imply(const std::string& name, const std::string& text);

  /// Whether the option was typed, or is in the venue file. Asking does not count as using it.
  [[nodiscard]] bool given(const std::string& name) const;
  /// Whether the option was typed, and is not only in the venue file.
  [[nodiscard]] bool typed(const std::string& name) const { return request_.options.contains(name); }
  /// Whether a flag is set.
  [[nodiscard]] bool flag(const std::string& name) const;
  /// Every value of a repeated option, or the default. Throws an InputError if there is neither.
  [[nodiscard]] std::vector<std::string> texts(const std::string& name) const;
  [[nodiscard]] Value value(const std::string& name) const { return {option(name), texts(name).back()}; }
  [[nodiscard]] std::string text(const std::string& name) const { return value(name).text; }
  [[nodiscard]] double number(const std::string& name, Range range) const {
    return value(name).number(range);
  }
  [[nodiscard]] int integer(const std::string& name, Range range) const { return value(name).integer(range); }
  [[noreturn]] void reject(const std::string& name, const std::string& cause) const {
    value(name).reject(cause);
  }

  /// Notes that the task has put these options of the venue to use.
  void note_use(const std::vector<std::string>& names) const { used_.insert(names.begin(), names.end()); }
  /// Notes the same for all options of a group, such as "Map".
  void note_use_of_group(const std::string& group) const;
  /// One warning for each option that has had no effect so far.
  [[nodiscard]] Warnings warnings() const;

  /// For part `index` of `count` equal parts of the work.
  [[nodiscard]] Progress progress(std::size_t index = 0, std::size_t count = 1) const;
  [[nodiscard]] bool in_memory() const { return request_.in_memory; }
  [[nodiscard]] bool keeps_work() const { return request_.keeps_work; }
  /// Every file that the request names as an input.
  [[nodiscard]] const std::vector<std::filesystem::path>& input_paths() const { return input_paths_; }
  /// What -o and --outputs ask for. By default the folder is the value of -o.
  [[nodiscard]] Destination destination(std::optional<std::filesystem::path> folder = std::nullopt) const;
  /// Throws at once if the folder of -o cannot be written.
  void check_destination() const { static_cast<void>(Outputs(destination())); }
  /// Every option's value, and the words that repeat the run.
  [[nodiscard]] Json settings() const;

 private:
  [[nodiscard]] const Option& option(const std::string& name) const;
  [[nodiscard]] bool takes(const std::string& name) const;
  /// A task's own option can share its name with one of a study.
  [[nodiscard]] bool is_of_study(const std::string& name) const;
  /// Gives what texts() gives, without counting as a use.
  [[nodiscard]] std::vector<std::string> values_of(const std::string& name) const;
  /// Why this task has had no use for the option, as the end of the sentence "It has no effect …".
  [[nodiscard]] std::optional<std::string> why_idle_in_task(const std::string& name) const;

  void check_request() const;
  [[nodiscard]] std::vector<Variation> load_studies() const;
  [[nodiscard]] TypedOptions options_of_study() const;
  void collect_own_options(const Study& study);
  void resolve_venues(std::vector<Variation> studies);
  void list_input_paths();

  const Command& command_;
  Request request_;
  /// The first study with the request's options, and without --vary. It is the record of what was asked.
  Study as_typed_;
  TypedOptions
      own_options_;  ///< Those that are no part of a study, from the request or the first venue file.
  std::shared_ptr<const std::vector<NamedVenue>> venues_;
  mutable std::set<std::string> used_;
  std::vector<std::filesystem::path> input_paths_;
  std::shared_ptr<std::map<std::string, std::string>> memory_ =
      std::make_shared<std::map<std::string, std::string>>();
  std::optional<Json> kept_settings_;
};

/// The object that --json prints, with the version and the settings that repeat the run.
std::string to_json_file(const Outcome& outcome, const Arguments& arguments);

}  // namespace dsfs::app
