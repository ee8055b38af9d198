#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "dsfs/layout.hpp"

namespace dsfs::detail {

/// The nominal direction of an ITU-R BS.2051 label such as "U-045".
std::optional<Vec3> bs2051_direction(std::string_view label);

/// A system such as "4+7+0", at 1 m. Throws an InputError that starts with `what`.
Layout bs2051_layout(const std::string& system, const std::string& what);

}  // namespace dsfs::detail
