#pragma once

#include <string_view>

#include "libdsfs/room/faces.hpp"

namespace dsfs::detail {

/// The faces of a Wavefront OBJ file, in its own units. They are named by their material where the file has
/// several, and otherwise by their object or group. Throws InputError.
Faces parse_obj(std::string_view bytes, const std::string& file);

}  // namespace dsfs::detail
