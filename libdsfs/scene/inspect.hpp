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

/// In the layout's order.
std::vector<Emitter> emitters_of(const Scene& scene);
/// Null for a free field, and for a room that has only a volume.
const Walls* walls_of(const Scene& scene);
const Enclosure* enclosure_of(const Scene& scene);
bool has_correlated_feeds(const Scene& scene);
/// 0 without WFS.
double wfs_radius_m(const Scene& scene);
/// Throws an InputError for a seat outside the room, and warns of one at which the model does not hold.
Warnings check_seat(const Scene& scene, Vec3 seat_m);

inline bool has_room(const SceneSettings& settings) { return settings.room || settings.critical_distance_m; }

}  // namespace dsfs::detail
