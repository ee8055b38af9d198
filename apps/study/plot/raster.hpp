#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "apps/study/plot/canvas.hpp"

namespace dsfs::app {

/// Values on an even grid from `low` to `high`, edges included. Copies share the values.
class Raster {
 public:
  /// Takes `value_at(column, row)` for every point.
  Raster(Vec2 low, Vec2 high, int columns, int rows, const std::function<double(int, int)>& value_at);
  /// Samples a function of the position.
  static Raster sample(Vec2 low, Vec2 high, int columns, int rows,
                       const std::function<double(Vec2)>& function);

  /// Bilinear.
  [[nodiscard]] double at(Vec2 position) const;
  /// The lines along which the value equals `level`, by marching squares.
  [[nodiscard]] std::vector<Path> contours(double level) const;

 private:
  Vec2 low_;
  Vec2 step_;
  int columns_;
  int rows_;
  std::shared_ptr<std::vector<float>> values_;
};

}  // namespace dsfs::app
