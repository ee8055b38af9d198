#include "binaural/feeds/history.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr double high_pass_hz = 200;

/// A filter's state below this is set to 0, before it decays into subnormal numbers, which are slow.
constexpr double negligible_state = 1e-30;

/// By least squares, a copy of the feed p explains (x . p)^2 / (p . p) of the energy of a feed x.
Eigen::ArrayXf copied_shares(const Eigen::Ref<const Eigen::MatrixXf>& window) {
  constexpr double least_energy = 1e-100;  // This keeps the share of a silent feed at 0.
  Eigen::ArrayXf energies = Eigen::ArrayXf::Zero(window.rows());
  for (Eigen::Index frame = 0; frame < window.cols(); ++frame) energies += window.col(frame).array().square();
  Eigen::Index strongest = 0;
  const double pivot_energy = energies.maxCoeff(&strongest);
  const Eigen::VectorXf pivot = window.row(strongest).transpose();
  const Eigen::ArrayXd products = (window * pivot).cast<double>();
  return (products.square() / (pivot_energy * energies.cast<double>()).max(least_energy))
      .min(1.0)
      .cast<float>();
}

}  // namespace

// The filter is Butterworth's, by the bilinear transform. Its order of 16 keeps loud bass out: 150 Hz is 40
// dB down.
HistoryMeter::HistoryMeter(std::size_t feeds, int rate_hz, std::int64_t expected_frames)
    : rate_hz_(rate_hz),
      piece_frames_(std::lround(FeedHistory::piece_s * rate_hz)),
      states_((feeds + lanes - 1) / lanes),
      window_(
          Eigen::MatrixXf::Zero(lanes * std::ssize(states_),
                                piece_frames_ * static_cast<Eigen::Index>(FeedHistory::pieces_in_window))),
      history_{.feeds = feeds} {
  const double warped = std::tan(pi * high_pass_hz / rate_hz);
  for (std::size_t k = 0; k < section_count; ++k) {
    const double damping = 2 * std::sin(pi * static_cast<double>(2 * k + 1) / (4 * section_count));
    const double gain = 1 / (1 + damping * warped + square(warped));
    sections_[k] = {.gain = gain,
                    .a1 = 2 * (square(warped) - 1) * gain,
                    .a2 = (1 - damping * warped + square(warped)) * gain};
  }
  for (FilterState& state : states_) state.fill({Lanes::Zero(), Lanes::Zero()});
  const std::size_t windows = expected_frames / window_.cols() + 1;
  history_.powers.reserve(windows * FeedHistory::pieces_in_window * feeds);
  history_.copied_shares.reserve(windows * feeds);
}

void HistoryMeter::add(std::span<const float> frames) {
  for (std::size_t start = 0; start < frames.size(); start += history_.feeds) {
    const std::span<const float> frame = frames.subspan(start, history_.feeds);
    // The pieces start with the first sound, so that silence before it cannot shift them.
    if (frames_since_first_sound_ == 0 &&
        std::all_of(frame.begin(), frame.end(), [](float x) { return x == 0; })) {
      ++silent_frames_at_start_;
      continue;
    }
    ++frames_since_first_sound_;
    std::copy(frame.begin(), frame.end(), window_.col(frames_in_window_).data());
    ++frames_in_window_;
    if (frames_in_window_ == window_.cols()) close_window();
  }
}

// Each section is in the transposed direct form II.
void HistoryMeter::filter_window(Eigen::Index first_feed, FilterState& state) {
  FilterState local = state;  // A copy keeps the threads off each other's cache lines.
  for (Eigen::Index frame = 0; frame < frames_in_window_; ++frame) {
    auto samples = window_.col(frame).segment<lanes>(first_feed).array();
    Lanes signal = samples.cast<double>();
    for (std::size_t k = 0; k < section_count; ++k) {
      auto& [first, second] = local[k];
      const Lanes input = sections_[k].gain * signal;
      signal = input + first;
      first = second - 2 * input - sections_[k].a1 * signal;
      second = input - sections_[k].a2 * signal;
    }
    samples = signal.cast<float>();
  }
  for (auto& section : local) {
    for (Lanes& values : section) values = (values.abs() < negligible_state).select(0, values);
  }
  state = local;
}

void HistoryMeter::close_window() {
  // A last piece that is not whole is filled with silence.
  const Eigen::Index pieces = (frames_in_window_ + piece_frames_ - 1) / piece_frames_;
  window_.rightCols(window_.cols() - frames_in_window_).setZero();
  frames_in_window_ = pieces * piece_frames_;
  tbb::parallel_for(Eigen::Index{0}, std::ssize(states_),
                    [&](Eigen::Index group) { filter_window(group * lanes, states_[group]); });

  const auto feeds = static_cast<Eigen::Index>(history_.feeds);
  for (Eigen::Index piece = 0; piece < pieces; ++piece) {
    Eigen::ArrayXf energies = Eigen::ArrayXf::Zero(window_.rows());
    for (Eigen::Index frame = piece * piece_frames_; frame < (piece + 1) * piece_frames_; ++frame)
      energies += window_.col(frame).array().square();
    for (Eigen::Index l = 0; l < feeds; ++l)
      history_.powers.push_back(energies[l] / static_cast<float>(piece_frames_));
  }
  const Eigen::ArrayXf shares = copied_shares(window_.leftCols(frames_in_window_));
  history_.copied_shares.insert(history_.copied_shares.end(), shares.begin(), shares.begin() + feeds);
  frames_in_window_ = 0;
}

FeedHistory HistoryMeter::finish(double start_s) {
  if (frames_in_window_ > 0) close_window();
  history_.start_s = start_s + static_cast<double>(silent_frames_at_start_) / rate_hz_;
  history_.length_s = static_cast<double>(frames_since_first_sound_) / rate_hz_;
  return std::move(history_);
}

}  // namespace dsfs::detail
