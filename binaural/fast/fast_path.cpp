#include "binaural/fast/fast_path.hpp"

#include <algorithm>
#include <numeric>

#include "binaural/cues/sparseness.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

// What blending may change at a seat. The table's own steps leave differences of about half of these.
constexpr double blended_ic_tolerance = 0.005;
constexpr double blended_ild_tolerance_db = 0.025;
constexpr double blended_level_tolerance_db = 0.02;
constexpr double blended_diffuseness_tolerance = 0.003;

bool are_alike(const MapPoint& a, const MapPoint& b) {
  return std::abs(a.ic - b.ic) < blended_ic_tolerance &&
         std::abs(a.ild_db - b.ild_db) < blended_ild_tolerance_db &&
         std::abs(a.level_db - b.level_db) < blended_level_tolerance_db &&
         std::abs(a.diffuseness - b.diffuseness) < blended_diffuseness_tolerance;
}

std::vector<int> seats_of_square_except(std::span<const int> left_out) {
  std::vector<int> seats(batch_seats);
  std::iota(seats.begin(), seats.end(), 0);
  for (const int seat : left_out) std::erase(seats, seat);
  return seats;
}

}  // namespace

FastPath::FastPath(const Scene::Model& scene, const Listener::Model& listener, const SeatBatch& batch,
                   RoomEars::Colouring colouring)
    : scene_(scene), listener_(listener), batch_(batch), room_ears_(scene, listener, std::move(colouring)) {}

void FastPath::evaluate() {
  if (const std::optional<RoomSquare> square = RoomSquare::of(scene_, batch_.seats_m)) {
    evaluate_square(*square);
    return;
  }
  for (int seat = 0; seat < std::ssize(batch_.seats_m); ++seat) add_exact(seat);
  flush();
}

// Blending fails across a wall and next to a mirrored loudspeaker. So a few test seats are evaluated in both
// ways, and the others are blended only if those agree. The test seats keep their exact results.
void FastPath::evaluate_square(const RoomSquare& square) {
  const std::vector<Vec3> anchors_m = square.anchors_m();
  std::vector<RoomSound> anchors(anchors_m.size());
  for (std::size_t i = 0; i < anchors.size(); ++i) room_ears_.listen(anchors_m[i], anchors[i]);
  prepare_anchors(anchors);

  const std::vector<int> tested = square.test_seats();
  const auto tested_points = [&] {
    std::vector<MapPoint> points;
    points.reserve(tested.size());
    for (const int seat : tested) points.push_back(batch_.points[seat]);
    return points;
  };
  evaluate_blended(tested, square, anchors);
  const std::vector<MapPoint> blended = tested_points();
  evaluate_exactly(tested);
  const std::vector<MapPoint> exact = tested_points();

  const std::vector<int> others = seats_of_square_except(tested);
  if (std::equal(exact.begin(), exact.end(), blended.begin(), are_alike)) {
    evaluate_blended(others, square, anchors);
  } else {
    evaluate_exactly(others);
  }
}

void FastPath::evaluate_exactly(std::span<const int> seats) {
  for (const int seat : seats) add_exact(seat);
  flush();
}

void FastPath::evaluate_blended(std::span<const int> seats, const RoomSquare& square,
                                std::span<const RoomSound> anchors) {
  for (const int seat : seats) {
    scene_.find_direct_arrivals(position_m(seat), direct_);
    add_blended(seat, BlendedSeat(direct_, anchors, square.weights_at(seat)));
  }
  flush();
}

void FastPath::report(int seat, const FieldSums& field, const Heard& whole, const Heard* direct) const {
  MapPoint& point = batch_.points[seat];
  point = point_of(field.field(scene_.power_at_origin));
  judge_poses(listener_, whole, direct, density_factor(scene_.settings), point);
  if (!batch_.faced.empty())
    batch_.faced[seat] = faced_inputs(listener_.poses, whole, direct, listener_.brightness);
}

}  // namespace dsfs::detail
