#pragma once

#include <array>
#include <memory>
#include <vector>

#include "libdsfs/scene/amplitude_grid.hpp"
#include "libdsfs/scene/column_shape.hpp"
#include "libdsfs/scene/element.hpp"

namespace dsfs::detail {

/// Consecutive straight pieces of a curved column, in its own axes.
struct ColumnPieces {
  static constexpr int most = DirectionBatch::most;

  int count = 0;
  std::array<float, most + 1> ahead_m{};  ///< With `up_m`, their ends from the top down.
  std::array<float, most + 1> up_m{};
  std::array<float, most> tilt_cosine{};
  std::array<float, most> tilt_sine{};
};

/// The sums of the waves at the bands' centres: plain, and times the cosine and the sine of the phase that
/// one and two steps of frequency add. The tones n steps above and below the centre are by_cosine[n - 1] +- i
/// by_sine[n - 1].
struct ToneSums {
  struct Waves {
    Spectrum real;
    Spectrum imaginary;
  };

  Waves centre;
  std::array<Waves, 2> by_cosine;
  std::array<Waves, 2> by_sine;
};

/// A chain of boxes whose waves add coherently, each with the element's pattern about its own axis. Its power
/// is averaged over five frequencies in each band, and given relative to a point source at its middle. It has
/// no table, so a new one costs next to nothing.
class CurvedColumn {
 public:
  CurvedColumn(const ColumnShape& shape, ElementPattern element);

  [[nodiscard]] const ElementPattern& element() const { return element_; }
  [[nodiscard]] double length_m() const { return length_m_; }
  /// Returns the unit vector from its lower end to its upper one, in its own axes.
  [[nodiscard]] Vec3 chord() const;
  /// Returns the wavelength of the highest frequency that is summed.
  [[nodiscard]] static double shortest_wave_m();

  /// Returns the power at a point in its own axes. docs/accuracy.md states the error.
  [[nodiscard]] Spectrum relative_power(Vec3 own_m) const;
  /// Returns the power from far away, for a unit vector in its own axes.
  [[nodiscard]] Spectrum far_power(Vec3 own_direction) const;
  /// Returns the mean of far_power() over the sphere.
  [[nodiscard]] std::array<double, default_band_count> mean_far_power() const;
  /// Returns the point of the chain that is nearest to this one. Both are in its own axes.
  [[nodiscard]] Vec3 nearest_point_m(Vec3 own_m) const;

 private:
  [[nodiscard]] int box_count() const { return boxes_.count; }
  [[nodiscard]] int pieces_per_box(Vec3 own_m) const;
  /// Returns as many pieces as fit, from the one with the index `first` on.
  [[nodiscard]] ColumnPieces pieces_from(int first, int per_box) const;
  /// Adds their waves for a listener in this direction, at the distance 1 / `per_m`.
  void add_pieces(const ColumnPieces& pieces, Vec3 direction, double per_m, ToneSums& sums) const;

  ElementPattern element_;
  std::shared_ptr<const AmplitudeGrid> balloon_amplitudes_;  ///< It is null for a formula.
  double length_m_;
  std::vector<Vec3> joints_m_;
  ColumnPieces boxes_;
};

}  // namespace dsfs::detail
