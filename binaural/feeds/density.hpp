#pragma once

#include <optional>
#include <vector>

#include "binaural/feeds/history.hpp"
#include "libdsfs/scene/arrivals.hpp"

namespace dsfs::detail {

/// A file that is denser than this counts as steady.
inline constexpr double most_measured_events_per_s = 5000;
/// Less sound than this has no density.
inline constexpr double shortest_sound_for_density_s = 1;

/// The density of one part of a file.
struct DensityAtTime {
  double time_s = 0;                   ///< The part's middle, counted from the start of the file.
  std::optional<double> events_per_s;  ///< As FeedDensity::events_per_s() has it.
};

/// How many separate events a second a file's feeds hold. With few events, the mean direction r of their
/// power jumps from one window to the next, and with many it stays where it is.
///
/// If a window of the length T holds N independent events, r varies by V / N, where V is the variance of
/// their directions. The spread 1 - |r|^2 within a window is V (1 - 1 / N) on average, and the squared step
/// between two windows is 2 V / N. So N = 1 + 2 spread / step, whatever the layout, and the density is N / T.
class FeedDensity {
 public:
  /// `direct` has each feed's direction at the central seat, and the power there of a mean square of 1. The
  /// history must outlive this.
  FeedDensity(const FeedHistory& history, std::span<const Arrival> direct);

  /// It is infinite for steady sound. There is none if the sound is too short, or if no feed is heard.
  [[nodiscard]] std::optional<double> events_per_s() const;
  /// The same for overlapping parts of `part_s()`, in the order of time.
  [[nodiscard]] std::vector<DensityAtTime> over_time() const;
  [[nodiscard]] double part_s() const { return static_cast<double>(pieces_in_part()) * FeedHistory::piece_s; }

  /// The rms by which r strays from its mean over the whole time, without the jumps that single events cause.
  [[nodiscard]] double slow_change_of_direction() const;

  /// The times in the file at which its sound starts, and at which the passage ends.
  [[nodiscard]] double start_s() const { return history_->start_s; }
  [[nodiscard]] double end_s() const { return history_->start_s + history_->length_s; }

  /// Sums over the feeds, for a piece or a window.
  struct Moment {
    double power = 0;
    Vec3 weighted_direction;
    double power_of_one_signal = 0;
    std::size_t piece = 0;  ///< Its place in the history, if it is a piece that has any power.
  };

 private:
  [[nodiscard]] std::size_t pieces_in_part() const;
  [[nodiscard]] std::optional<double> events_per_s_in(std::span<const Moment> all_pieces) const;
  [[nodiscard]] Eigen::ArrayXd powers_of_feeds(std::span<const Moment> pieces) const;
  [[nodiscard]] double events_by_shares(std::span<const Moment> pieces) const;

  const FeedHistory* history_;
  Eigen::ArrayXd gains_;  ///< From each feed's mean square to its power at the central seat.
  std::vector<Moment> pieces_;
};

}  // namespace dsfs::detail
