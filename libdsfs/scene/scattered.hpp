#pragma once

#include "libdsfs/room/cells.hpp"
#include "libdsfs/room/enclosure.hpp"
#include "libdsfs/scene/source.hpp"

namespace dsfs::detail {

/// The scattered field's power at a seat, band by band.
struct ScatteredPowers {
  std::array<Spectrum, cell_count> cells{};  ///< What each cell of direction has above the isotropic part.
  Spectrum isotropic{};
};

/// What the walls scatter of some loudspeakers' sound: every reflection but the mirrored first ones.
class ScatteredField {
 public:
  ScatteredField(std::shared_ptr<const Enclosure> enclosure, std::span<const Source> sources);

  /// The seat must be in the room, and `blend` is its place in the room's lattice.
  [[nodiscard]] ScatteredPowers powers_at(Vec3 seat_m, const Lattice::Blend& blend) const;
  /// The power that leaves each patch, for each square metre.
  [[nodiscard]] const std::vector<CoarseSpectrum>& exitance() const { return exitance_; }

 private:
  [[nodiscard]] ScatteredPowers gather(const std::vector<VisiblePatch>& view) const;

  std::shared_ptr<const Enclosure> enclosure_;
  std::vector<CoarseSpectrum> exitance_;
  Spectrum detail_{};  ///< What the coarse bands miss of the loudspeakers' spectra.
  LazyValues<ScatteredPowers> nodes_;
};

/// Fills in the arrival from one cell of direction, with `powers` times `scale`.
void set_scattered(int cell, const Spectrum& powers, double scale, Arrival& arrival);
/// Fills in the arrival from all directions likewise.
void set_isotropic(const Spectrum& powers, double scale, Arrival& arrival);

}  // namespace dsfs::detail
