#include "binaural/map/areas.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>

#include "binaural/map/cut.hpp"

namespace dsfs::detail {
namespace {

/// The part of a cell, from 0 to 1, in which all bounds hold along a line across it. Each quantity is linear
/// there.
Interval passing_part(const MapPoint* lower, const MapPoint* upper, double upper_share,
                      const std::vector<Bounds>& all_bounds) {
  Interval part{0, 1};
  for (const Bounds& bounds : all_bounds) {
    const auto value = [&](int i) {
      return (1 - upper_share) * lower[i].*bounds.quantity + upper_share * upper[i].*bounds.quantity;
    };
    const double start = value(0);
    const double end = value(1);
    if (std::min(start, end) >= bounds.low && std::max(start, end) <= bounds.high) continue;
    if (std::max(start, end) < bounds.low || std::min(start, end) > bounds.high) return {0, 0};
    const double at_low = (bounds.low - start) / (end - start);
    const double at_high = (bounds.high - start) / (end - start);
    part = {std::max(part.low, std::min(at_low, at_high)), std::min(part.high, std::max(at_low, at_high))};
  }
  return part;
}

/// The ranges of x along the line at `y` in which all bounds hold, in the cells that reach into `wanted`.
std::vector<Interval> passing_spans(const Map& map, const std::vector<Bounds>& all_bounds, double y,
                                    Interval wanted) {
  const int size = map.settings.grid_points;
  const auto [low, high] = map.settings.extent.value();
  const double position = (y - low.y) / (high.y - low.y) * (size - 1);
  const int row = std::clamp(static_cast<int>(position), 0, size - 2);
  const double step = (high.x - low.x) / (size - 1);
  const auto column_at = [&, first_x = low.x](double x) {
    return static_cast<int>(std::clamp((x - first_x) / step, 0.0, size - 2.0));
  };

  std::vector<Interval> spans;
  for (int column = column_at(wanted.low), last = column_at(wanted.high); column <= last; ++column) {
    const MapPoint* corner = &map.points[row * size + column];
    const Interval part = passing_part(corner, corner + size, position - row, all_bounds);
    if (part.low >= part.high) continue;
    const Interval span{low.x + (column + part.low) * step, low.x + (column + part.high) * step};
    if (!spans.empty() && span.low <= spans.back().high + 1e-9 * step) {
      spans.back().high = span.high;
    } else {
      spans.push_back(span);
    }
  }
  return spans;
}

struct Line {
  double audience_m = 0;
  double passing_m = 0;
  double clear_m = 0;  // How far the line passes to both sides of x = 0.
};

Line measure_line(const std::vector<Interval>& audience, const std::vector<Interval>& passing) {
  Line line;
  for (const Interval& seats : audience) {
    line.audience_m += seats.high - seats.low;
    for (const Interval& span : passing)
      line.passing_m += std::max(0.0, std::min(span.high, seats.high) - std::max(span.low, seats.low));
  }
  for (const Interval& span : passing) line.clear_m = std::max(line.clear_m, std::min(-span.low, span.high));
  return line;
}

}  // namespace

Region measure_region(const Map& map, const std::vector<Bounds>& bounds) {
  const Polygon audience = mapped_audience(map.settings);
  const double audience_m2 = polygon_area(audience);
  if (audience_m2 < 1e-12) return {};

  const Extent box = bounding_box(audience);
  const int count = std::max(1000, map.settings.grid_points);
  const auto y_of = [&](int i) { return box.low_m.y + (i + 0.5) / count * (box.high_m.y - box.low_m.y); };
  std::vector<Line> lines(count);
  tbb::parallel_for(0, count, [&](int i) {
    const std::vector<Interval> seats = polygon_spans(audience, y_of(i));
    if (!seats.empty())
      lines[i] =
          measure_line(seats, passing_spans(map, bounds, y_of(i), {seats.front().low, seats.back().high}));
  });

  const bool starts_at_origin =
      polygon_contains(audience, {}) &&
      measure_line({}, passing_spans(map, bounds, 0, {box.low_m.x, box.high_m.x})).clear_m > 0;
  Region region{.radius_m = starts_at_origin ? distance_to_outline(audience, {}) : 0};
  Line sum;
  for (int i = 0; i < count; ++i) {
    sum.audience_m += lines[i].audience_m;
    sum.passing_m += lines[i].passing_m;
    region.radius_m = std::min(region.radius_m, std::hypot(lines[i].clear_m, y_of(i)));
  }
  region.fraction = sum.audience_m > 0 ? std::min(1.0, sum.passing_m / sum.audience_m) : 0;
  region.area_m2 = region.fraction * audience_m2;
  return region;
}

void mark_audience(Map& map) {
  constexpr double slack_m = 1e-9;
  const int size = map.settings.grid_points;
  tbb::parallel_for(0, size, [&](int row) {
    for (const double shift_m : {-slack_m, slack_m}) {
      const auto spans =
          polygon_spans(map.settings.audience_m, grid_point_m(map.settings, 0, row).y + shift_m);
      auto span = spans.begin();
      for (int column = 0; column < size && span != spans.end(); ++column) {
        const double x = grid_point_m(map.settings, column, row).x;
        while (span != spans.end() && x > span->high + slack_m) ++span;
        if (span != spans.end() && x >= span->low - slack_m) map.points[row * size + column].inside = true;
      }
    }
  });
}

}  // namespace dsfs::detail
