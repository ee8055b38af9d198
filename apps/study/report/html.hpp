#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "dsfs/error.hpp"

namespace dsfs::detail {
/// The style sheet or the script, by its path from the project's root.
std::string_view embedded_page_part(std::string_view path);
}  // namespace dsfs::detail

// All parameters are plain text, which these functions escape, unless their names say html.
namespace dsfs::app::html {

std::string escape(std::string_view text);
std::string element(const std::string& tag, std::string_view text, const std::string& css_class = "");
std::string list(const std::vector<std::string>& items, const std::string& css_class = "");
/// The first row is the header. A table with many columns is set smaller, so that it fits a page of A4.
std::string table(const std::vector<std::vector<std::string>>& rows);
/// With the picture inside the page.
std::string figure(std::string_view png, std::string_view alternative, std::string_view caption,
                   std::string_view attributes_html = "");
std::string warnings_section(const Warnings& warnings);
std::string page(std::string_view title, std::string_view body_html);

}  // namespace dsfs::app::html
