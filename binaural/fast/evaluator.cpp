#include "binaural/fast/evaluator.hpp"

#include <algorithm>
#include <array>

#include "binaural/fast/direction_table.hpp"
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

void judge_poses(const Listener::Model& listener, std::span<const PoseCues> poses, const Spread& spread,
                 MapPoint& point) {
  for (const Poses::Judged& judged : listener.poses.judged()) {
    point.ic = std::max(point.ic, std::min(poses[judged.pose].ic, 1.0F));
    point.ild_db = std::max(point.ild_db, std::abs(poses[judged.pose].ild_db));
  }
  point.sweet = listener.is_sweet(point.ic, point.ild_db);
  grade_seat(listener.poses, poses, spread, listener.brightness, point);
}

SeatEvaluator table_evaluator(const Scene& scene, const Listener& listener) {
  return
      [&model = scene.model(), &ears = listener.model(), &table = listener.model().cached<DirectionTable>()](
          std::span<const Vec3> seats_m, std::span<MapPoint> points) {
        constexpr std::size_t most_colours =
            24 << 10;  // With the rows that they weight, they stay in the second cache.
        const Poses& poses = ears.poses;
        Batch batch{poses.run_length(), poses.has_open_ends()};
        batch.taps.reserve(seats_m.size() * (model.sources.size() + 1));
        std::vector<Arrival> arrivals;
        std::array<Spread, batch_seats> spreads;
        for (std::size_t i = 0, judged = 0; i < seats_m.size(); ++i) {
          model.find_arrivals(seats_m[i], arrivals);
          points[i] = point_of(model.field_of(arrivals));
          spreads[i] = spread_of(arrivals, model.sources.size());
          const double scale = 1 / model.total_power(arrivals);
          for (const double start_deg : poses.run_starts_deg())
            table.add_run(arrivals, model.sources.size(), {scale, poses.faced_deg(seats_m[i]) + start_deg},
                          batch);
          if (i + 1 < seats_m.size() && batch.colours.size() < most_colours) continue;

          evaluate_batch(table.rows(), batch);
          for (std::size_t first = 0; judged <= i; ++judged, first += poses.count())
            judge_poses(ears, std::span(batch.cues).subspan(first, poses.count()), spreads[judged],
                        points[judged]);
          batch.clear();
        }
      };
}

}  // namespace dsfs::detail
