#pragma once

#include "binaural/plan/stations.hpp"

namespace dsfs::detail {

/// All stations, joined end to end without their gaps, so that one distance says where a loudspeaker hangs.
class MountingTrack {
 public:
  /// There must be a station.
  explicit MountingTrack(const std::vector<StationRun>& runs);
  /// Returns the track of the places on the left and on the axis whose mirror images keep the rules too.
  /// Returns nothing if the two sides differ by more than rounding can explain.
  static std::optional<MountingTrack> left_half_of(const std::vector<StationRun>& runs, const Site& site,
                                                   double length_m);

  [[nodiscard]] double length_m() const { return ends_m_.back(); }
  [[nodiscard]] bool is_closed() const { return is_closed_; }
  /// Returns the distance at which each run ends.
  [[nodiscard]] const std::vector<double>& run_ends_m() const { return run_ends_m_; }
  /// Returns the distances of the stations on the axis, in rising order.
  [[nodiscard]] const std::vector<double>& axis_crossings_m() const { return axis_crossings_m_; }
  [[nodiscard]] bool has_ceiling() const { return has_ceiling_; }
  [[nodiscard]] Interval rises_m() const { return rises_m_; }
  /// Returns steps along the track and in rise that are long enough to reach another place.
  [[nodiscard]] double station_spacing_m() const { return station_spacing_m_; }
  [[nodiscard]] double place_spacing_m() const { return place_spacing_m_; }

  /// A closed track wraps around, and an open one stops at its ends.
  [[nodiscard]] const Station& at(double along_m) const;
  /// Returns the same point's distance from 0 to the length.
  [[nodiscard]] double within_m(double along_m) const;

 private:
  std::vector<Station> stations_;
  std::vector<double> ends_m_;  ///< Of each station's part of the track.
  std::vector<double> run_ends_m_;
  std::vector<double> axis_crossings_m_;
  bool is_closed_;
  bool has_ceiling_ = false;
  Interval rises_m_{.low = HUGE_VAL, .high = -HUGE_VAL};
  double station_spacing_m_ = 0;
  double place_spacing_m_ = 0;
};

}  // namespace dsfs::detail
