// Which waves reach a seat, and the field that they make there.
#include "libdsfs/scene/arrivals.hpp"

#include <algorithm>
#include <span>

#include "libdsfs/math/vector.hpp"
#include "libdsfs/room/air.hpp"
#include "libdsfs/room/mirrors.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/scene/scattered.hpp"
#include "libdsfs/scene/wfs.hpp"

namespace dsfs {

using namespace detail;

namespace {

constexpr double least_power = 1e-200;

// In place, since copying an arrival costs as much as finding it.
inline void find_direct(const Scene::Model& scene, std::size_t loudspeaker, const Vec3& seat_m,
                        Arrival& arrival, WaveModel SourceKind::*wave = &SourceKind::arrive) {
  const Source& source = scene.sources[loudspeaker];
  arrival.spectrum.reset();
  arrival.diffuse = false;
  arrival.scattered = false;
  if (scene.settings.wfs) {
    arrival = wfs_arrival(*scene.settings.wfs, source.outward, scene.wfs_radius_m, seat_m);
    arrival.power *= source.variance / square(scene.wfs_radius_m);
  } else {
    (source.kind->*wave)(source, seat_m, arrival);
  }
  arrival.delay_s += source.feed.delay_s;
  if (source.feed.spectrum) colour(arrival, *source.feed.spectrum);
  arrival.loudspeaker = static_cast<int>(loudspeaker);
}

/// Calls use(find) for each loudspeaker in order, where find(arrival) fills it in. Returns the seat that
/// hears them.
template <class Use>
Vec3 for_each_direct(const Scene::Model& scene, const Vec3& given_m, const Use& use) {
  const Walls* const walls = scene.enclosure ? &scene.enclosure->walls() : nullptr;
  const Vec3 seat_m = walls != nullptr ? walls->moved_inside(given_m) : given_m;
  for (std::size_t l = 0; l < scene.sources.size(); ++l) {
    use([&](Arrival& direct) {
      find_direct(scene, l, seat_m, direct);
      if (walls == nullptr) return;
      colour(direct, air_in_bands(norm(scene.sources[l].position_m - seat_m)));
      if (walls->blocks_sight(scene.sources[l].in_air_m, seat_m)) direct.power = 0;
    });
  }
  return seat_m;
}

// Allen and Berkley's (1979) images of the first order. A mirrored loudspeaker, with its aim, is heard at a
// seat as the real one is at the mirrored seat.
template <class Use>
void for_each_image(const Scene::Model& scene, const Vec3& seat_m, const Lattice::Blend& blend,
                    const Use& use) {
  const Walls& walls = scene.enclosure->walls();
  const bool are_whole = scene.mirrors->are_whole();
  const std::vector<CoarseSpectrum> kept =
      are_whole ? std::vector<CoarseSpectrum>{} : scene.mirrors->kept_at(seat_m, blend);
  std::size_t path = 0;
  for (const LargePlane& plane : walls.planes()) {
    const Vec3 mirrored_m = seat_m - 2 * plane.height_m(seat_m) * plane.normal;
    const Spectrum& of_plane =
        scene.enclosure->kept_in_bands[walls.faces().triangles[plane.triangle].surface];
    for (std::size_t l = 0; l < scene.sources.size(); ++l, ++path) {
      const Source& source = scene.sources[l];
      if (!are_whole && (kept[path] == CoarseSpectrum{} ||
                         plane.height_m(source.in_air_m) * plane.height_m(seat_m) < -1e-4))
        continue;
      use([&](Arrival& image) {
        find_direct(scene, l, mirrored_m, image, &SourceKind::arrive_mirrored);
        image.direction = plane.mirrored(image.direction);
        colour(image, times(air_in_bands(norm(source.position_m - mirrored_m)),
                            are_whole ? of_plane : in_bands(kept[path])));
      });
    }
  }
}

/// Fills in the arrivals of a room with walls, at a seat that lies within them.
void find_reflections(const Scene::Model& scene, const Vec3& seat_m, Arrivals& arrivals) {
  const Lattice::Blend blend = scene.enclosure->shell->lattice.blend_at(seat_m);
  std::vector<Arrival>& images = arrivals.mirrored;
  std::size_t count = 0;
  for_each_image(scene, seat_m, blend, [&](const auto& find) {
    if (count == images.size()) images.emplace_back();
    find(images[count]);
    ++count;
  });
  images.resize(count);

  const ScatteredPowers powers = scene.scattered->powers_at(seat_m, blend);
  arrivals.scattered.resize(cell_count);
  for (int cell = 0; cell < cell_count; ++cell)
    set_scattered(cell, powers.cells[cell], scene.scattered_scale, arrivals.scattered[cell]);
  set_isotropic(powers.isotropic, scene.scattered_scale, arrivals.isotropic.emplace());
}

/// Adds the same arrivals to a field, without storing them.
void add_reflections(const Scene::Model& scene, const Vec3& seat_m, FieldSums& sums) {
  const Lattice::Blend blend = scene.enclosure->shell->lattice.blend_at(seat_m);
  Arrival arrival;
  for_each_image(scene, seat_m, blend, [&](const auto& find) {
    find(arrival);
    sums.add(arrival);
  });

  const ScatteredPowers powers = scene.scattered->powers_at(seat_m, blend);
  for (int cell = 0; cell < cell_count; ++cell) {
    set_scattered(cell, powers.cells[cell], scene.scattered_scale, arrival);
    sums.add(arrival);
  }
  set_isotropic(powers.isotropic, scene.scattered_scale, arrival);
  sums.add(arrival);
}

/// Fills in one arrival for each loudspeaker. Returns the seat that hears them.
Vec3 find_all_direct(const Scene::Model& scene, const Vec3& given_m, std::vector<Arrival>& direct) {
  direct.resize(scene.sources.size());
  Arrival* next = direct.data();
  return for_each_direct(scene, given_m, [&](const auto& find) {
    find(*next);
    ++next;
  });
}

}  // namespace

double detail::total_power(std::span<const Arrival> arrivals) {
  double power = 0;
  for (const Arrival& arrival : arrivals) power += arrival.power;
  return std::max(power, least_power);
}

double detail::total_power(const Arrivals& arrivals) {
  double power = total_power(arrivals.direct);
  arrivals.for_each_indirect([&](const Arrival& arrival) { power += arrival.power; });
  return power;
}

Field FieldSums::field(double power_at_origin) const {
  const double total = std::max(power, least_power);
  const Vec3 intensity = (1 / total) * flow;
  return {.level_db = power_to_db(total / power_at_origin),
          .diffuseness = std::max(0.0, 1 - norm(intensity)),
          .intensity = intensity};
}

void Scene::Model::find_arrivals(Vec3 seat_m, Arrivals& arrivals) const {
  const Vec3 inside_m = find_all_direct(*this, seat_m, arrivals.direct);
  if (enclosure) {
    find_reflections(*this, inside_m, arrivals);
    return;
  }
  arrivals.mirrored.clear();
  arrivals.scattered.clear();
  arrivals.isotropic.reset();
  if (has_room(settings)) arrivals.isotropic = late;
}

Arrivals Scene::Model::arrivals(Vec3 seat_m) const {
  Arrivals found;
  find_arrivals(seat_m, found);
  return found;
}

void Scene::Model::find_direct_arrivals(Vec3 seat_m, std::vector<Arrival>& arrivals) const {
  find_all_direct(*this, seat_m, arrivals);
}

std::vector<Arrival> Scene::Model::direct_arrivals(Vec3 seat_m) const {
  std::vector<Arrival> found;
  find_direct_arrivals(seat_m, found);
  return found;
}

// Thousands of stored arrivals would not fit the cache, so each is added as soon as it is found.
Field Scene::field(Vec3 seat_m) const {
  FieldSums sums;
  Arrival arrival;
  const Vec3 inside_m = for_each_direct(*model_, seat_m, [&](const auto& find) {
    find(arrival);
    sums.add(arrival);
  });
  if (model_->enclosure) {
    add_reflections(*model_, inside_m, sums);
  } else if (has_room(model_->settings)) {
    sums.add(model_->late);
  }
  return sums.field(model_->power_at_origin);
}

}  // namespace dsfs
