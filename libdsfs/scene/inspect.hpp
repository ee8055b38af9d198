#pragma once

#include "dsfs/scene.hpp"
#include "libdsfs/room/walls.hpp"

// What the study library may know of a scene, beyond its public interface.
namespace dsfs::detail {

struct Enclosure;
class Radiator;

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
/// Null for a free field, and for a room that has only a volume.
const Walls* walls_of(const Scene& scene);
const Enclosure* enclosure_of(const Scene& scene);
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

}  // namespace dsfs::detail
