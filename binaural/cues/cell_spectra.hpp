#pragma once

#include <tbb/collaborative_call_once.h>

#include "binaural/cues/listener_model.hpp"
#include "libdsfs/room/cells.hpp"

namespace dsfs::detail {

/// The ear spectra of unit power that comes evenly from one cell of direction, however the head is turned.
class CellSpectra {
 public:
  static constexpr int steps_around = 72;

  explicit CellSpectra(const Listener::Model& listener) : listener_(listener) {}

  /// Adds those of a scattered arrival, times `scale`.
  void add(const Arrival& arrival, double scale, double yaw_deg, EarSpectra& spectra);

 private:
  /// The spectra of the cells in one zone of elevation, which are made at their first use.
  struct CellsOfZone {
    tbb::collaborative_once_flag made;
    std::vector<EarSpectra> cells;  ///< Centred on each step of the azimuth.
  };

  [[nodiscard]] std::vector<EarSpectra> cells_of(int zone) const;

  const Listener::Model& listener_;
  std::array<CellsOfZone, cell_zones> zones_;
};

}  // namespace dsfs::detail
