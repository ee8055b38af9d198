#include "apps/study/core/value.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "libdsfs/io/text.hpp"

namespace dsfs::app {
namespace {

// Levenshtein's distance.
std::size_t edits_between(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j)
      diagonal = std::exchange(
          row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (letter == b[j - 1] ? 0 : 1)}));
  }
  return row.back();
}

}  // namespace

Vec3 Value::point_m(int least) const {
  std::vector<double> values = numbers({1.0 * least, 3}, limits::coordinate_m);
  values.resize(3);
  return {values[0], values[1], values[2]};
}

bool Value::flag() const {
  const std::string word = lower(text);
  if (word == "true" || word == "yes" || word == "on" || word == "1") return true;
  if (word == "false" || word == "no" || word == "off" || word == "0") return false;
  reject("is neither true nor false");
}

void Value::reject(const std::string& cause) const {
  throw InputError(fmt::format("{}: {} {}", option.name, quote(text), cause));
}

void Value::reject_choice() const { reject("is not one of " + join(split(option.value, '|'))); }

std::string suggestion(const std::string& word, const std::vector<std::string>& words) {
  const std::string typed = lower(word.substr(0, 100));
  const auto nearest = std::min_element(words.begin(), words.end(), [&](const auto& a, const auto& b) {
    return edits_between(typed, a) < edits_between(typed, b);
  });
  return nearest == words.end() || 2 * edits_between(typed, *nearest) > typed.size()
             ? ""
             : "; did you mean " + quote(*nearest) + "?";
}

}  // namespace dsfs::app
