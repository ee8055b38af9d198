#pragma once

#include <functional>

#include "dsfs/map.hpp"
#include "libdsfs/math/polygon.hpp"

namespace dsfs::detail {

/// Says whether a point belongs to a region of the plane.
using RegionTest = std::function<bool(Vec2)>;

/// Traces the outline of the largest piece of a region that lies within the box. Holes in that piece stay
/// part of it. Every corner lies in the region, and within a millionth of the box's size from its edge, but
/// details under 1/161 of that size may be missed. The outline is empty if no piece is found.
Polygon trace_largest_outline(const Extent& box, const RegionTest& contains);

}  // namespace dsfs::detail
