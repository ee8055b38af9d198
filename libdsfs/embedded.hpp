#pragma once

#include <string_view>

namespace dsfs::detail {

/// A file of data/ as it was at build time, by its path from the project's root.
std::string_view embedded_data(std::string_view path);

}  // namespace dsfs::detail
