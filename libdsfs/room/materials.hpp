#pragma once

#include "dsfs/room.hpp"

namespace dsfs::detail {

const std::vector<Material>& known_materials();

}  // namespace dsfs::detail
