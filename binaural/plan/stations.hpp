#pragma once

#include "binaural/plan/mounting_path.hpp"

// From the user's words for where loudspeakers may hang, to the places that keep the site's rules.
namespace dsfs::detail {

/// One value of --along.
struct Support {
  enum class Kind { walls, ceiling, path };

  Kind kind = Kind::walls;
  std::vector<Vec3>
      corners_m;  ///< Of a path. It is closed if its last corner is its first, and a mast has one.
  bool fixes_height = false;   ///< The corners have heights. Otherwise their z is 0.
  std::string name = "walls";  ///< For messages.
};

/// A position that keeps the site's rules, in whole steps.
struct Place {
  Vec3 position_m;
  /// Its height above the nearest ears. On a ceiling, this is instead the way inwards from the rim.
  double rise_m = 0;
};

/// The places at one point of a path: those above it, or on a ceiling those between it and the middle.
struct Station {
  std::vector<Place> places;  ///< There is at least one, and their rise grows.
  double length_m = 0;        ///< The part of the path that it stands for.
  bool is_on_axis = false;    ///< All of its places have y = 0.
  bool is_overhead = false;

  /// Returns the index of the place whose rise is nearest to this one.
  [[nodiscard]] std::size_t nearest_to(double rise_m) const;
};

/// The stations along one support. Walls and ceilings have a further run beneath each balcony.
struct StationRun {
  std::vector<Station> stations;
  bool is_closed = false;
  Exemptions exemptions;  ///< With which its places keep the rules.
};

/// Returns the runs of all supports, for loudspeakers that are `length_m` long. Glass and doors are left out
/// of walls and ceilings, unless nothing else is left, which is then added to the warnings. Throws an
/// InputError that names the rule if a support has no place.
std::vector<StationRun> find_stations(const Site& site, const std::vector<Support>& supports, double length_m,
                                      Warnings& warnings);

/// Returns whether the supports' paths are each other's mirror images, or their own.
bool paths_mirror_sideways(const std::vector<Support>& supports);

}  // namespace dsfs::detail
