#include "apps/dsfs/cli/arguments.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "libdsfs/io/text.hpp"

namespace dsfs::app {

const Option* Arguments::find(const std::string& name) const {
  const auto found = std::find_if(options_.begin(), options_.end(),
                                  [&](const Option& option) { return option.name == name; });
  return found == options_.end() ? nullptr : &*found;
}

std::vector<std::string> Arguments::texts(const std::string& name) const {
  if (given(name)) return given_.at(name);
  const Option* option = find(name);
  if (option == nullptr) throw Error("this command has no option " + name);
  if (option->fallback.empty()) throw InputError(fmt::format("{} {} is required", name, option->value));
  return option->repeated ? split_words(option->fallback) : std::vector{option->fallback};
}

std::string Arguments::text(const std::string& name) const { return texts(name).back(); }
double Arguments::number(const std::string& name, Range range) const {
  return read_number(text(name), name, range);
}
int Arguments::integer(const std::string& name, Range range) const {
  return read_integer(text(name), name, range);
}

std::optional<double> Arguments::number_if_given(const std::string& name, Range range) const {
  return given(name) ? std::optional(number(name, range)) : std::nullopt;
}

std::vector<double> Arguments::numbers(const std::string& name, int count, Range range) const {
  const std::string typed = text(name);
  return read_numbers(typed, ',', {1.0 * count, 1.0 * count}, name, find(name)->value, range);
}

int Arguments::choice_index(const std::string& name) const {
  const std::string typed = text(name);
  const auto choices = split(find(name)->value, '|');
  const auto found = std::find(choices.begin(), choices.end(), typed);
  if (found == choices.end()) reject(name, "is not one of " + join(choices));
  return static_cast<int>(found - choices.begin());
}

void Arguments::reject(const std::string& name, const std::string& cause) const {
  throw InputError(fmt::format("{}: {} {}", name, quote(text(name)), cause));
}

void Arguments::forbid_together(const std::string& first, const std::string& second) const {
  if (given(first) && given(second))
    throw InputError(fmt::format("{} and {} do not go together", first, second));
}

}  // namespace dsfs::app
