#pragma once

#include "dsfs/scene.hpp"
#include "libdsfs/room/walls.hpp"

// What the study library may know of a scene, beyond its public interface.
namespace dsfs::detail {

struct Enclosure;
class Radiator;

/// A loudspeaker's own axes, as unit vectors.
struct OwnAxes {
  Vec3 aim;
  Vec3 left;
  Vec3 up;

  [[nodiscard]] Vec3 to_own(Vec3 v) const { return {dot(v, aim), dot(v, left), dot(v, up)}; }
  [[nodiscard]] Vec3 to_room(Vec3 own) const { return own.x * aim + own.y * left + own.z * up; }
};

/// Returns the axes of a loudspeaker that is upright, apart from its roll.
OwnAxes own_axes(Vec3 aim, double roll_deg);

/// A loudspeaker, after the settings have replaced or completed its own values.
struct Emitter {
  Vec3 position_m;
  Vec3 aim;  ///< A unit vector.
  SourceModel model = SourceModel::point;
  double beta = 1;
  Directivity directivity;
  bool is_omnidirectional = true;
  double relative_power = 0;  ///< What it plays, over the power at the central seat.
  std::shared_ptr<const Radiator> radiator;
  OwnAxes axes;
  double roll_deg = 0;
  Vec3 line_axis;  ///< Along an ideal line, and zero for the others.

  /// Returns the same loudspeaker with another aim.
  [[nodiscard]] Emitter aimed(Vec3 direction) const;
  /// Returns the ends of a column's boxes in the room, from the top down. Others have none.
  [[nodiscard]] std::vector<Vec3> joints_m() const;
};

/// The pattern that the loudspeaker has under these settings.
Directivity directivity_of(const Loudspeaker& loudspeaker, const SceneSettings& settings);

/// Whether the loudspeaker radiates more in some directions than in others under these settings, so that its
/// aim matters.
bool has_axis(const Loudspeaker& loudspeaker, const SceneSettings& settings);

/// The unit vector with the aim's azimuth and this elevation. An aim that is all but vertical counts as one
/// to the front.
Vec3 with_elevation(Vec3 aim, double elevation_deg);

/// In the layout's order.
std::vector<Emitter> emitters_of(const Scene& scene);
/// Returns what one loudspeaker would be under these settings, without its power. Throws InputError.
Emitter emitter_of(const Loudspeaker& loudspeaker, const SceneSettings& settings);
/// Returns the scene with the same gains, feeds and room, but with every element's beam narrower (for a
/// factor below 1) or wider. Its power in each direction is raised to 1 / angle_factor^2, which scales its dB
/// values. The change is not in the result's layout or settings, so a scene that is made from those lacks it.
Scene with_scaled_beams(const Scene& scene, double angle_factor);
/// Null for a free field, and for a room that has only a volume.
const Walls* walls_of(const Scene& scene);
const Enclosure* enclosure_of(const Scene& scene);
std::shared_ptr<const Enclosure> shared_enclosure_of(const Scene& scene);
/// Returns the enclosure that a scene of this layout and these settings would have, or null if its room has
/// no walls. Unlike a scene's, the layout may be empty or silent. Throws an InputError for a bad room, and
/// for one that the loudspeakers do not fit.
std::shared_ptr<const Enclosure> enclosure_around(const Layout& layout, const SceneSettings& settings);
bool has_correlated_feeds(const Scene& scene);
/// 0 without WFS.
double wfs_radius_m(const Scene& scene);
/// Throws an InputError for a seat outside the room, and warns of one at which the model does not hold.
Warnings check_seat(const Scene& scene, Vec3 seat_m);

inline bool has_room(const SceneSettings& settings) { return settings.room || settings.critical_distance_m; }

/// The same scene, whose sound counts as steady whatever it plays.
Scene with_steady_sound(const Scene& scene);

}  // namespace dsfs::detail
