#pragma once

#include <span>
#include <vector>

#include "libdsfs/scene/arrivals.hpp"

namespace dsfs::detail {

/// Lists the waves that stand for a seat's indirect arrivals in the direction table. The weak mirrored ones
/// are moved into the scattered field's cells. The result lies in `memory` or in `arrivals`.
std::span<const Arrival> pool_weak_images(const Arrivals& arrivals, double total_power,
                                          std::vector<Arrival>& memory);

}  // namespace dsfs::detail
