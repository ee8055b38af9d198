#pragma once

#include <array>
#include <span>
#include <string>

#include "dsfs/source.hpp"

// Source models and directivities as people type them, in options and in layout tables.

namespace dsfs::detail {

/// Throw an InputError that starts with `what`.
/// Any other word names a balloon's file, which need not exist yet.
Directivity parse_directivity(const std::string& text, const std::string& what);
SourceModel parse_source_model(const std::string& text, const std::string& what);
/// The error for a balloon's file that does not exist, which may be a mistyped word.
[[noreturn]] void reject_directivity(const std::string& text, const std::string& what);
void validate_directivity(const Directivity& directivity);
/// Throws an InputError that starts with `what`, unless a column can have these angles between its boxes.
void validate_splay(std::span<const double> splay_deg, const std::string& what);

std::string to_text(const Directivity& directivity);
std::string to_text(SourceModel model);

struct SourceName {
  SourceModel model;
  const char* name;
  const char* plural;  ///< For a figure's title.
};

inline constexpr std::array source_names{
    SourceName{SourceModel::point, "point", "point sources"},
    SourceName{SourceModel::line, "line", "line sources"},
    SourceName{SourceModel::tangent_line, "tangent-line", "tangent line sources"},
    SourceName{SourceModel::plane, "plane", "plane waves"},
    SourceName{SourceModel::column, "column", "columns"}};

const SourceName& name_of(SourceModel model);

}  // namespace dsfs::detail
