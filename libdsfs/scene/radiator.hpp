#pragma once

#include <array>
#include <memory>
#include <vector>

#include "libdsfs/balloon/balloon.hpp"
#include "libdsfs/scene/column.hpp"
#include "libdsfs/scene/column_shape.hpp"

namespace dsfs::detail {

/// How one kind of loudspeaker spreads its power: an element's pattern, and perhaps a column of them.
class Radiator {
 public:
  /// Recent ones are shared, with their tables. The length is 0 for a single element.
  static std::shared_ptr<const Radiator> of(const Directivity& directivity, double length_m);
  Radiator(const Directivity& directivity, double length_m);

  [[nodiscard]] const Directivity& directivity() const { return directivity_; }
  [[nodiscard]] double length_m() const { return length_m_; }
  [[nodiscard]] ColumnShape column_shape() const { return {.length_m = length_m_}; }
  [[nodiscard]] bool is_omnidirectional() const { return omnidirectional_; }
  /// Gamma: the power on the axis over its mean over the sphere, from far away.
  [[nodiscard]] double directivity_factor(int band) const { return factors_[band]; }

  /// Read off the bands, linearly over log f.
  [[nodiscard]] OctaveValues indices_db() const;
  /// Null for a formula.
  [[nodiscard]] const Balloon* balloon() const { return balloon_.get(); }
  /// From far away, for a unit vector in its own axes.
  [[nodiscard]] Spectrum far_power(Vec3 own_direction) const;

  /// Applies the pattern for a listener at `own_m`: along the loudspeaker's axis, to its left and up.
  void shape(Vec3 own_m, Arrival& arrival) const;

  /// A direction in its own axes, with the power that leaves through its part of the sphere.
  struct Beamlet {
    Vec3 own_direction;
    CoarseSpectrum power;
  };
  /// Even over the sphere and alike on both sides. Their powers sum to 4 pi / gamma.
  [[nodiscard]] const std::vector<Beamlet>& beamlets() const;

 private:
  [[nodiscard]] Spectrum element_power(Vec3 own_direction) const;
  void integrate_factors();

  Directivity directivity_;
  double length_m_;
  std::shared_ptr<const Balloon> balloon_;
  std::unique_ptr<ColumnPattern> column_;
  bool omnidirectional_ = directivity_ == Directivity{} && !column_;
  Spectrum kappa_sideways_{};
  Spectrum kappa_upwards_{};
  std::array<double, default_band_count> factors_{};

  mutable std::once_flag beamlets_made_;
  mutable std::vector<Beamlet> beamlets_;
};

/// Solves 10^(DI / 10) = 2 kappa / (1 - exp(-2 kappa)), for the beam exp(-kappa (1 - cos(angle))).
double beam_kappa(double index_db);

}  // namespace dsfs::detail
