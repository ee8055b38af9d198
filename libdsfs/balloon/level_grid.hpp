#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "libdsfs/balloon/balloon.hpp"

// What CLF and EASE have in common: for each band, a file lists arcs that run from the loudspeaker's axis to
// behind it, at even steps of the rotation about that axis. Every fault is an InputError, and `where` starts
// its message.
namespace dsfs::detail {

/// How finely a grid covers the sphere. Its steps are the same around the axis and along an arc.
struct GridResolution {
  int step_deg;

  /// The number of arcs in a full turn.
  [[nodiscard]] constexpr int rotations() const { return 360 / step_deg; }
  /// The number of levels in an arc, with both of its ends.
  [[nodiscard]] constexpr int angles() const { return 180 / step_deg + 1; }
};

inline constexpr GridResolution ten_degree_grid{.step_deg = 10};
inline constexpr GridResolution five_degree_grid{.step_deg = 5};

/// Levels in dB, from the axis to behind the loudspeaker.
using GridArc = std::vector<double>;

struct GridBand {
  double hz = 0;
  std::string where;          ///< The place in the file at which the band begins.
  std::vector<GridArc> arcs;  ///< One for each row, in the file's order.
};

/// All arcs pass through the axis and through the point behind the loudspeaker. Throws unless their levels
/// agree within the tolerance at the former, and within three times as much at the latter.
void require_arcs_to_meet(const GridBand& band, double tolerance_db);

/// The levels of a file, in bands of rising frequency. All arcs have the same length.
struct LevelGrid {
  std::vector<GridBand> bands;

  /// Adds a band without arcs. `frequency` is its frequency in Hz, as a text file spells it.
  void begin_band(std::string_view frequency, const std::string& where);
  /// Adds a row of a text file to the latest band, which must exist.
  void add_arc(std::span<const std::string> levels_db, GridResolution resolution, const std::string& where);
  /// Throws unless there is a band, and each band has this many rows, whose arcs meet.
  void require_whole(int rows, const std::string& file) const;

  // The following need a grid that is whole.

  /// Returns the relative_levels() at each angle of one row.
  [[nodiscard]] std::vector<Spectrum> arc_spectra(int row) const;
  /// Returns the balloon whose rotation i has the levels of the row `row_of_rotation[i]`.
  [[nodiscard]] Balloon balloon(std::span<const int> row_of_rotation) const;
  /// Returns the balloon that has one rotation for each row.
  [[nodiscard]] Balloon balloon() const;
  /// Returns the frequencies of the first band and of the last.
  [[nodiscard]] std::array<double, 2> range_hz() const { return {bands.front().hz, bands.back().hz}; }
};

}  // namespace dsfs::detail
