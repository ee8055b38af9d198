#include "binaural/fast/evaluator.hpp"

#include <algorithm>

#include "binaural/cues/envelopment.hpp"
#include "binaural/fast/direction_table.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

MapPoint point_of(const Field& field) {
  const auto narrow = [](double value) { return static_cast<float>(value); };
  return {narrow(field.level_db),
          narrow(field.diffuseness),
          {narrow(field.intensity.x), narrow(field.intensity.y), narrow(field.intensity.z)}};
}

}  // namespace

SeatEvaluator field_evaluator(const Scene& scene) {
  return [&scene](std::span<const Vec3> seats_m, std::span<MapPoint> points) {
    for (std::size_t i = 0; i < seats_m.size(); ++i) points[i] = point_of(scene.field(seats_m[i]));
  };
}

void judge_poses(const Listener::Model& listener, std::span<const PoseCues> poses, MapPoint& point) {
  float ic_of_any_yaw = 0;
  float ild_mean_square = 0;
  for (const PoseCues& pose : poses) ic_of_any_yaw = std::max(ic_of_any_yaw, pose.ic);
  for (int k = 0; k < listener.judged_yaws(); ++k) {
    ild_mean_square = std::max(ild_mean_square, poses[k].ild_mean_square);
    point.ic = std::max(point.ic, std::min(poses[k].ic, 1.0F));
    point.ild_db = std::max(point.ild_db, std::abs(poses[k].ild_db));
  }
  point.envelopment =
      static_cast<float>(fitted_envelopment().grade({ic_of_any_yaw, std::sqrt(ild_mean_square)}));
  point.sweet = listener.is_sweet(point.ic, point.ild_db);
}

SeatEvaluator table_evaluator(const Scene& scene, const Listener& listener) {
  return [&model = scene.model(), &ears = listener.model()](std::span<const Vec3> seats_m,
                                                            std::span<MapPoint> points) {
    DirectionTable& table = ears.table();
    Batch batch;
    batch.taps.reserve(seats_m.size() * (model.sources.size() + 1));
    std::vector<Arrival> arrivals;
    for (std::size_t i = 0; i < seats_m.size(); ++i) {
      model.find_arrivals(seats_m[i], arrivals);
      points[i] = point_of(model.field_of(arrivals));
      table.add_seat(arrivals, 1 / model.total_power(arrivals), batch);
    }
    evaluate_batch(table.format(), table.rows(), batch);
    for (std::size_t i = 0; i < seats_m.size(); ++i) judge_poses(ears, batch.cues[i], points[i]);
  };
}

}  // namespace dsfs::detail
