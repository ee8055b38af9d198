#pragma once

#include <array>
#include <memory>
#include <mutex>
#include <vector>

#include "libdsfs/scene/column.hpp"
#include "libdsfs/scene/column_shape.hpp"
#include "libdsfs/scene/curved_column.hpp"
#include "libdsfs/scene/curved_table.hpp"
#include "libdsfs/scene/element.hpp"

namespace dsfs::detail {

/// How one kind of loudspeaker spreads its power: an element's pattern, and perhaps a column of them.
class Radiator {
 public:
  /// Recent ones are shared, with their tables. The element's power in each direction is raised to
  /// `exponent`.
  static std::shared_ptr<const Radiator> of(const Directivity& directivity, const ColumnShape& shape,
                                            double exponent = 1);
  /// Returns a straight column, or a single element for the length 0.
  static std::shared_ptr<const Radiator> of(const Directivity& directivity, double length_m);
  Radiator(const Directivity& directivity, ColumnShape shape, double exponent = 1);
  Radiator(const Directivity& directivity, double length_m);

  [[nodiscard]] const Directivity& directivity() const { return element_.directivity(); }
  [[nodiscard]] double exponent() const { return element_.exponent(); }
  [[nodiscard]] double length_m() const { return shape_.length_m; }
  [[nodiscard]] const ColumnShape& column_shape() const { return shape_; }
  /// It is null for all but a curved column.
  [[nodiscard]] const CurvedColumn* curved_column() const { return curved_.get(); }
  [[nodiscard]] bool is_omnidirectional() const { return omnidirectional_; }
  /// Gamma: the power on the axis over its mean over the sphere, from far away.
  [[nodiscard]] double directivity_factor(int band) const;

  /// Read off the bands, linearly over log f.
  [[nodiscard]] OctaveValues indices_db() const;
  /// Null for a formula.
  [[nodiscard]] const Balloon* balloon() const { return element_.balloon().get(); }
  /// From far away, for a unit vector in its own axes.
  [[nodiscard]] Spectrum far_power(Vec3 own_direction) const;

  /// Applies the pattern for a listener at `own_m`: along the loudspeaker's axis, to its left and up.
  void shape(Vec3 own_m, Arrival& arrival) const;
  /// Does the same for mirrored sound, for which a curved column reads a table.
  void shape_mirrored(Vec3 own_m, Arrival& arrival) const;

  /// A direction in its own axes, with the power that leaves through its part of the sphere.
  struct Beamlet {
    Vec3 own_direction;
    CoarseSpectrum power;
  };
  /// Even over the sphere and alike on both sides. Their powers sum to 4 pi / gamma.
  [[nodiscard]] const std::vector<Beamlet>& beamlets() const;

 private:
  using BandFactors = std::array<double, default_band_count>;

  [[nodiscard]] BandFactors find_factors() const;
  /// For a balloon, and for a straight column.
  [[nodiscard]] BandFactors integrated_factors() const;

  ElementPattern element_;
  ColumnShape shape_;
  std::unique_ptr<ColumnPattern> column_;  ///< Of a straight column.
  std::unique_ptr<CurvedColumn> curved_;
  std::unique_ptr<CurvedTable> curved_table_;
  bool omnidirectional_ = directivity() == Directivity{} && shape_.length_m == 0;

  LazyValues<BandFactors> factors_{1};  ///< A free field does not need them.
  mutable std::once_flag beamlets_made_;
  mutable std::vector<Beamlet> beamlets_;
};

}  // namespace dsfs::detail
