#pragma once

#include <filesystem>

#include "apps/study/core/option_row.hpp"
#include "apps/study/core/venue.hpp"

// The venue file: a study as YAML.

namespace dsfs::app {

inline constexpr int venue_format_version = 1;

/// Tells a venue file by its extension, or by a line that gives its format_version.
bool is_venue(std::string_view bytes, const std::filesystem::path& name);

/// `task_options` are the keys that only some tasks have. Throws InputError.
Study parse_venue(std::string_view bytes, const std::string& name, const std::vector<Option>& task_options);

/// A venue file that needs no layout or audience file. With `as_json`, it is JSON as well as YAML. Other
/// files have their full paths in it, or what `rename` makes of those.
std::string venue_text(const Venue& venue, bool as_json = false, const UsePath& rename = {});

/// The warnings about the venue's options that its file would not give again, since it does not hold those
/// options.
Warnings warnings_lost_in_writing(const Venue& venue);

/// The text of the scene's layout in the format that the extension names, which may be a venue's. The scene
/// is the venue's, or one that a search has made of it.
std::string format_layout_or_venue(const Venue& venue, const Scene& scene, const std::filesystem::path& path,
                                   Warnings& warnings);

}  // namespace dsfs::app
