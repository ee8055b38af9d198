#pragma once

#include <array>

#include "dsfs/layout.hpp"

namespace dsfs::detail {

/// What a file's format or headings say about its coordinates. Readers give positions in our axes; this is
/// kept because the user names the central seat in the file's.
struct FileFrame {
  std::array<Vec3, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};  ///< Where the file's x, y and z point.
  bool clockwise = false;
  bool relative_lengths = false;

  [[nodiscard]] Vec3 to_ours(Vec3 in_file) const;
  [[nodiscard]] Vec3 to_file(Vec3 ours) const;
  [[nodiscard]] bool has_our_axes() const;
};

/// x to the right and y to the front.
inline constexpr FileFrame y_front_frame{.axes = {{{0, -1, 0}, {1, 0, 0}, {0, 0, 1}}}};

/// From a reader's positions to those around the central seat. A setting that only repeats what the file
/// states is not applied a second time.
class Placement {
 public:
  Placement(const FileFrame& stated, const LayoutSettings& settings);

  [[nodiscard]] Vec3 direction(Vec3 read) const;
  [[nodiscard]] Vec3 position_m(Vec3 read) const;
  /// The setting of the central seat that moves it to this placed position.
  [[nodiscard]] Vec3 center_at(Vec3 placed_m) const;

 private:
  FileFrame frame_;
  bool turns_;
  bool mirrors_;
  double metres_per_unit_;
  Vec3 center_m_;
};

/// Turns a vector about the y axis, so that what is above goes to the front.
Vec3 leaned_forwards(Vec3 v, double lean_deg);

}  // namespace dsfs::detail
