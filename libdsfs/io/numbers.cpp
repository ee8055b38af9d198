#include "libdsfs/io/numbers.hpp"

#include <fmt/format.h>

#include <cmath>
#include <span>

#include "libdsfs/io/text.hpp"
#include "libdsfs/system/system.hpp"

namespace dsfs::detail {
namespace {

[[noreturn]] void throw_out_of_range(const std::string& what, const std::string& shown, Range range) {
  throw InputError(fmt::format("{}: {} is out of range; it must be from {:.10g} to {:.10g}", what, shown,
                               range.low, range.high));
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  std::string plain(trim(text));
  for (const auto* minus : {"\u2212", "\u2013", "\u2012", "\u2010", "\u2011"})
    plain = replace_all(plain, minus, "-");
  const bool plus = plain.starts_with('+') && !plain.starts_with("+-");
  return system::parse_double(plus ? plain.substr(1) : plain);
}

double read_number(std::string_view text, const std::string& what, Range range) {
  const auto value = parse_number(text);
  if (!value) throw InputError(fmt::format("{}: {} is not a finite number", what, quote(text)));
  if (*value < range.low || *value > range.high) throw_out_of_range(what, quote(text), range);
  return *value;
}

int read_integer(std::string_view text, const std::string& what, Range range) {
  const double value = read_number(text, what, range);
  if (value != std::floor(value))
    throw InputError(fmt::format("{}: {} is not a whole number", what, quote(text)));
  return static_cast<int>(value);
}

std::vector<double> read_numbers(std::string_view text, char separator, Range count, const std::string& what,
                                 std::string_view form, Range range) {
  const auto parts = split(text, separator);
  const auto found = static_cast<double>(parts.size());
  if (found < count.low || found > count.high) {
    throw InputError(fmt::format("{}: {} does not have the form {}", what, quote(text), form));
  }
  std::vector<double> values;
  values.reserve(parts.size());
  for (const auto& part : parts)
    values.push_back(read_number(part, fmt::format("{} {}", what, quote(text)), range));
  return values;
}

void require_within(double value, const std::string& what, Range range) {
  if (!(value >= range.low && value <= range.high))
    throw_out_of_range(what, fmt::format("{:.10g}", value), range);
}

std::string format_number(double value, int decimals) {
  std::string text = fmt::format("{:.{}f}", value, decimals);
  if (text.find('.') != std::string::npos) text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text == "-0" ? "0" : text;
}

std::string exact_numbers(std::span<const double> values, std::string_view separator) {
  std::vector<std::string> parts;
  for (const double value : values) parts.push_back(fmt::format("{}", value + 0.0));
  return join(parts, separator);
}

}  // namespace dsfs::detail
