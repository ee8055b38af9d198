#pragma once

#include <memory>
#include <span>
#include <vector>

#include "libdsfs/scene/element.hpp"

namespace dsfs::detail {

/// The square root of a balloon's power, on steps of 2.5 degrees. A curved column needs it once for each box,
/// and blending these values costs a tenth of reading the balloon's levels.
class AmplitudeGrid {
 public:
  /// Recent ones are shared. The element must have a balloon.
  static std::shared_ptr<const AmplitudeGrid> of(const ElementPattern& element);
  explicit AmplitudeGrid(const ElementPattern& element);

  /// Fills `amplitudes` for as many of the directions.
  void find_amplitudes(const DirectionBatch& directions, std::span<Spectrum> amplitudes) const;

 private:
  std::vector<Spectrum> nodes_;  ///< By the rotation about the axis, and then by the angle off it.
};

}  // namespace dsfs::detail
