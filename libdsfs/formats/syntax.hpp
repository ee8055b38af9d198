#pragma once

#include <string_view>

namespace dsfs::detail {

enum class Syntax { table, json, yaml, xml, ambdec, ambix, osc, ease };

/// What a decoded layout file is written in. A table can have any title, such as "Speakers: 12" or
/// "[Studio]", so every other syntax must show two of its marks.
Syntax syntax_of(std::string_view text);

}  // namespace dsfs::detail
