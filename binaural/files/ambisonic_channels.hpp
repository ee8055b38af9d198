#pragma once

#include <Eigen/Core>
#include <optional>

#include "binaural/files/audio_file.hpp"

namespace dsfs::detail {

inline constexpr int highest_fuma_order = 3;

/// Where an Ambisonic file has its spherical harmonics, and how it scales them.
class AmbisonicChannels {
 public:
  /// A normalisation that is `given` replaces the stated one. It also sets the order of the channels, unless
  /// the file names each of them.
  AmbisonicChannels(const StatedAmbisonics& stated, int channels, std::optional<Normalization> given);

  /// The highest order that the file has on the horizon, which is 0 for too few channels. A file of mixed
  /// order has less in height.
  [[nodiscard]] int order() const { return order_; }
  /// The file's channels, from 1, that belong to no harmonic of that order.
  [[nodiscard]] std::vector<int> further_channels() const;
  /// From the file's channels to N3D in ACN order, up to at most order(). A harmonic that the file lacks has
  /// a row of zeros. Throws an InputError that starts with `file` for FuMa beyond its third order.
  [[nodiscard]] Eigen::MatrixXd to_n3d(int order, const std::string& file) const;

  /// After the file has been read: warns if the powers of its degrees clearly are those of another
  /// normalisation.
  [[nodiscard]] Warnings check_normalization(const AudioReader& file) const;
  /// After the file has been read: warns if it is silent from some degree up to the order that is played.
  [[nodiscard]] Warnings check_silent_degrees(const AudioReader& file, int played_order) const;

 private:
  [[nodiscard]] bool has_harmonic(int acn) const;
  /// The power of each degree from 1 on over that of W, in SN3D. It ends before the first degree that is
  /// silent or not whole.
  [[nodiscard]] std::vector<double> degree_levels_db(const AudioReader& file) const;

  StatedAmbisonics stated_;
  Normalization normalization_;
  Eigen::MatrixXd harmonics_;  ///< From the file's channels to ACN order, in the file's own normalisation.
  int order_ = 0;
};

}  // namespace dsfs::detail
