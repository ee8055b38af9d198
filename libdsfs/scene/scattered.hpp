#pragma once

#include "libdsfs/room/cells.hpp"
#include "libdsfs/room/enclosure.hpp"
#include "libdsfs/scene/source.hpp"

namespace dsfs::detail {

/// What the walls scatter of some loudspeakers' sound: every reflection but the mirrored first ones.
class ScatteredField {
 public:
  ScatteredField(std::shared_ptr<const Enclosure> enclosure, std::span<const Source> sources);

  /// Each cell's power above the isotropic part, and then that part.
  using Cells = std::array<Spectrum, cell_count + 1>;
  /// At a seat of the room.
  [[nodiscard]] Cells at(Vec3 seat_m, const Lattice::Blend& blend) const;
  /// The power that leaves each patch, for each square metre.
  [[nodiscard]] const std::vector<CoarseSpectrum>& exitance() const { return exitance_; }

 private:
  [[nodiscard]] Cells gather(const std::vector<VisiblePatch>& view) const;

  std::shared_ptr<const Enclosure> enclosure_;
  std::vector<CoarseSpectrum> exitance_;
  Spectrum detail_{};  ///< What the coarse bands miss of the loudspeakers' spectra.
  LazyValues<Cells> nodes_;
};

/// Fills in an arrival from one of the 33 parts of the field.
void set_scattered(int part, const Spectrum& powers, double scale, Arrival& arrival);

}  // namespace dsfs::detail
