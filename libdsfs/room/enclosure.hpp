#pragma once

#include "dsfs/room.hpp"
#include "libdsfs/recent.hpp"
#include "libdsfs/room/lattice.hpp"

namespace dsfs::detail {

/// All that follows from a room's shape alone.
struct Shell {
  /// Recent ones are shared. Throws an InputError for a bad shape, and for one that lacks the central seat.
  static std::shared_ptr<const Shell> of(const Room& room);
  explicit Shell(const Room& room);

  Walls walls;
  Patches patches;
  Lattice lattice;
};

/// Whether the model is lower along y than along z, and nobody has said which is up.
bool may_lie_on_its_side(const Room& room, const Walls& walls);
/// "the box of 6x5x3 m", or a model's file.
std::string name_of(const Room& room);
/// Where the walls are, and which options to check, for a message about something outside them.
std::string hints_on_fit(const Room& room, const Walls& walls);

/// The faces that share their most specific name.
struct Surface {
  std::string name;
  double area_m2 = 0;
  OctaveValues absorption{};
  std::string material;  ///< Its name, "given" for one without a name, and empty if it follows from T60.
};

/// A room with its materials.
struct Enclosure {
  /// Recent ones are shared. Throws InputError.
  static std::shared_ptr<const Enclosure> of(const Room& room);
  explicit Enclosure(const Room& room);

  [[nodiscard]] const Walls& walls() const { return shell->walls; }

  std::shared_ptr<const Shell> shell;
  std::vector<Surface> surfaces;
  double surface_m2 = 0;
  OctaveValues mean_absorption{};
  OctaveValues t60_s{};
  bool follows_t60 = false;  ///< Some surface has no material, and takes its absorption from the given T60.
  Warnings warnings;
  // 1 - alpha, for each surface of the walls' faces, and for each patch.
  std::vector<Spectrum> kept_in_bands;
  std::vector<CoarseSpectrum> kept_in_coarse_bands;
  std::vector<CoarseSpectrum> kept_by_patch;

  /// What one loudspeaker first scatters from each patch, by its kind, its position and its axes.
  using Lit = std::pair<std::shared_ptr<const void>, std::array<double, 9>>;
  mutable Recent<Lit, std::shared_ptr<const std::vector<CoarseSpectrum>>> first_scatter{256};
};

}  // namespace dsfs::detail
