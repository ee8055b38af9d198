#pragma once

#include <functional>
#include <span>

#include "binaural/cues/listener_model.hpp"
#include "binaural/fast/kernel.hpp"
#include "dsfs/map.hpp"

namespace dsfs::detail {

/// Evaluates up to batch_seats seats, and fills in all of each point but `inside`. Called from several
/// threads.
using SeatEvaluator = std::function<void(std::span<const Vec3> seats_m, std::span<MapPoint> points)>;

/// Level, diffuseness and intensity only. The scene must outlive the result, as must the listener below.
SeatEvaluator field_evaluator(const Scene& scene);

/// The field and the cues, from the listener's direction table.
SeatEvaluator table_evaluator(const Scene& scene, const Listener::Model& listener);

/// A seat's field, as a map holds it.
MapPoint point_of(const Field& field);

/// Reduces a seat's poses to its cues and its grades. Without a room, `direct` is null.
void judge_poses(const Listener::Model& listener, const Heard& whole, const Heard* direct, MapPoint& point);

}  // namespace dsfs::detail
