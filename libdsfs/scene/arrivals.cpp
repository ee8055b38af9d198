// Which waves reach a seat, and the field that they make there.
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
                        Arrival& arrival) {
  const Source& source = scene.sources[loudspeaker];
  arrival.spectrum.reset();
  arrival.diffuse = arrival.scattered = false;
  if (scene.settings.wfs) {
    arrival = wfs_arrival(*scene.settings.wfs, source.outward, scene.wfs_radius_m, seat_m);
    arrival.power *= source.variance / square(scene.wfs_radius_m);
  } else {
    source.kind->arrive(source, seat_m, arrival);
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
      if (walls->hide(scene.sources[l].in_air_m, seat_m)) direct.power = 0;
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
        find_direct(scene, l, mirrored_m, image);
        image.direction = plane.mirrored(image.direction);
        colour(image, times(air_in_bands(norm(source.position_m - mirrored_m)),
                            are_whole ? of_plane : in_bands(kept[path])));
      });
    }
  }
}

template <class Use>
void for_each_arrival(const Scene::Model& scene, const Vec3& given_m, const Use& use) {
  const Vec3 seat_m = for_each_direct(scene, given_m, use);
  if (scene.enclosure) {
    const Lattice::Blend blend = scene.enclosure->shell->lattice.blend_at(seat_m);
    for_each_image(scene, seat_m, blend, use);
    const ScatteredField::Cells cells = scene.scattered->at(seat_m, blend);
    for (int part = 0; part < std::ssize(cells); ++part)
      use([&](Arrival& scattered) { set_scattered(part, cells[part], scene.scattered_scale, scattered); });
  } else if (has_room(scene.settings)) {
    use([&](Arrival& late) { late = scene.late; });
  }
}

// w = sum P, I = -sum P u, psi = 1 - |I| / w: the paper's eqs. (4) and (2).
struct FieldSums {
  double power = 0;
  Vec3 flow;

  void add(const Arrival& arrival) {
    power += arrival.power;
    flow = flow - arrival.power * arrival.direction;
  }

  [[nodiscard]] Field field(double power_at_origin) const {
    const double total = std::max(power, least_power);
    const Vec3 intensity = (1 / total) * flow;
    return {power_to_db(total / power_at_origin), std::max(0.0, 1 - norm(intensity)), intensity};
  }
};

}  // namespace

void Scene::Model::find_arrivals(Vec3 seat_m, std::vector<Arrival>& arrivals) const {
  std::size_t count = 0;
  arrivals.resize(std::max(arrivals.size(), sources.size()));
  for_each_arrival(*this, seat_m, [&](const auto& find) {
    find(count++ < arrivals.size() ? arrivals[count - 1] : arrivals.emplace_back());
  });
  arrivals.resize(count);
}

void Scene::Model::find_direct_arrivals(Vec3 seat_m, std::vector<Arrival>& arrivals) const {
  arrivals.resize(sources.size());
  Arrival* next = arrivals.data();
  for_each_direct(*this, seat_m, [&](const auto& find) { find(*next++); });
}

std::vector<Arrival> Scene::Model::direct_arrivals(Vec3 seat_m) const {
  std::vector<Arrival> arrivals;
  find_direct_arrivals(seat_m, arrivals);
  return arrivals;
}

double Scene::Model::total_power(std::span<const Arrival> arrivals) const {
  double power = 0;
  for (const Arrival& arrival : arrivals) power += arrival.power;
  return std::max(power, least_power);
}

Field Scene::Model::field_of(std::span<const Arrival> arrivals) const {
  FieldSums sums;
  for (const Arrival& arrival : arrivals) sums.add(arrival);
  return sums.field(power_at_origin);
}

// Thousands of stored arrivals would not fit the cache.
Field Scene::field(Vec3 seat_m) const {
  FieldSums sums;
  Arrival arrival;
  for_each_arrival(*model_, seat_m, [&](const auto& find) {
    find(arrival);
    sums.add(arrival);
  });
  return sums.field(model_->power_at_origin);
}

}  // namespace dsfs
