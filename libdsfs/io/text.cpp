#include "libdsfs/io/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <optional>

#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) throw Error(fmt::format("iconv lacks {}", encoding));
  std::string input(bytes);
  std::string output(3 * bytes.size() + 4, '\0');
  char* in = input.data();
  char* out = output.data();
  std::size_t in_left = input.size();
  std::size_t out_left = output.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0) return std::nullopt;
  output.resize(output.size() - out_left);
  return output;
}

const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 4) return nullptr;
  if (bytes[0] != 0 && bytes[1] == 0 && bytes[3] == 0) return "UTF-16LE";
  if (bytes[1] != 0 && bytes[0] == 0 && bytes[2] == 0) return "UTF-16BE";
  return nullptr;
}

/// The length of the well-formed UTF-8 character that starts `text`, or 0 (Unicode, table 3-7).
std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return i < text.size() ? static_cast<unsigned char>(text[i]) : 0; };
  const int lead = byte(0);
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xC0) != 0x80) return 0;
  }
  const bool overlong = (lead == 0xE0 && byte(1) < 0xA0) || (lead == 0xF0 && byte(1) < 0x90);
  const bool no_character = (lead == 0xED && byte(1) > 0x9F) || (lead == 0xF4 && byte(1) > 0x8F);
  return overlong || no_character ? 0 : length;
}

/// Text that was copied from Markdown keeps its line numbers.
std::string without_fence(std::string text) {
  const std::size_t end = text.rfind("\n```");
  if (!text.starts_with("```") || end == std::string::npos ||
      !trim(std::string_view(text).substr(end + 4)).empty())
    return text;
  return text.erase(end).erase(0, text.find('\n'));
}

bool is_utf8(std::string_view text) {
  for (std::size_t length = 0; !text.empty(); text.remove_prefix(length)) {
    length = character_length(text);
    if (length == 0) return false;
  }
  return true;
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& file, Warnings& warnings) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(file + ": this is a workbook or an archive, not text; save the sheet as CSV");
  }
  std::optional<std::string> text;
  if (const char* encoding = wide_encoding(bytes)) {
    text = to_utf8(bytes, encoding);
  } else if (is_utf8(bytes)) {
    text = std::string(bytes);
  } else {
    text = to_utf8(bytes, "WINDOWS-1252");
    warnings.push_back(
        {code_of(WarningCode::encoding_assumed), file + " is not UTF-8 and was read as Windows-1252"});
  }
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError(file + ": this is not text in UTF-8, UTF-16 or Windows-1252");
  }
  // Byte-order marks, zero-width spaces and DOS's end-of-file mark; then three kinds of no-break space.
  for (const auto* mark : {"\uFEFF", "\u200B", "\x1A"}) text = replace_all(*text, mark, "");
  for (const auto* space : {"\u00A0", "\u202F", "\u2009"}) text = replace_all(*text, space, " ");
  return without_fence(replace_all(replace_all(*text, "\r\n", "\n"), "\r", "\n"));
}

std::string_view trim(std::string_view text) {
  const auto first = text.find_first_not_of(" \t\n");
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(" \t\n") - first + 1);
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return result;
}

std::string replace_all(std::string text, std::string_view from, std::string_view to) {
  std::size_t found = text.find(from);
  if (found == std::string::npos) return text;
  std::string result;
  std::size_t start = 0;
  for (; found != std::string::npos; found = text.find(from, start)) {
    result.append(text, start, found - start).append(to);
    start = found + from.size();
  }
  return result.append(text, start);
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    parts.emplace_back(text.substr(start, end - start));
    start = end + 1;
  }
  return parts;
}

std::vector<std::string> split_words(std::string_view text) {
  std::vector<std::string> words;
  for (text = trim(text); !text.empty(); text = trim(text.substr(words.back().size()))) {
    words.emplace_back(text.substr(0, text.find_first_of(" \t\n")));
  }
  return words;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (std::size_t i = 0; i < parts.size(); ++i) text.append(i == 0 ? "" : separator).append(parts[i]);
  return text;
}

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    const auto lead = static_cast<unsigned char>(text[0]);
    const bool c1_control = length == 2 && lead == 0xC2 && static_cast<unsigned char>(text[1]) < 0xA0;
    result += length == 0 ? "?" : lead < 0x20 || lead == 0x7F || c1_control ? " " : text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 300;
  return fmt::format("'{}{}'", printable(text.substr(0, longest)), text.size() > longest ? "..." : "");
}

std::string place(const std::string& file, std::size_t line) {
  return fmt::format("{}, line {}", file, line);
}

std::size_t line_at(std::string_view text, std::size_t offset) {
  const std::string_view before = text.substr(0, offset);
  return 1 + std::count(before.begin(), before.end(), '\n');
}

std::string list_numbers(const std::vector<int>& numbers) {
  constexpr std::size_t most = 12;
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < std::min(numbers.size(), most); ++i)
    parts.push_back(std::to_string(numbers[i]));
  return join(parts) + (numbers.size() > most ? fmt::format(" and {} more", numbers.size() - most) : "");
}

std::string with_yaml_breaks_escaped(std::string text) {
  for (const auto& [character, escape] : {std::pair{"\u0085", "\\N"}, {"\u2028", "\\L"}, {"\u2029", "\\P"}})
    text = replace_all(text, character, escape);
  return text;
}

}  // namespace dsfs::detail
