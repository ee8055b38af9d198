#pragma once

#include <filesystem>

#include "apps/study/core/value.hpp"

// The venue file: a study as YAML.

namespace dsfs::app {

inline constexpr int venue_format_version = 1;

/// By its extension, or by a line that gives its format_version.
bool is_venue(std::string_view bytes, const std::filesystem::path& name);

/// `task_options` are the keys that only some tasks have.
Study parse_venue(std::string_view bytes, const std::string& name, const std::vector<Option>& task_options);

/// The text of a layout in the format that the extension names, which may be a venue's. `scene` is the
/// study's.
std::string format_layout_or_venue(Study study, const Scene& scene, const std::filesystem::path& path,
                                   Warnings& warnings);

}  // namespace dsfs::app
