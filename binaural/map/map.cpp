#include "dsfs/map.hpp"

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <array>
#include <functional>
#include <mutex>
#include <span>

#include "binaural/map/areas.hpp"
#include "binaural/map/cut.hpp"
#include "binaural/map/grid.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {
namespace {

using namespace detail;

constexpr int batch_side = 8;
constexpr int tile_side = 4 * batch_side;
static_assert(batch_side * batch_side == batch_seats);

void evaluate_square(Map& map, const Cut& cut, const SeatEvaluator& evaluate, int first_column,
                     int first_row) {
  const int size = map.settings.grid_points;
  std::array<Vec3, batch_seats> seats_m;
  std::array<int, batch_seats> indices{};
  std::size_t count = 0;
  for (int row = first_row; row < std::min(first_row + batch_side, size); ++row) {
    for (int column = first_column; column < std::min(first_column + batch_side, size); ++column, ++count) {
      seats_m[count] = cut.to_room(grid_point_m(map.settings, column, row));
      indices[count] = row * size + column;
    }
  }
  if (count == 0) return;
  std::array<MapPoint, batch_seats> points;
  evaluate(std::span(seats_m).first(count), std::span(points).first(count));
  for (std::size_t i = 0; i < count; ++i) map.points[indices[i]] = points[i];
}

/// Tile by tile, so that neighbouring seats find their rows in the cache. Small grids get small tiles, so
/// that every thread has work.
void evaluate_grid(Map& map, const SeatEvaluator& evaluate) {
  const int size = map.settings.grid_points;
  const int side = size > 8 * tile_side ? tile_side : batch_side;
  const int tiles = (size + side - 1) / side;
  const Cut cut(map.settings);
  map.points.resize(size * size);
  std::mutex reporting;
  int done = 0;
  tbb::parallel_for(0, tiles * tiles, [&](int tile) {
    for (int row = 0; row < side; row += batch_side) {
      for (int column = 0; column < side; column += batch_side) {
        evaluate_square(map, cut, evaluate, tile % tiles * side + column, tile / tiles * side + row);
      }
    }
    if (!map.settings.progress) return;
    const std::scoped_lock lock(reporting);
    map.settings.progress(static_cast<double>(++done) / (tiles * tiles));
  });
}

/// Seats spread over the audience, as many as a check of the head's coverage can afford.
std::vector<Vec3> sample_seats(const Map& map) {
  const auto inside =
      std::count_if(map.points.begin(), map.points.end(), [](const MapPoint& point) { return point.inside; });
  const std::size_t wanted = std::clamp<std::size_t>(2000 / map.summary.sources, 2, 150);
  const std::size_t stride = inside / wanted + 1;
  std::vector<Vec3> seats_m;
  for (std::size_t i = 0, seen = 0; i < map.points.size(); ++i) {
    if (map.points[i].inside && seen++ % stride == stride / 2) seats_m.push_back(map.position_m(i));
  }
  if (seats_m.empty()) seats_m.push_back(Cut(map.settings).to_room({}));
  return seats_m;
}

/// Over the grid points in the audience, or over seats of its own if it is too thin to hold any.
void take_means(Map& map, const SeatEvaluator& evaluate) {
  double seats = 0;
  const auto add = [&](const MapPoint& point) {
    for (const auto& [value, mean] : averaged_values()) map.summary.*mean += point.*value;
    ++seats;
  };
  for (const MapPoint& point : map.points) {
    if (point.inside) add(point);
  }
  if (seats == 0 && map.summary.audience_area_m2 > 0) {
    const std::vector<Vec3> seats_m = spread_seats(map.settings, batch_seats);
    std::vector<MapPoint> points(seats_m.size());
    evaluate(seats_m, points);
    std::for_each(points.begin(), points.end(), add);
  }
  for (const auto& [value, mean] : averaged_values()) map.summary.*mean /= std::max(seats, 1.0);
}

/// Whether the audience lies between the grid's points, which then say little about it.
bool misses_audience(const Map& map) {
  const Polygon audience = mapped_audience(map.settings);
  const auto [low, high] = map.settings.extent.value();
  const double cell_m2 = (high.x - low.x) * (high.y - low.y) / square(map.settings.grid_points - 1);
  return polygon_area(audience) > 1e-12 && (polygon_area(audience) < cell_m2 ||
                                            std::none_of(map.points.begin(), map.points.end(),
                                                         [](const MapPoint& point) { return point.inside; }));
}

void summarise(Map& map, const Scene& scene, const Listener::Model* listener, const SeatEvaluator& evaluate) {
  MapSummary& summary = map.summary;
  summary.sources = scene.layout().loudspeakers.size();
  summary.audience_area_m2 = measure_region(map, {}).area_m2;
  const Region diffuse = measure_region(map, {{&MapPoint::diffuseness, diffuse_threshold, 2}});
  summary.diffuse_area_m2 = diffuse.area_m2;
  summary.diffuse_radius_m = diffuse.radius_m;
  summary.level_radius_m =
      measure_region(map, {{&MapPoint::level_db, -level_tolerance_db, level_tolerance_db}}).radius_m;
  for (const Vec2& corner : map.settings.audience_m)
    merge_warnings(map.warnings, scene.model().check_within_wfs_ring(Cut(map.settings).to_room(corner)));
  if (listener == nullptr) return;

  const ListenerSettings& jnd = listener->settings;
  const std::vector<Vec3> seats_m = sample_seats(map);
  Region sweet;
  Warnings coverage;
  tbb::parallel_invoke(
      [&] {
        sweet =
            measure_region(map, {{&MapPoint::ild_db, -1, jnd.ild_jnd_db}, {&MapPoint::ic, -1, jnd.ic_jnd}});
      },
      [&] { coverage = listener->check_coverage(scene, seats_m); });
  summary.poses = map.points.size() * listener->poses.judged().size();
  summary.sweet_area_m2 = sweet.area_m2;
  summary.sweet_fraction = sweet.fraction;
  summary.sweet_radius_m = sweet.radius_m;
  take_means(map, evaluate);

  merge_warnings(map.warnings, listener->warnings);
  std::vector<GradeInputs> inputs(seats_m.size());
  for (std::size_t i = 0; i < inputs.size(); ++i)
    inputs[i].spread = spread_of(scene.arrivals(seats_m[i]), summary.sources);
  merge_warnings(map.warnings, check_grades(inputs, listener->bands));
  merge_warnings(map.warnings, coverage);
}

}  // namespace

void detail::with_threads(int threads, const std::function<void()>& work) {
  if (threads <= 0) return work();
  tbb::task_arena(std::min(threads, tbb::this_task_arena::max_concurrency())).execute(work);
}

Map detail::map_with(const Scene& scene, const Listener::Model* listener, const MapSettings& settings,
                     const SeatEvaluator& evaluate) {
  Map map{.warnings = scene.warnings()};
  map.settings = resolve_map_settings(scene, settings, map.warnings);
  with_threads(settings.threads, [&] {
    evaluate_grid(map, evaluate);
    mark_audience(map);
    if (!misses_audience(map)) return summarise(map, scene, listener, evaluate);
    Map close{.settings = map.settings, .warnings = map.warnings};
    close.settings.grid_points = 15;
    close.settings.extent = bounding_box(mapped_audience(map.settings));
    close.settings.progress = nullptr;
    evaluate_grid(close, evaluate);
    mark_audience(close);
    summarise(close, scene, listener, evaluate);
    map.summary = close.summary;
    map.summary.poses = close.summary.poses / close.points.size() * map.points.size();
    map.warnings = close.warnings;
  });
  map.settings.progress = nullptr;
  return map;
}

Vec3 Map::position_m(std::size_t point) const {
  const auto index = static_cast<int>(point);
  return Cut(settings).to_room(
      grid_point_m(settings, index % settings.grid_points, index / settings.grid_points));
}

}  // namespace dsfs
