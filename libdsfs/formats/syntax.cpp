#include "libdsfs/formats/syntax.hpp"

#include "libdsfs/io/text.hpp"

namespace dsfs::detail {
namespace {

/// The next line that is neither empty nor a comment, in lower case. Empty at the end.
std::string take_content(std::string_view& text) {
  while (!text.empty()) {
    const std::string_view line = trim(take_line(text));
    if (!line.empty() && !line.starts_with('#') && !line.starts_with("//") && !line.starts_with('%') &&
        line != "---")
      return lower(line.substr(0, 1000));
  }
  return "";
}

std::string first_line(std::string_view text) { return take_content(text); }

bool has(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

/// Whether `matches(line, next line)` holds anywhere.
template <class Test>
bool any_line(std::string_view text, Test matches) {
  for (std::string line = take_content(text), next; !line.empty(); line = next) {
    next = take_content(text);
    if (matches(line, next)) return true;
  }
  return false;
}

std::string without_quotes_or_spaces(const std::string& line) {
  return replace_all(replace_all(replace_all(line, "\"", ""), "'", ""), " ", "");
}

bool is_xml(std::string_view text) {
  const std::string line = first_line(text);
  return line.starts_with('<') &&
         (line.starts_with("<?") || line.starts_with("<asdf") || has(text, "</") || has(text, "/>"));
}

bool starts_with_brackets(std::string_view text) {
  const std::string line = first_line(text);
  return line.starts_with('{') || line.starts_with("[{") || line.starts_with("[[") || line == "[";
}

/// YAML can be bracketed too, but needs no quotes.
bool is_json(std::string_view text) {
  return starts_with_brackets(text) && !first_line(text).starts_with("{speakers") &&
         (has(text, "\"") || !has(text, ":"));
}

/// A "speakers:" key whose value is a list, not a title's number.
bool opens_list_of_speakers(const std::string& line, const std::string& next) {
  constexpr std::string_view key = "speakers:";
  const std::string bare = without_quotes_or_spaces(line);
  if (!bare.starts_with(key)) return false;
  const std::string value =
      bare.size() > key.size() && bare[key.size()] != '#' ? bare.substr(key.size()) : next;
  return value.empty() || value == "-" || value.starts_with("- ") || value.find_first_of("[{*&") == 0 ||
         has(next, ": ");
}

bool is_yaml(std::string_view text) {
  const bool bare_list = first_line(text).starts_with('-') && (has(text, "channel:") || has(text, "names:"));
  return bare_list || starts_with_brackets(text) || any_line(text, opens_list_of_speakers);
}

bool is_ambdec(std::string_view text) {
  return any_line(text, [](const std::string& line, const std::string& /*next*/) {
    return line.starts_with("add_spkr") || line.starts_with("/speakers/{") || line.starts_with("/dec/");
  });
}

bool is_ambix(std::string_view text) { return has(text, "#DECODERMATRIX") && has(text, "#END"); }

bool is_osc(std::string_view text) {
  return any_line(text, [](const std::string& line, const std::string& /*next*/) {
    const std::string address = line.substr(0, line.find_first_of(" \t"));
    return address.starts_with('/') && (has(address, "/speaker/") || has(address, "/speakers/"));
  });
}

/// EASE's exports are lists of keys and values, with commas between.
bool is_ease(std::string_view text) {
  return any_line(text.substr(0, 2000), [](const std::string& line, const std::string& /*next*/) {
    const std::string bare = without_quotes_or_spaces(line);
    return bare.starts_with("filetype,") || bare.starts_with("lengthunit,");
  });
}

}  // namespace

Syntax syntax_of(std::string_view text) {
  using Test = bool (*)(std::string_view);
  for (const auto& [syntax, matches] : {std::pair<Syntax, Test>{Syntax::xml, is_xml},
                                        {Syntax::json, is_json},
                                        {Syntax::yaml, is_yaml},
                                        {Syntax::ambdec, is_ambdec},
                                        {Syntax::ambix, is_ambix},
                                        {Syntax::osc, is_osc},
                                        {Syntax::ease, is_ease}}) {
    if (matches(text)) return syntax;
  }
  return Syntax::table;
}

}  // namespace dsfs::detail
