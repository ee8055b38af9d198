#pragma once

#include "apps/study/core/value.hpp"
#include "libdsfs/layout/frame.hpp"

namespace dsfs::app {

/// The layout file's coordinates, in which a study also gives its room, its audience and a plan's path.
struct FileCoordinates {
  LayoutSettings settings;
  FileFrame frame;  ///< What the layout file states of its axes.

  /// The same point around the central seat. Only azimuths count clockwise, so that setting has no part in
  /// it.
  [[nodiscard]] Vec3 position_m(Vec3 in_file) const;
  [[nodiscard]] Vec2 corner_m(Vec2 in_file) const;
  [[nodiscard]] Vec3 direction(Vec3 in_file) const;

  /// The options that have a say in a position. --front has none where the file states other axes.
  [[nodiscard]] std::vector<std::string> options_in_use() const;
  /// Says that --scale has multiplied `lengths` too. Empty without a scale.
  [[nodiscard]] Warnings warn_of_scale(const std::string& lengths) const;
};

}  // namespace dsfs::app
