#pragma once

#include "binaural/map/seating.hpp"
#include "libdsfs/room/walls.hpp"

namespace dsfs::detail {

/// What a loudspeaker's aim counts from.
enum class Aiming { own, centre, across, level };

/// How one loudspeaker hangs, or several that a symmetry ties together.
struct Knobs {
  double along_m = 0;   ///< On a planner's path.
  double height_m = 0;  ///< Above the ears of the nearest seat.
  double turn_deg = 0;  ///< To the left of its aiming.
  double tilt_deg = 0;
  double level_db = 0;
  bool is_on_axis = false;  ///< It is its own mirror image, so it can neither slide nor turn.
};

struct Design {
  Aiming aiming = Aiming::own;
  std::vector<Knobs> knobs;
};

inline double rounded_to(double value, double step) { return std::round(value / step) / (1 / step) + 0.0; }

/// The rules of an installation: in the room, within the heights, 1 m from every ear and 0.5 m apart, in
/// steps of 5 cm, 1 degree and 0.5 dB.
class Site {
 public:
  static constexpr double step_m = 0.05;
  static constexpr double spacing_m = 0.5;

  /// The scene gives only its walls. `heights_m` count from the nearest ears.
  Site(Scene scene, const MapSettings& resolved, Interval heights_m);

  [[nodiscard]] const Seating& seating() const { return seating_; }
  [[nodiscard]] const Walls* walls() const { return walls_; }
  [[nodiscard]] Interval heights_m() const { return heights_m_; }

  /// Above this spot, as near to the height as the rules allow; nothing if no height does.
  [[nodiscard]] std::optional<Vec3> hung_above(Vec3 spot_m, double height_m, double length_m) const;
  [[nodiscard]] Vec3 aim_from(Vec3 position_m, Vec3 own_aim, Aiming aiming, double turn_deg,
                              double tilt_deg) const;

 private:
  Scene scene_;
  const Walls* walls_;
  Seating seating_;
  Interval heights_m_;
};

/// Whether no other loudspeaker is within the least spacing of this position.
bool has_space(Vec3 position_m, std::span<const Loudspeaker> others);

}  // namespace dsfs::detail
