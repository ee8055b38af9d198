#pragma once

#include <string>
#include <string_view>

#include "dsfs/layout.hpp"
#include "libdsfs/io/document.hpp"

namespace dsfs::detail {

/// Reads a layout file's bytes in the format that they show. `file` is for messages.
Layout parse_layout(std::string_view bytes, const std::string& file);

/// The file's text in the format that the extension names. Adds a warning for what the format cannot hold.
std::string format_layout(const Layout& layout, const std::filesystem::path& path, Warnings& warnings);

// Readers take decoded text. A file with directions only gives loudspeakers at 1 m.
Layout read_csv_layout(std::string_view text, const std::string& file);
Layout read_iem_layout(const Entry& root, const std::string& file);
Layout read_ear_layout(const Entry& speakers, const std::string& file);
Layout read_ssr_layout(const Entry& root, const std::string& file);
Layout read_ambdec_layout(std::string_view text, const std::string& file);

/// The positions in a table, whose bare columns are x, y and z.
std::vector<Vec3> read_csv_points(std::string_view text, const std::string& file, Warnings& warnings);

std::string write_csv_layout(const Layout& layout, Warnings& warnings);
std::string write_iem_layout(const Layout& layout, Warnings& warnings);
std::string write_ear_layout(const Layout& layout, Warnings& warnings);

}  // namespace dsfs::detail
