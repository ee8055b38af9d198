#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "dsfs/listener.hpp"

namespace dsfs {

enum class Plane { xy, xz, yz };

/// A rectangle in the map's plane.
struct Extent {
  Vec2 low_m;
  Vec2 high_m;
};

/// Is told the share of the work that is done, from 0 to 1, by one thread at a time. Throw to cancel.
using Progress = std::function<void(double)>;

struct MapSettings {
  int grid_points = 101;         ///< A side, edges included: 2 to 4001.
  std::optional<Extent> extent;  ///< By default, around the layout and the audience.
  Plane plane = Plane::xy;
  double height_m = 0;  ///< The plane's offset along the axis that its name lacks.
  double tilt_deg = 0;  ///< Turns the plane about its first axis; the second one rises towards the third.
  /// The audience's outline. If empty: the floor plan's convex hull, or in other cuts the hull's section.
  std::vector<Vec2> audience_m;
  int threads = 0;  ///< 0 takes all cores. Results do not depend on it.
  Progress progress;
  double rake_deg = 0;  ///< The floor plan rises towards the back by this angle, through the central seat.
  double bank_deg = 0;  ///< It also rises towards the left by this angle.
  /// In place of `audience_m`. Each is mapped in its own plane, and they may overlap.
  std::vector<AudienceBlock> blocks;
};

struct Map {
  MapSettings settings;          ///< With the extent and the audience that were used.
  std::vector<MapPoint> points;  ///< Row by row; the plane's first axis runs fastest.
  MapSummary summary;
  Warnings warnings;  ///< Includes the scene's and the listener's.
  /// One for each of `settings.blocks`. The points above are then the first one's, and the summary is their
  /// total.
  std::vector<Map> blocks;

  [[nodiscard]] Vec3 position_m(std::size_t point) const;
};

/// Evaluates every grid point on the SIMD and threaded path. Throws InputError.
Map compute_map(const Scene& scene, const Listener& listener, const MapSettings& settings = {});

}  // namespace dsfs
