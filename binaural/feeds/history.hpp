#pragma once

#include <Eigen/Core>
#include <array>
#include <span>
#include <vector>

namespace dsfs::detail {

/// What the loudspeakers' feeds did from moment to moment, above 200 Hz. Their density follows from it.
struct FeedHistory {
  static constexpr double piece_s = 0.1;
  static constexpr std::size_t pieces_in_window = 4;

  std::size_t feeds = 0;
  double start_s = 0;         ///< The first piece's time in the file. Digital silence before it is left out.
  double length_s = 0;        ///< From there to the end.
  std::vector<float> powers;  ///< The mean squares, as [piece][feed].
  /// As [window][feed], for windows that lie side by side: the share of the feed's power that is only a copy
  /// of the strongest feed, at any gain. All are 1 for a single sound, however that is panned or decoded.
  std::vector<float> copied_shares;

  [[nodiscard]] std::size_t pieces() const { return powers.size() / feeds; }
};

/// Makes a FeedHistory from samples as they pass. It keeps only one window of them.
class HistoryMeter {
 public:
  /// Memory for `expected_frames` is set aside at once, since growing step by step would take twice as much.
  HistoryMeter(std::size_t feeds, int rate_hz, std::int64_t expected_frames);

  /// Takes interleaved frames, with one sample for each feed.
  void add(std::span<const float> frames);
  /// `start_s` is the time in the file of the first frame that was added. Call it once.
  [[nodiscard]] FeedHistory finish(double start_s);

 private:
  /// One second-order section of the high-pass filter: gain (1 - 1/z)^2 / (1 + a1/z + a2/z^2).
  struct Section {
    double gain;
    double a1;
    double a2;
  };
  static constexpr std::size_t section_count = 8;

  /// This many feeds are filtered side by side.
  static constexpr Eigen::Index lanes = 4;
  using Lanes = Eigen::Array<double, lanes, 1>;
  using FilterState = std::array<std::array<Lanes, 2>, section_count>;

  void filter_window(Eigen::Index first_feed, FilterState& state);
  void close_window();

  int rate_hz_;
  Eigen::Index piece_frames_;
  std::array<Section, section_count> sections_{};
  std::vector<FilterState> states_;
  Eigen::MatrixXf window_;  ///< A column for each frame, and a row for each feed and each spare lane.
  Eigen::Index frames_in_window_ = 0;
  std::int64_t silent_frames_at_start_ = 0;
  std::int64_t frames_since_first_sound_ = 0;
  FeedHistory history_;
};

}  // namespace dsfs::detail
