#pragma once

#include <string>
#include <string_view>

#include "dsfs/layout.hpp"

namespace dsfs::detail {

/// Reads a layout file's bytes in the format that they show. `file` is for messages.
Layout parse_layout(std::string_view bytes, const std::string& file);

/// The file's text in the format that the extension names. Adds a warning for what the format cannot hold.
std::string format_layout(const Layout& layout, const std::filesystem::path& path, Warnings& warnings);

// Readers take decoded text. A file with directions only gives loudspeakers at 1 m.
Layout read_csv_layout(std::string_view text, const std::string& file);

std::string write_csv_layout(const Layout& layout);

}  // namespace dsfs::detail
