#include "libdsfs/scene/inspect.hpp"

#include "libdsfs/room/enclosure.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {

std::vector<Emitter> emitters_of(const Scene& scene) {
  std::vector<Emitter> emitters;
  for (const Source& one : scene.model().sources)
    emitters.push_back({one.position_m, one.aim, one.kind->model, one.beta, one.radiator->directivity(),
                        one.radiator->is_omnidirectional(), one.variance / scene.model().power_at_origin,
                        one.radiator});
  return emitters;
}

const Walls* walls_of(const Scene& scene) {
  return scene.model().enclosure ? &scene.model().enclosure->walls() : nullptr;
}

const Enclosure* enclosure_of(const Scene& scene) { return scene.model().enclosure.get(); }

bool has_correlated_feeds(const Scene& scene) { return scene.model().mixing != nullptr; }

double wfs_radius_m(const Scene& scene) { return scene.model().wfs_radius_m; }

Warnings check_seat(const Scene& scene, Vec3 seat_m) { return scene.model().check_seat(seat_m); }

}  // namespace dsfs::detail
