// Which waves reach a seat, and the field that they make there.
#include <algorithm>
#include <span>

#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/scene/wfs.hpp"

namespace dsfs {

using namespace detail;

namespace {

constexpr std::size_t wall_count = 6;
constexpr double least_power = 1e-200;

// In place, since copying an arrival costs as much as finding it.
inline void find_direct(const Scene::Model& scene, std::size_t loudspeaker, const Vec3& seat_m,
                        Arrival& arrival) {
  const Source& source = scene.sources[loudspeaker];
  arrival.spectrum.reset();
  arrival.diffuse = false;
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

/// Calls use(find) for each arrival in order, where find(arrival) fills it in.
template <class Use>
void for_each_arrival(const Scene::Model& scene, const Vec3& seat_m, const Use& use) {
  const std::size_t count = scene.sources.size();
  for (std::size_t l = 0; l < count; ++l)
    use([&](Arrival& direct) { find_direct(scene, l, seat_m, direct); });
  // Allen and Berkley's (1979) images of the first order. A mirrored loudspeaker, with its aim, is heard at a
  // seat as the real one is at the mirrored seat.
  if (const auto& walls = scene.walls) {
    for (const auto axis : {&Vec3::x, &Vec3::y, &Vec3::z}) {
      for (const Vec3& corner_m : {walls->low_m, walls->high_m}) {
        Vec3 mirrored_m = seat_m;
        mirrored_m.*axis = 2 * corner_m.*axis - seat_m.*axis;
        for (std::size_t l = 0; l < count; ++l) {
          use([&](Arrival& image) {
            find_direct(scene, l, mirrored_m, image);
            image.direction.*axis *= -1;
            colour(image, walls->reflected);
          });
        }
      }
    }
  }
  if (has_room(scene.settings)) use([&](Arrival& late) { late = scene.late; });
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
  arrivals.resize(sources.size() * (walls ? 1 + wall_count : 1) + (has_room(settings) ? 1 : 0));
  Arrival* next = arrivals.data();
  for_each_arrival(*this, seat_m, [&](const auto& find) { find(*next++); });
}

std::vector<Arrival> Scene::Model::direct_arrivals(Vec3 seat_m) const {
  std::vector<Arrival> arrivals(sources.size());
  for (std::size_t l = 0; l < sources.size(); ++l) find_direct(*this, l, seat_m, arrivals[l]);
  return arrivals;
}

std::vector<Arrival> Scene::Model::arrivals_by_loudspeaker(Vec3 seat_m) const {
  std::vector<Arrival> arrivals;
  find_arrivals(seat_m, arrivals);
  if (!has_room(settings)) return arrivals;
  arrivals.pop_back();
  for (std::size_t l = 0; l < sources.size(); ++l)
    arrivals.emplace_back(sources[l].late).loudspeaker = static_cast<int>(l);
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
