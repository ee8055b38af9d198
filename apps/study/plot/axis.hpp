#pragma once

#include <string>
#include <vector>

namespace dsfs::app {

/// Runs from `start`, at the left or the bottom, to `end`, which may be the smaller value.
struct Axis {
  Axis() = default;
  Axis(std::string text, double from, double to, bool in_decades = false)
      : label(std::move(text)), start(from), end(to), logarithmic(in_decades) {}

  std::string label;
  double start = 0;
  double end = 1;
  bool logarithmic = false;

  /// 0 at the start and 1 at the end.
  [[nodiscard]] double position_of(double value) const;
  [[nodiscard]] double value_at(double position) const;
  /// Round values, at most about `most` of them.
  [[nodiscard]] std::vector<double> ticks(double most) const;
  [[nodiscard]] std::string tick_label(double value) const;
};

}  // namespace dsfs::app
