#include "apps/study/plot/raster.hpp"

#include <algorithm>
#include <array>
#include <map>

namespace dsfs::app {
namespace {

/// A grid edge, by the points at its ends, the lower index first.
using Edge = std::pair<int, int>;

/// Joins pieces that run from edge to edge. Lines that have a start come first, so that none is cut in two.
std::vector<std::vector<Edge>> join_pieces(std::map<Edge, Edge> next) {
  std::map<Edge, Edge> starts = next;
  for (const auto& piece : next) starts.erase(piece.second);
  std::vector<std::vector<Edge>> lines;
  while (!next.empty()) {
    auto& line = lines.emplace_back(1, (starts.empty() ? next : starts).begin()->first);
    starts.erase(line.front());
    while (auto piece = next.extract(line.back())) line.push_back(piece.mapped());
  }
  return lines;
}

}  // namespace

Raster::Raster(Vec2 low, Vec2 high, int columns, int rows, const std::function<double(int, int)>& value_at)
    : low_(low),
      step_{(high.x - low.x) / (columns - 1), (high.y - low.y) / (rows - 1)},
      columns_(columns),
      rows_(rows),
      values_(std::make_shared<std::vector<float>>(columns * rows)) {
  for (int i = 0; i < columns * rows; ++i)
    (*values_)[i] = static_cast<float>(value_at(i % columns, i / columns));
}

Raster Raster::sample(Vec2 low, Vec2 high, int columns, int rows,
                      const std::function<double(Vec2)>& function) {
  return {low, high, columns, rows, [&](int column, int row) {
            return function({low.x + (high.x - low.x) * column / (columns - 1),
                             low.y + (high.y - low.y) * row / (rows - 1)});
          }};
}

double Raster::at(Vec2 position) const {
  const double x = std::clamp((position.x - low_.x) / step_.x, 0.0, columns_ - 1.0);
  const double y = std::clamp((position.y - low_.y) / step_.y, 0.0, rows_ - 1.0);
  const int column = std::min(static_cast<int>(x), columns_ - 2);
  const int row = std::min(static_cast<int>(y), rows_ - 2);
  const float* corner = &(*values_)[row * columns_ + column];
  const auto along = [&](const float* pair) { return pair[0] + (x - column) * (pair[1] - pair[0]); };
  return along(corner) + (y - row) * (along(corner + columns_) - along(corner));
}

std::vector<Path> Raster::contours(double level) const {
  const std::vector<float>& values = *values_;
  // Around each cell, a piece runs from where the values rise through the level to where they next fall.
  std::map<Edge, Edge> pieces;
  for (int first = 0; first < columns_ * (rows_ - 1); ++first) {
    if (first % columns_ == columns_ - 1) continue;
    const std::array corners{first, first + 1, first + columns_ + 1, first + columns_};
    const auto above = [&](int k) { return values[corners[k % 4]] > level; };
    const auto edge = [&](int k) { return Edge(std::minmax(corners[k % 4], corners[(k + 1) % 4])); };
    for (int k = 0; k < 4; ++k) {
      if (above(k) || !above(k + 1)) continue;
      int fall = k + 1;
      while (above(fall + 1)) ++fall;
      pieces[edge(k)] = edge(fall);
    }
  }
  std::vector<Path> paths;
  for (const auto& line : join_pieces(std::move(pieces))) {
    Path& path = paths.emplace_back();
    for (const auto& [a, b] : line) {
      const double t = (level - values[a]) / (values[b] - values[a]);
      const int row = a / columns_;
      const bool along_row = b == a + 1;
      path.push_back({low_.x + (a % columns_ + (along_row ? t : 0)) * step_.x,
                      low_.y + (row + (along_row ? 0 : t)) * step_.y});
    }
  }
  return paths;
}

}  // namespace dsfs::app
