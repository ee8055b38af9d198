#pragma once

#include <functional>
#include <span>

#include "binaural/cues/listener_model.hpp"
#include "binaural/fast/kernel.hpp"
#include "dsfs/map.hpp"

namespace dsfs::detail {

/// Up to batch_seats seats, and the memory for their results.
struct SeatBatch {
  std::span<const Vec3> seats_m;
  std::span<MapPoint> points;      ///< One for each seat. All but `inside` is filled in.
  std::span<FacedInputs> faced{};  ///< One for each seat, or none if the caller does not need them.
};

/// Fills in a batch's results. It is called from several threads.
using BatchEvaluator = std::function<void(const SeatBatch& batch)>;
/// The same for callers that need only the points.
using SeatEvaluator = std::function<void(std::span<const Vec3> seats_m, std::span<MapPoint> points)>;

SeatEvaluator points_only(BatchEvaluator evaluate);

/// Level, diffuseness and intensity only. The scene must outlive the result, as must the listener below.
BatchEvaluator field_evaluator(const Scene& scene);

/// The field and the cues of independent feeds, from the listener's direction table.
BatchEvaluator table_batch_evaluator(const Scene& scene, const Listener::Model& listener);
SeatEvaluator table_evaluator(const Scene& scene, const Listener::Model& listener);

/// A seat's field, as a map holds it.
MapPoint point_of(const Field& field);

/// Reduces a seat's poses to its cues and its grades. Without a room, `direct` is null.
void judge_poses(const Listener::Model& listener, const Heard& whole, const Heard* direct,
                 double density_factor, MapPoint& point);

}  // namespace dsfs::detail
