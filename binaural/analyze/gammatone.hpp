#pragma once

#include <Eigen/Core>
#include <array>
#include <span>
#include <vector>

#include "binaural/cues/bands.hpp"

namespace dsfs::detail {

/// Up to four neighbouring gammatone filters for both ears, in the time domain, and their outputs'
/// correlation. It shares no arithmetic with the prediction, so each checks the other.
class GammatoneQuad {
 public:
  static constexpr int lanes = 4;

  /// Sums over time, for each lane.
  struct Sums {
    Eigen::Array4d left = Eigen::Array4d::Zero();
    Eigen::Array4d right = Eigen::Array4d::Zero();
    std::vector<Eigen::Array4d> real;  ///< Of conj(left[n]) right[n + lag], for each stored lag.
    std::vector<Eigen::Array4d> imaginary;

    void add(const Sums& other);
  };

  GammatoneQuad(std::span<const Band> bands, int rate_hz);

  [[nodiscard]] Sums empty_sums() const;
  /// Takes the next interleaved frames.
  void process(std::span<const float> frames, Sums& sums);
  /// Of both ears, on a scale that all quads share.
  [[nodiscard]] double power(const Sums& sums, int lane) const {
    return (sums.left[lane] + sums.right[lane]) * step_;
  }
  [[nodiscard]] double coherence(const Sums& sums, int lane) const;

 private:
  struct Analytic {
    Eigen::Array4f real = Eigen::Array4f::Zero();
    Eigen::Array4f imaginary = Eigen::Array4f::Zero();
  };
  void filter(std::span<const float> frames, int ear);

  int rate_hz_;
  std::vector<double> centres_hz_;
  Analytic pole_;
  Eigen::Array4f gain_ = Eigen::Array4f::Zero();
  int step_;   // Samples between stored lags, and between the products that are summed.
  int reach_;  // Stored lags to each side.
  std::array<std::array<Analytic, 4>, 2> stages_;
  std::array<std::vector<Analytic>, 2> outputs_;
};

}  // namespace dsfs::detail
