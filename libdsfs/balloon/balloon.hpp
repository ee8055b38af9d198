#pragma once

#include <memory>
#include <optional>
#include <span>

#include "libdsfs/math/spectrum.hpp"

namespace dsfs::detail {

/// A level over frequency, which rises.
struct Response {
  std::vector<double> hz;
  std::vector<double> level_db;
};

/// The logarithm of each default band's power over that on the axis. Both have the same frequencies.
Spectrum relative_levels(const Response& response, const Response& on_axis);

/// A measured pattern, on even steps of the rotation about the axis (from the top towards the loudspeaker's
/// own left) and of the angle from it (0 to 180 degrees).
class Balloon {
 public:
  /// Recent ones are shared until their files change. Tells the format by the content. Throws InputError.
  static std::shared_ptr<const Balloon> load(const std::string& path);

  /// `levels` are relative_levels(), with the angle running fastest.
  Balloon(int rotations, int angles, std::vector<Spectrum> levels)
      : rotations_(rotations), angles_(angles), levels_(std::move(levels)) {}

  /// Over that on the axis, for a unit vector along the axis, to the left and up.
  [[nodiscard]] Spectrum power(Vec3 own_direction) const;
  /// Notes that the data end within the octaves from 250 Hz to 8 kHz.
  void note_range(std::span<const double> hz);

  std::vector<std::string> assumptions;
  std::optional<double> max_spl_db;  ///< At 1 m on the axis, if the file has a rating.

 private:
  int rotations_;
  int angles_;
  std::vector<Spectrum> levels_;
};

}  // namespace dsfs::detail
