#pragma once

#include "dsfs/seat.hpp"

namespace dsfs::detail {

/// The values that one quantity of a seat may have, both ends included.
struct Bounds {
  float MapPoint::*quantity;
  double low;
  double high;

  [[nodiscard]] bool contains(const MapPoint& point) const {
    return point.*quantity >= low && point.*quantity <= high;
  }
};

}  // namespace dsfs::detail
