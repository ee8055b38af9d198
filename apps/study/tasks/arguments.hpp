#pragma once

#include <filesystem>
#include <map>
#include <utility>

#include "apps/study/core/variation.hpp"
#include "apps/study/output/outputs.hpp"
#include "apps/study/output/results.hpp"

namespace dsfs::app {

/// A request as its task sees it: the studies, and the task's own options, which are parsed on use.
class Arguments {
 public:
  Arguments(const Task& task, const Request& request);

  /// Notes all that writing needs of the inputs, which may then change or go.
  void keep();
  /// The same with this request's --output, --outputs, `in_memory` and `progress`.
  [[nodiscard]] Arguments writing_as(const Request& request) const;
  /// The files of a request that writes none.
  [[nodiscard]] std::map<std::string, std::string> take_files() const { return std::exchange(*memory_, {}); }

  const std::vector<std::string> positionals;

  /// The first one. A task without layouts has one that holds its listener.
  [[nodiscard]] const Study& study() const { return studies_.front().study; }
  [[nodiscard]] Study& study() { return studies_.front().study; }
  /// All of them, with every value of --vary.
  [[nodiscard]] std::vector<Variation> variations(std::size_t most) const;

  /// Typed, or in the venue file.
  [[nodiscard]] bool given(const std::string& name) const { return study().typed.contains(name); }
  /// Typed, and not only in the venue file.
  [[nodiscard]] bool typed(const std::string& name) const { return request_.options.contains(name); }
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

  /// For part `index` of `count` equal parts of the work.
  [[nodiscard]] Progress progress(std::size_t index = 0, std::size_t count = 1) const;
  [[nodiscard]] bool in_memory() const { return request_.in_memory; }
  [[nodiscard]] bool keeps_work() const { return request_.keeps_work; }
  /// Every file that the request names as an input.
  [[nodiscard]] std::vector<std::filesystem::path> input_paths() const;
  /// What -o and --outputs ask for. By default the folder is the value of -o.
  [[nodiscard]] Destination destination(std::optional<std::filesystem::path> folder = std::nullopt) const;
  /// Throws at once if the folder of -o cannot be written.
  void check_destination() const { static_cast<void>(Outputs(destination())); }
  /// Every option's value, and the words that repeat the run.
  [[nodiscard]] Json settings() const;

 private:
  [[nodiscard]] const Option& option(const std::string& name) const;
  [[nodiscard]] bool takes(const std::string& name) const;
  void apply_typed(Study& study) const;

  const Task& task_;
  Request request_;
  std::shared_ptr<std::map<std::string, std::string>> memory_ =
      std::make_shared<std::map<std::string, std::string>>();
  std::optional<std::vector<std::filesystem::path>> kept_inputs_;
  std::optional<Json> kept_settings_;
  std::vector<Variation> studies_;
};

/// The object that --json prints, with the version and the settings that repeat the run.
std::string to_json_file(const Outcome& outcome, const Arguments& arguments);

}  // namespace dsfs::app
