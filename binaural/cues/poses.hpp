#pragma once

#include "dsfs/listener.hpp"

namespace dsfs::detail {

inline constexpr int yaw_count = 12;
inline constexpr double yaw_step_deg = 360.0 / yaw_count;

struct PoseCues {
  float ic = 0;
  float ild_db = 0;
  float ild_rms_db = 0;  ///< Over the bands.
};

/// The head orientations that a seat needs. Each judged yaw is graded with its neighbours 30 degrees to both
/// sides, so the poses come in runs of that step. All are counted from the direction faced.
class Poses {
 public:
  struct Judged {
    int pose;
    int before;
    int after;
  };

  /// Throws InputError.
  explicit Poses(const ListenerSettings& settings);

  [[nodiscard]] double faced_deg(Vec3 seat_m) const;
  [[nodiscard]] bool all_round() const { return judged_.size() >= yaw_count && turn_deg_ == 180; }
  [[nodiscard]] double turn_deg() const { return turn_deg_; }

  /// The direction faced comes first.
  [[nodiscard]] const std::vector<Judged>& judged() const { return judged_; }
  [[nodiscard]] const std::vector<double>& run_starts_deg() const { return run_starts_deg_; }
  [[nodiscard]] int run_length() const { return run_length_; }
  /// The first and the last pose of a run are then only neighbours, which need no IC.
  [[nodiscard]] bool has_open_ends() const { return run_length_ < yaw_count; }
  [[nodiscard]] int count() const { return static_cast<int>(run_starts_deg_.size()) * run_length_; }
  [[nodiscard]] double offset_deg(int pose) const {
    return run_starts_deg_[pose / run_length_] + pose % run_length_ * yaw_step_deg;
  }

 private:
  double yaw_deg_;
  double turn_deg_;
  std::optional<Vec2> face_m_;
  std::vector<double> run_starts_deg_;
  int run_length_ = yaw_count;
  std::vector<Judged> judged_;
};

}  // namespace dsfs::detail
