#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "libdsfs/io/numbers.hpp"

namespace dsfs::app {

// The program is the libraries' own client, and uses their private parts.
using namespace dsfs::detail;

struct Option {
  std::string name;   ///< With its dashes.
  std::string value;  ///< The value's form for --help; empty for a flag.
  std::string help;
  std::string fallback;  ///< The default, as it would be typed.
  bool repeated = false;
  std::string group = "Options";
};

/// A command's arguments as typed. They are parsed only on use, so that errors can quote them.
class Arguments {
 public:
  explicit Arguments(std::vector<Option> options) : options_(std::move(options)) {}

  std::vector<std::string> positionals;

  void set(const std::string& name, std::vector<std::string> values) { given_[name] = std::move(values); }
  [[nodiscard]] const std::vector<Option>& options() const { return options_; }
  /// Null if the command has no such option.
  [[nodiscard]] const Option* find(const std::string& name) const;
  [[nodiscard]] bool given(const std::string& name) const { return given_.contains(name); }

  /// The value or the default. Throws an InputError if there is neither, as do the getters below.
  [[nodiscard]] std::string text(const std::string& name) const;
  /// Every value of a repeated option.
  [[nodiscard]] std::vector<std::string> texts(const std::string& name) const;
  [[nodiscard]] double number(const std::string& name, Range range) const;
  [[nodiscard]] std::optional<double> number_if_given(const std::string& name, Range range) const;
  [[nodiscard]] int integer(const std::string& name, Range range) const;
  /// Separated by commas.
  [[nodiscard]] std::vector<double> numbers(const std::string& name, int count, Range range) const;

  /// The value's place among the alternatives "a|b|c" of the option's form, as an enumeration in that order.
  template <class Choice>
  [[nodiscard]] Choice choice(const std::string& name) const {
    return static_cast<Choice>(choice_index(name));
  }

  /// Throws an InputError that names the option, quotes its value and gives the cause.
  [[noreturn]] void reject(const std::string& name, const std::string& cause) const;
  void forbid_together(const std::string& first, const std::string& second) const;

 private:
  [[nodiscard]] int choice_index(const std::string& name) const;

  std::vector<Option> options_;
  std::map<std::string, std::vector<std::string>> given_;
};

}  // namespace dsfs::app
