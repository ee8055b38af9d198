#pragma once

#include <span>

#include "binaural/fast/kernel.hpp"
#include "dsfs/map.hpp"

namespace dsfs::detail {

/// Evaluates up to batch_seats seats, and fills in all of each point but `inside`. Called from several
/// threads.
using SeatEvaluator = std::function<void(std::span<const Vec3> seats_m, std::span<MapPoint> points)>;

/// Level, diffuseness and intensity only. The scene must outlive the result, as must the listener below.
SeatEvaluator field_evaluator(const Scene& scene);

/// The field and the cues, from the listener's direction table.
SeatEvaluator table_evaluator(const Scene& scene, const Listener& listener);

/// Reduces a seat's poses to its cues.
void judge_poses(const Listener::Model& listener, std::span<const PoseCues> poses, MapPoint& point);

}  // namespace dsfs::detail
