#include "binaural/feeds/density.hpp"

#include <algorithm>
#include <cmath>

#include "binaural/cues/verdict.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

using Moment = FeedDensity::Moment;

constexpr std::size_t pieces_in_window = FeedHistory::pieces_in_window;
constexpr double window_s = pieces_in_window * FeedHistory::piece_s;

/// A piece with under this share of the mean power is a pause. So all pauses together hold under this share
/// of the energy.
constexpr double share_in_pause = 1e-3;

Moment sum_of(std::span<const Moment> moments) {
  Moment sum;
  for (const Moment& one : moments) {
    sum.power += one.power;
    sum.weighted_direction = sum.weighted_direction + one.weighted_direction;
    sum.power_of_one_signal += one.power_of_one_signal;
  }
  return sum;
}

Vec3 mean_direction(const Moment& moment) {
  return moment.power > 0 ? (1 / moment.power) * moment.weighted_direction : Vec3{};
}

/// Drops the pauses at both ends, and shortens the others until no window is empty. A step to or from an
/// empty window has no weight, so events that lie further apart than a window would otherwise show no jump,
/// and would count as steady.
std::vector<Moment> without_long_pauses(std::span<const Moment> pieces) {
  const auto sounding =
      std::count_if(pieces.begin(), pieces.end(), [](const Moment& one) { return one.power > 0; });
  const double pause_power =
      share_in_pause * sum_of(pieces).power / std::max(1.0, static_cast<double>(sounding));
  std::vector<Moment> kept;
  kept.reserve(pieces.size());
  std::size_t pieces_in_pause = 0;
  for (const Moment& piece : pieces) {
    if (piece.power <= pause_power) {
      ++pieces_in_pause;
      continue;
    }
    if (!kept.empty()) kept.resize(kept.size() + std::min(pieces_in_pause, pieces_in_window - 1));
    kept.push_back(piece);
    pieces_in_pause = 0;
  }
  return kept;
}

/// One starts at each piece.
std::vector<Moment> windows_of(std::span<const Moment> pieces) {
  std::vector<Moment> windows;
  windows.reserve(pieces.size());
  for (std::size_t first = 0; first + pieces_in_window <= pieces.size(); ++first)
    windows.push_back(sum_of(pieces.subspan(first, pieces_in_window)));
  return windows;
}

/// The mean of 1 - |r|^2, weighted by the power.
double mean_spread(std::span<const Moment> windows) {
  double sum = 0;
  for (const Moment& window : windows) sum += window.power * (1 - square(norm(mean_direction(window))));
  return std::max(0.0, sum / sum_of(windows).power);
}

/// The mean of |r(t + T) - r(t)|^2, weighted by the geometric mean of both powers. T is `apart` places.
double mean_squared_step(std::span<const Moment> windows, std::size_t apart) {
  double sum = 0;
  double weights = 0;
  for (std::size_t later = apart; later < windows.size(); ++later) {
    const Moment& earlier = windows[later - apart];
    const double weight = std::sqrt(earlier.power) * std::sqrt(windows[later].power);
    sum += weight * square(norm(mean_direction(windows[later]) - mean_direction(earlier)));
    weights += weight;
  }
  return sum / weights;
}

double events_by_formula(double spread, double step) {
  constexpr double step_by_rounding = 1e-12;
  return step > step_by_rounding ? 1 + 2 * spread / step : HUGE_VAL;
}

/// N, for windows of which every `apart`-th has no time in common with the last.
double events_in_window(std::span<const Moment> windows, std::size_t apart) {
  return events_by_formula(mean_spread(windows), mean_squared_step(windows, apart));
}

/// Whether each piece holds about one event. If those take turns in a fixed round, they can balance each
/// other in every window, which would pass for steady sound.
bool has_one_event_in_each_piece(std::vector<Moment> pieces) {
  constexpr double fewest_events_of_several = 2;
  std::erase_if(pieces, [](const Moment& piece) { return piece.power == 0; });
  return events_in_window(pieces, 1) < fewest_events_of_several;
}

/// The mean of |r|^2, less the square of the mean of r.
double variance_of_direction(std::span<const Moment> windows) {
  return 1 - mean_spread(windows) - square(norm(mean_direction(sum_of(windows))));
}

/// Whether a single sound goes from place to place. If it is slow, or if a decoder blurs it, r takes such
/// small steps that it would pass for many events.
bool is_one_moving_sound(std::span<const Moment> windows) {
  // This is far above what chance gives steady sound. A point source has it if it sways by about 30 degrees.
  constexpr double least_variance_of_one_signal = 0.1;
  // Two independent events in a window cannot give more, so one sound then dominates whatever else plays.
  constexpr double least_variance_of_any_signal = 0.5;
  const Moment whole = sum_of(windows);
  const bool is_one_signal = whole.power_of_one_signal > most_power_in_one_signal * whole.power;
  return variance_of_direction(windows) >
         (is_one_signal ? least_variance_of_one_signal : least_variance_of_any_signal);
}

bool is_too_short(std::span<const Moment> pieces) {
  return std::ssize(pieces) < std::lround(shortest_sound_for_density_s / FeedHistory::piece_s);
}

}  // namespace

FeedDensity::FeedDensity(const FeedHistory& history, std::span<const Arrival> direct)
    : history_(&history), gains_(std::ssize(direct)), pieces_(history.pieces()) {
  for (Eigen::Index l = 0; l < gains_.size(); ++l) gains_[l] = direct[l].power;
  for (std::size_t p = 0; p < pieces_.size(); ++p) {
    Moment& piece = pieces_[p];
    piece.piece = p;
    const std::size_t window = p / pieces_in_window;
    for (std::size_t l = 0; l < history.feeds; ++l) {
      const double power = direct[l].power * history.powers[p * history.feeds + l];
      piece.power += power;
      piece.weighted_direction = piece.weighted_direction + power * direct[l].direction;
      piece.power_of_one_signal += power * history.copied_shares[window * history.feeds + l];
    }
  }
}

Eigen::ArrayXd FeedDensity::powers_of_feeds(std::span<const Moment> pieces) const {
  Eigen::ArrayXd sum = Eigen::ArrayXd::Zero(gains_.size());
  for (const Moment& one : pieces) {
    if (one.power > 0)
      sum +=
          Eigen::ArrayXf::Map(&history_->powers[one.piece * history_->feeds], gains_.size()).cast<double>();
  }
  return gains_ * sum;
}

// This is N with the feeds' shares of the power in the place of r, as if each feed had an axis of its own.
// Events that sound on opposite sides at once leave r where it is, but not the shares.
double FeedDensity::events_by_shares(std::span<const Moment> pieces) const {
  double spread = 0;
  double spread_weights = 0;
  double step = 0;
  double step_weights = 0;
  for (std::size_t first = 0; first + pieces_in_window <= pieces.size(); ++first) {
    const Eigen::ArrayXd later = powers_of_feeds(pieces.subspan(first, pieces_in_window));
    spread += later.sum() * (1 - (later / later.sum()).square().sum());
    spread_weights += later.sum();
    if (first < pieces_in_window) continue;
    const Eigen::ArrayXd earlier =
        powers_of_feeds(pieces.subspan(first - pieces_in_window, pieces_in_window));
    const double weight = std::sqrt(earlier.sum()) * std::sqrt(later.sum());
    step += weight * (later / later.sum() - earlier / earlier.sum()).square().sum();
    step_weights += weight;
  }
  return events_by_formula(spread / spread_weights, step / step_weights);
}

std::optional<double> FeedDensity::events_per_s_in(std::span<const Moment> all_pieces) const {
  // For independent events both counts agree, and chance does not part them by this much.
  constexpr double most_over_count_by_shares = 2;
  // A window may hold the end of one sound and the start of the next.
  constexpr double most_per_s_of_one_sound = 2 / window_s;
  // This lies just above two events in each piece, so that it leaves those alone that come by chance.
  constexpr double most_per_s_in_turns = 2.5 / FeedHistory::piece_s;
  const std::vector<Moment> pieces = without_long_pauses(all_pieces);
  if (is_too_short(pieces)) return std::nullopt;
  const std::vector<Moment> windows = windows_of(pieces);
  const double events = std::min(events_in_window(windows, pieces_in_window),
                                 most_over_count_by_shares * events_by_shares(pieces));
  double events_per_s = events / window_s;
  if (has_one_event_in_each_piece(pieces)) events_per_s = std::min(events_per_s, most_per_s_in_turns);
  if (is_one_moving_sound(windows)) events_per_s = std::min(events_per_s, most_per_s_of_one_sound);
  return events_per_s > most_measured_events_per_s ? HUGE_VAL : events_per_s;
}

// Independent events give r half of the squared step as its variance.
double FeedDensity::slow_change_of_direction() const {
  const std::vector<Moment> pieces = without_long_pauses(pieces_);
  if (is_too_short(pieces)) return 0;
  const std::vector<Moment> windows = windows_of(pieces);
  return std::sqrt(
      std::max(0.0, variance_of_direction(windows) - mean_squared_step(windows, pieces_in_window) / 2));
}

std::optional<double> FeedDensity::events_per_s() const {
  return history_->length_s < shortest_sound_for_density_s ? std::nullopt : events_per_s_in(pieces_);
}

// Five seconds hold a dozen independent steps, which give the density to about a third. A long file gets
// longer parts, so that a figure can show them all.
std::size_t FeedDensity::pieces_in_part() const {
  constexpr std::size_t usual_pieces = 50;
  constexpr std::size_t most_parts_side_by_side = 200;
  return std::min(pieces_.size(), std::max(usual_pieces, pieces_.size() / most_parts_side_by_side));
}

std::vector<DensityAtTime> FeedDensity::over_time() const {
  constexpr std::size_t steps_in_part = 10;
  const std::size_t count = pieces_in_part();
  const std::size_t step = std::max<std::size_t>(1, count / steps_in_part);
  std::vector<DensityAtTime> parts;
  for (std::size_t first = 0; count > 0 && first + count <= pieces_.size(); first += step) {
    parts.push_back({.time_s = start_s() + static_cast<double>(first) * FeedHistory::piece_s + part_s() / 2,
                     .events_per_s = events_per_s_in(std::span(pieces_).subspan(first, count))});
  }
  return parts;
}

}  // namespace dsfs::detail
