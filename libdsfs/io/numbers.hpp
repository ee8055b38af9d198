#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "libdsfs/limits.hpp"

namespace dsfs::detail {

/// A finite number with a decimal point, in any locale. Typographic minus signs count.
std::optional<double> parse_number(std::string_view text);

// These throw an InputError that starts with `what` (an option, a key or a place) and quotes the text.
double read_number(std::string_view text, const std::string& what, Range range);
int read_integer(std::string_view text, const std::string& what, Range range);
/// `form` shows the expected parts, such as "X,Y[,Z]".
std::vector<double> read_numbers(std::string_view text, char separator, Range count, const std::string& what,
                                 std::string_view form, Range range);

/// Throws an InputError unless the value lies in the range. NaN lies in none.
void require_within(double value, const std::string& what, Range range);

/// With at most `decimals` decimals, no trailing zeros and no "-0".
std::string format_number(double value, int decimals = 6);

/// Each in the shortest form that reads back as the same number.
std::string exact_numbers(std::span<const double> values, std::string_view separator);

}  // namespace dsfs::detail
