#include "binaural/cues/cell_spectra.hpp"

#include <tbb/parallel_for.h>

namespace dsfs::detail {

// A cell is nine slices wide.
std::vector<EarSpectra> CellSpectra::cells_of(int zone) const {
  constexpr int slices_in_cell = steps_around / cell_sectors;
  constexpr int heights = 12;
  std::vector<EarSpectra> slices(steps_around);
  tbb::parallel_for(0, steps_around, [&](int slice) {
    EarResponses responses;
    for (int i = 0; i < heights; ++i) {
      // Alternating sides halve the step of the azimuth.
      const double azimuth_deg = (slice + (i % 2 - 0.5) / 2) * 360 / steps_around;
      const int pair = i / 2;
      listener_.head.model().responses(
          listener_.as_seen(direction_in_zone(zone, azimuth_deg, (2 * pair + 1.0) / heights), 0), responses);
      slices[slice].add(responses, 1.0 / heights);
    }
  });
  std::vector<EarSpectra> cells(steps_around);
  for (int cell = 0; cell < steps_around; ++cell) {
    for (int i = -slices_in_cell / 2; i <= slices_in_cell / 2; ++i)
      cells[cell].add(slices[(cell + i + steps_around) % steps_around], 1.0 / slices_in_cell);
  }
  return cells;
}

void CellSpectra::add(const Arrival& arrival, double scale, double yaw_deg, EarSpectra& spectra) {
  CellsOfZone& zone = zones_.at(zone_of(arrival.direction));
  tbb::collaborative_call_once(zone.made, [&] { zone.cells = cells_of(zone_of(arrival.direction)); });
  const double place =
      (std::fmod(azimuth_deg(arrival.direction) - yaw_deg, 360) / 360 + 1) * steps_around + 1e-6;
  const auto below = static_cast<int>(place);
  const double rest = place - below;
  spectra.add(zone.cells[below % steps_around], bin_powers(arrival, scale * (1 - rest)));
  if (rest > 1e-5) spectra.add(zone.cells[(below + 1) % steps_around], bin_powers(arrival, scale * rest));
}

}  // namespace dsfs::detail
