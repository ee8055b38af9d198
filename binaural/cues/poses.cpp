#include "binaural/cues/poses.hpp"

#include <algorithm>
#include <cmath>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

Poses::Poses(const ListenerSettings& settings)
    : yaw_deg_(settings.yaw_deg.value_or(0)),
      turn_deg_(settings.turn_deg.value_or(settings.face_m    ? yaw_step_deg
                                           : settings.yaw_deg ? 0
                                                              : 180)),
      face_m_(settings.face_m) {
  require_within(yaw_deg_, "yaw", {-360, 360});
  require_within(turn_deg_, "turn", {0, 180});
  for (const double value : {face_m_.value_or(Vec2{}).x, face_m_.value_or(Vec2{}).y})
    require_within(value, "the point faced", limits::coordinate_m);

  const int steps = static_cast<int>(std::ceil(turn_deg_ / yaw_step_deg));  // To each side.
  std::vector<int> places{0};
  for (int i = 1; i <= steps; ++i) places.push_back(i);
  for (int i = turn_deg_ == 180 ? 1 - steps : -steps; i < 0; ++i) places.push_back(i);
  if (turn_deg_ != steps * yaw_step_deg) {
    run_length_ = 3;
    for (const int place : places) {
      judged_.push_back({count() + 1, count(), count() + 2});
      run_starts_deg_.push_back(turn_deg_ * place / steps - yaw_step_deg);
    }
    return;
  }
  run_length_ = std::min(2 * steps + 3, yaw_count);
  const int faced = has_open_ends() ? steps + 1 : 0;
  run_starts_deg_ = {-faced * yaw_step_deg};
  const auto pose = [&](int place) { return (faced + place + yaw_count) % yaw_count; };
  for (const int place : places) judged_.push_back({pose(place), pose(place - 1), pose(place + 1)});
}

double Poses::faced_deg(Vec3 seat_m) const {
  return yaw_deg_ + (face_m_ ? azimuth_deg({face_m_->x - seat_m.x, face_m_->y - seat_m.y, 0}) : 0);
}

}  // namespace dsfs::detail
