#include "binaural/fast/evaluator.hpp"

#include <algorithm>
#include <array>

#include "binaural/fast/pose_batch.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {

MapPoint point_of(const Field& field) {
  const auto narrow = [](double value) { return static_cast<float>(value); };
  return {narrow(field.level_db),
          narrow(field.diffuseness),
          {narrow(field.intensity.x), narrow(field.intensity.y), narrow(field.intensity.z)}};
}

SeatEvaluator field_evaluator(const Scene& scene) {
  return [&scene](std::span<const Vec3> seats_m, std::span<MapPoint> points) {
    for (std::size_t i = 0; i < seats_m.size(); ++i) points[i] = point_of(scene.field(seats_m[i]));
  };
}

void judge_poses(const Listener::Model& listener, const Heard& whole, const Heard* direct, MapPoint& point) {
  for (const Poses::Judged& judged : listener.poses.judged()) {
    point.ic = std::max(point.ic, std::min(whole.poses[judged.pose].ic, 1.0F));
    point.ild_db = std::max(point.ild_db, std::abs(whole.poses[judged.pose].ild_db));
  }
  point.sweet = listener.is_sweet(point.ic, point.ild_db);
  grade_seat(listener.poses, whole, direct, listener.brightness, point);
}

SeatEvaluator table_evaluator(const Scene& scene, const Listener::Model& listener) {
  return [&model = scene.model(), &listener](std::span<const Vec3> seats_m, std::span<MapPoint> points) {
    const std::size_t count = model.sources.size();
    const bool in_room = has_room(model.settings);
    PoseBatch whole(listener);
    PoseBatch direct(listener);
    std::vector<Arrival> arrivals;
    for (std::size_t i = 0, first = 0; i < seats_m.size(); ++i) {
      model.find_arrivals(seats_m[i], arrivals);
      points[i] = point_of(model.field_of(arrivals));
      whole.add(arrivals, count, seats_m[i]);
      if (in_room) direct.add(std::span(arrivals).first(count), count, seats_m[i]);
      if (i + 1 < seats_m.size() && !whole.is_full()) continue;

      whole.evaluate();
      if (in_room) direct.evaluate();
      for (std::size_t k = 0; first + k <= i; ++k) {
        const Heard alone = in_room ? direct.heard(k) : Heard{};
        judge_poses(listener, whole.heard(k), in_room ? &alone : nullptr, points[first + k]);
      }
      first = i + 1;
      whole.clear();
      direct.clear();
    }
  };
}

}  // namespace dsfs::detail
