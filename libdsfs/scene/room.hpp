#pragma once

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {

/// For a volume, a reverberation time and a critical distance.
inline constexpr Range room_range{1e-9, 1e12};

/// Sets the diffuse powers from the sources' gains, and warns where they are only approximate.
void add_room(Scene::Model& scene);

}  // namespace dsfs::detail
