#pragma once

#include <optional>

#include "binaural/map/seating.hpp"

namespace dsfs::detail {

/// Ears that lie less than this below a column do not count for its curve.
inline constexpr double least_angle_for_curve_deg = 1;
inline constexpr int default_boxes = 12;

/// How a column hangs so that its level falls by 3 dB a doubling over the seats in front of it.
struct AudienceCurve {
  double elevation_deg = 0;  ///< Of the top box's aim.
  std::vector<double> splay_deg;
};

struct CurveSettings {
  int boxes = default_boxes;  ///< Two or more.
  double step_deg = 0.01;     ///< Each box's tilt is rounded to this.
};

/// Returns the curve for the ears that a column sees on this bearing, or nothing if none of them counts.
/// `walls` is null where there are none.
std::optional<AudienceCurve> curve_for_audience(const Seating& seating, const Walls* walls, Vec3 position_m,
                                                double azimuth_deg, const CurveSettings& settings);

}  // namespace dsfs::detail
