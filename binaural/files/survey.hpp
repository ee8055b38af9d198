#pragma once

#include <span>

#include "dsfs/error.hpp"

namespace dsfs::detail {

/// Watches a file's samples for what biases the cues: a DC offset, and too little sound between long
/// silences.
class SampleSurvey {
 public:
  SampleSurvey(int channels, int rate_hz) : rate_hz_(rate_hz), sums_(channels), squares_(channels) {}

  void add(std::span<const float> interleaved);
  [[nodiscard]] Warnings warnings(const std::string& file) const;
  /// Each channel's sum of squares.
  [[nodiscard]] const std::vector<double>& energies() const { return squares_; }

 private:
  int rate_hz_;
  double frames_ = 0;
  std::vector<double> sums_;
  std::vector<double> squares_;
  std::vector<float> piece_energies_;  // Of each tenth of a second.
  int frames_left_in_piece_ = 0;
};

}  // namespace dsfs::detail
