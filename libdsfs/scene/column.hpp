#pragma once

#include <array>
#include <mutex>

#include "libdsfs/lazy_values.hpp"
#include "libdsfs/math/spectrum.hpp"

namespace dsfs::detail {

/// A straight line of omnidirectional elements whose waves add coherently. Its power is averaged over five
/// frequencies in each band, and given relative to a point source at its middle.
class ColumnPattern {
 public:
  explicit ColumnPattern(double length_m) : length_m_(length_m) {}

  /// At the distance `across_m` from its line and `along_m` from its middle, from a table that fills as it is
  /// read. Within the beam, that is within 0.3 dB of summed(). Beside it, the table smooths the side lobes.
  [[nodiscard]] Spectrum relative_power(double across_m, double along_m) const;
  /// The same from the sum of the waves.
  [[nodiscard]] Spectrum summed(double across_m, double along_m) const;
  /// From far away, at this sine of the angle off the plane across its middle.
  [[nodiscard]] Spectrum far_power(double sine) const;

 private:
  static constexpr int row_count = 128;
  static constexpr int column_cells = 130;

  /// Half of the height of the narrowest beam.
  [[nodiscard]] double beam_m(double across_m) const;
  [[nodiscard]] const Spectrum& tabled(int row, int cell) const;

  double length_m_;
  LazyValues<Spectrum> cells_{row_count * column_cells};
};

}  // namespace dsfs::detail
