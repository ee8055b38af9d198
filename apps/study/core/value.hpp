#pragma once

#include "dsfs/study.hpp"
#include "libdsfs/io/numbers.hpp"

namespace dsfs::app {

// This library is the other two's own client, and uses their private parts.
using namespace dsfs::detail;

template <class Choice>
using Choices = std::vector<std::pair<std::string, Choice>>;

/// An option's value as typed. What is wrong with it is an InputError that names the option and quotes the
/// text.
struct Value {
  const Option& option;
  std::string text;

  [[nodiscard]] double number(Range range) const { return read_number(text, option.name, range); }
  [[nodiscard]] int integer(Range range) const { return read_integer(text, option.name, range); }
  /// Separated by commas.
  [[nodiscard]] std::vector<double> numbers(Range count, Range range) const {
    return read_numbers(text, ',', count, option.name, option.value, range);
  }
  /// "X,Y" or "X,Y,Z"
  [[nodiscard]] Vec3 point_m(int least = 2) const;
  [[nodiscard]] bool flag() const;

  template <class Choice>
  [[nodiscard]] Choice among(const Choices<Choice>& choices) const {
    for (const auto& [word, choice] : choices) {
      if (word == text) return choice;
    }
    reject_choice();
  }

  [[noreturn]] void reject(const std::string& cause) const;
  [[noreturn]] void reject_choice() const;
};

/// "; did you mean 'x'?" for the nearest of the words, or nothing if none is near.
std::string suggestion(const std::string& word, const std::vector<std::string>& words);

}  // namespace dsfs::app
