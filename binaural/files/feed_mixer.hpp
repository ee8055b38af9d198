#pragma once

#include <Eigen/Core>
#include <array>
#include <vector>

namespace dsfs::detail {

/// A playback's decoder, panner or matrix, for the channels of one file.
struct FeedMatrix {
  /// A row for each loudspeaker, and a column for each channel. With a crossover, those are the high band's,
  /// and as many for the low band follow.
  Eigen::MatrixXf gains;
  double crossover_hz = 0;  ///< 0 for one band.
};

/// Makes the loudspeakers' feeds from a file's samples as they pass. Audio has a column for each frame.
class FeedMixer {
 public:
  FeedMixer(FeedMatrix matrix, int rate_hz);

  /// Takes the next frames of the channels.
  void mix(const Eigen::Ref<const Eigen::MatrixXf>& channels);
  /// What went into the matrix for those frames: the channels, or their two bands.
  [[nodiscard]] const Eigen::MatrixXf& inputs() const { return inputs_; }
  [[nodiscard]] const Eigen::MatrixXf& feeds() const { return feeds_; }

 private:
  void split_into_bands(const Eigen::Ref<const Eigen::MatrixXf>& channels);

  FeedMatrix matrix_;
  double step_ = 0;                            ///< The coefficient of the crossover's first-order low-pass.
  std::vector<std::array<double, 2>> states_;  ///< Of two such filters in a row, for each channel.
  Eigen::MatrixXf inputs_;
  Eigen::MatrixXf feeds_;
};

}  // namespace dsfs::detail
