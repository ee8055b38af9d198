#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "dsfs/error.hpp"

namespace dsfs::detail {

/// Turns a text file's bytes into UTF-8 with "\n" line ends and plain spaces. Reads UTF-8, UTF-16 and UTF-32,
/// and otherwise Windows-1252, with a warning.
std::string decode_text(std::string_view bytes, const std::string& file, Warnings& warnings);

std::string_view trim(std::string_view text);
/// Removes the first line from `text`, and returns it without its end.
std::string_view take_line(std::string_view& text);
std::string lower(std::string_view text);
std::string replace_all(std::string text, std::string_view from, std::string_view to);
std::vector<std::string> split(std::string_view text, char separator);
std::vector<std::string> split_words(std::string_view text);
std::string join(const std::vector<std::string>& parts, std::string_view separator = ", ");

/// Valid UTF-8 on one line: control characters and broken bytes become spaces and question marks.
std::string printable(std::string_view text);

/// The text in single quotes for a message, printable and cut to a sensible length.
std::string quote(std::string_view text);

/// "file, line 7": where a fault is.
std::string place(const std::string& file, std::size_t line);
std::size_t line_at(std::string_view text, std::size_t offset);

/// "1, 2, 3", or the first few and how many more.
std::string list_numbers(const std::vector<int>& numbers);

/// For a text in double quotes: escapes the characters beyond ASCII that YAML may take for a line break.
std::string with_yaml_breaks_escaped(std::string text);

}  // namespace dsfs::detail
