#pragma once

#include <mutex>
#include <span>

#include "binaural/cues/listener_model.hpp"
#include "binaural/dsp/bins.hpp"
#include "binaural/fast/row_format.hpp"

namespace dsfs::detail {

/// Neighbouring bands that share a frequency grid. Wider bands ring for less time, and need fewer bins.
struct Zone {
  int stride;     ///< In bins of the heads' grid.
  int first_bin;  ///< Of that grid.
  int count;      ///< A multiple of widest_lanes.
  int start;      ///< Its first place among all zones' bins.
};

/// One listener's head and bands on the zones' grids. Directions are 0.5 degrees apart on the horizon and 1
/// degree elsewhere, and each is made when it is first used. Safe to use from several threads.
class ZoneTable {
 public:
  explicit ZoneTable(const Listener::Model& listener);

  [[nodiscard]] const std::vector<Zone>& zones() const { return zones_; }
  /// Of all zones together.
  [[nodiscard]] int bins() const { return static_cast<int>(places_.size()); }
  /// Where each of them lies among the default bands.
  [[nodiscard]] const std::vector<BandPlace>& places() const { return places_; }
  [[nodiscard]] const std::vector<Projection>& projections() const { return projections_; }

  /// The nearest direction's responses: bins() values for each of the left ear's real and imaginary part,
  /// then the right ear's.
  [[nodiscard]] const float* responses(double azimuth_deg, double elevation_deg);
  /// The real and the imaginary parts of these bins of the heads' grid, at `out` and `out + apart`.
  static void pick(const Zone& zone, std::span<const Complex> bins, float* out, std::size_t apart);

 private:
  struct Row {
    std::once_flag made;
    std::vector<float> values;
  };

  const Listener::Model& listener_;
  std::vector<Zone> zones_;
  std::vector<BandPlace> places_;
  std::vector<Projection> projections_;
  std::vector<int> ring_starts_;
  std::vector<Row> rows_;
};

}  // namespace dsfs::detail
