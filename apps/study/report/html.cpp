#include "apps/study/report/html.hpp"

#include <fmt/format.h>

#include "dsfs/study.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs::app::html {
namespace {

std::string base64(std::string_view bytes) {
  constexpr std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text((bytes.size() + 2) / 3 * 4, '=');
  char* next = text.data();
  for (std::size_t i = 0; i < bytes.size(); i += 3) {
    unsigned group = 0;
    for (std::size_t k = i; k < i + 3; ++k)
      group = group << 8 | (k < bytes.size() ? static_cast<unsigned char>(bytes[k]) : 0U);
    for (std::size_t k = 0; k < 4 && i + k <= bytes.size(); ++k)
      *next++ = alphabet[group >> (18 - 6 * k) & 63];
  }
  return text;
}

}  // namespace

std::string escape(std::string_view text) {
  std::string escaped = detail::replace_all(detail::printable(text), "&", "&amp;");
  for (const auto& [plain, entity] :
       {std::pair{"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}}) {
    escaped = detail::replace_all(escaped, plain, entity);
  }
  return escaped;
}

std::string element(const std::string& tag, std::string_view text, const std::string& css_class) {
  return fmt::format("<{0}{1}>{2}</{0}>\n", tag, css_class.empty() ? "" : " class=\"" + css_class + "\"",
                     escape(text));
}

std::string list(const std::vector<std::string>& items, const std::string& css_class) {
  std::string text = fmt::format("<ul class=\"{}\">\n", css_class);
  for (const std::string& item : items) text += element("li", item);
  return text + "</ul>\n";
}

std::string table(const std::vector<std::vector<std::string>>& rows) {
  constexpr std::size_t most_columns_in_full_size = 11;
  const bool is_wide = !rows.empty() && rows.front().size() > most_columns_in_full_size;
  std::string text = is_wide ? "<div class=\"wide\"><table>\n" : "<table>\n";
  for (const auto& row : rows) {
    text += &row == &rows.front() ? "<thead><tr>" : "<tr>";
    for (const std::string& cell : row) text += element(&row == &rows.front() ? "th" : "td", cell);
    text += &row == &rows.front() ? "</tr></thead>\n" : "</tr>\n";
  }
  return text + (is_wide ? "</table></div>\n" : "</table>\n");
}

std::string figure(std::string_view png, std::string_view alternative, std::string_view caption,
                   std::string_view attributes_html) {
  return fmt::format("<figure><img alt=\"{}\" {} src=\"data:image/png;base64,{}\">\n{}</figure>\n",
                     escape(alternative), attributes_html, base64(png), element("figcaption", caption));
}

std::string warnings_section(const Warnings& warnings) {
  std::vector<std::string> lines;
  for (const Warning& warning : warnings)
    lines.push_back(fmt::format("{} [{}]", spell_settings(warning.message, Spelling::flags), warning.code));
  return "<h2 id=\"warnings\">Warnings</h2>\n" +
         (lines.empty() ? element("p", "None.") : list(lines, "warnings"));
}

std::string page(std::string_view title, std::string_view body_html) {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, "
      "initial-scale=1\">\n{}<style>\n{}</style>\n</head>\n"
      "<body>\n<main>\n{}</main>\n</body>\n</html>\n",
      element("title", title), detail::embedded_page_part("apps/study/report/style.css"), body_html);
}

}  // namespace dsfs::app::html
