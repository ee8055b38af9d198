#pragma once

#include <memory>

#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/radiator.hpp"

namespace dsfs::detail {

/// Keeps every result finite on top of a loudspeaker.
inline constexpr double least_distance_m = 0.01;

struct Source;

/// Sets the direction, the power and the delay of an arrival that has no spectrum yet.
using WaveModel = void (*)(const Source& source, const Vec3& seat_m, Arrival& arrival);

/// One row of the table of source models.
struct SourceKind {
  SourceModel model;
  double beta;
  /// It is a real loudspeaker: it has a typical directivity, a place in a box, and an exact diffuse field.
  bool is_real;
  /// The unit vector along its line, zero without one, and nothing where the model does not fit this
  /// position.
  std::optional<Vec3> (*line_axis)(Vec3 position_m);
  WaveModel arrive;
  WaveModel
      arrive_mirrored;  ///< For a seat that is mirrored at a wall. It is null where the model takes no walls.
};

/// A loudspeaker as the field sees it. What every seat reads comes first, for the cache's sake.
struct Source {
  Vec3 position_m;
  Vec3 line_axis;  ///< Unit vector along an infinite line; zero for the others.
  const SourceKind* kind = nullptr;
  double beta = 1;
  double variance = 1;  ///< The gain squared, times `power_scale` and the feed's power.
  std::shared_ptr<const Radiator> radiator;
  Arrival feed{.power = 1};  ///< The power, the spectrum and the delay of what it plays.
  bool stays_point = false;  ///< It was asked to be a line.
  /// For a point among lines, their mean distance. The mix then does not depend on the unit of length.
  double power_scale = 1;
  Vec3 outward;  ///< Unit vector from the origin.
  Vec3 aim;      ///< With `left` and `up`, its own axes.
  Vec3 left;
  Vec3 up;
  Arrival late;   ///< Its share of the room's unmirrored field at the central seat.
  Vec3 in_air_m;  ///< Its position, just off any wall that it hangs on.
  double room_drive =
      0;  ///< Its share of what all play into the walls, which keeps any gains within single precision.

  /// From the seat to the source's middle, or to the nearest point of an infinite line.
  [[nodiscard]] Vec3 path_from(Vec3 seat_m) const {
    const Vec3 path = position_m - seat_m;
    return path - dot(path, line_axis) * line_axis;
  }
};

/// One for each loudspeaker, with unit gains. Throws InputError.
std::vector<Source> make_sources(const Layout& layout, const SceneSettings& settings, Warnings& warnings);

}  // namespace dsfs::detail
