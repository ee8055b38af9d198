#pragma once

#include <span>
#include <vector>

#include "dsfs/scene.hpp"

namespace dsfs::detail {

/// A seat's indirect arrivals, with the weak mirrored ones moved into the scattered field's cells. The result
/// may lie in `memory`.
std::span<const Arrival> pool_weak_images(std::span<const Arrival> indirect, double total_power,
                                          std::vector<Arrival>& memory);

}  // namespace dsfs::detail
