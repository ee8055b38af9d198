#include "dsfs/map.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <array>
#include <functional>
#include <mutex>
#include <span>

#include "binaural/map/areas.hpp"
#include "binaural/map/blocks.hpp"
#include "binaural/map/cut.hpp"
#include "binaural/map/grid.hpp"
#include "binaural/map/shares.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {
namespace {

using namespace detail;

constexpr int tile_side = 4 * batch_side;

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

/// Whether the audience lies between the grid's points, which then say little about it.
bool misses_audience(const Map& map) {
  const Polygon audience = mapped_audience(map.settings);
  const auto [low, high] = map.settings.extent.value();
  const double cell_m2 = (high.x - low.x) * (high.y - low.y) / square(map.settings.grid_points - 1);
  return polygon_area(audience) > 1e-12 && (polygon_area(audience) < cell_m2 ||
                                            std::none_of(map.points.begin(), map.points.end(),
                                                         [](const MapPoint& point) { return point.inside; }));
}

void summarise_field(Map& map, const Scene& scene) {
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
}

Warnings check_grades_at(const ListeningSetup& setup, std::span<const Vec3> seats_m) {
  const std::size_t count = setup.scene().layout().loudspeakers.size();
  std::vector<GradeInputs> whole;
  std::vector<GradeInputs> direct;
  for (const Vec3& seat_m : seats_m) {
    const std::vector<Arrival> arrivals = setup.scene().arrivals(seat_m);
    whole.push_back({.spread = spread_of(arrivals, count)});
    direct.push_back({.spread = spread_of(std::span(arrivals).first(count), count)});
  }
  return check_grades(whole, direct, setup.ears().bands);
}

/// `seats` lie in no rows. A grid's rows can all meet, or all miss, the interference along a mirror axis, and
/// interpolating between them would smooth it away.
void summarise_cues(Map& map, const ListeningSetup& setup, const SeatEvaluator& evaluate,
                    std::span<const MapPoint> seats) {
  MapSummary& summary = map.summary;
  const Listener::Model& ears = setup.ears();
  const std::vector<Vec3> checked_m = sample_seats(map);
  Warnings coverage;
  tbb::parallel_invoke(
      [&] {
        if (setup.interferes()) return count_shares(setup, seats, summary);
        count_shares(
            setup, [&](const std::vector<Bounds>& bounds) { return measure_region(map, bounds).fraction; },
            summary);
      },
      [&] { coverage = ears.check_coverage(setup.scene(), checked_m); });
  summary.sweet_radius_m = measure_region(map, ears.verdict.sweet_bounds()).radius_m;
  if (setup.interferes())
    summary.sweet_radius_m = std::min(summary.sweet_radius_m, std::sqrt(summary.sweet_area_m2 / pi));

  // An audience can be too thin to hold any grid point.
  const bool has_points =
      std::any_of(map.points.begin(), map.points.end(), [](const MapPoint& point) { return point.inside; });
  take_means(map.points, summary);
  if (!has_points && summary.audience_area_m2 > 0)
    take_means(evaluate_seats(evaluate, spread_seats(map.settings, batch_seats)), summary);

  merge_warnings(map.warnings, ears.warnings);
  merge_warnings(map.warnings, check_grades_at(setup, checked_m));
  merge_warnings(map.warnings, coverage);
  merge_warnings(map.warnings, setup.warnings());
}

Map map_with(const Scene& scene, const ListeningSetup* setup, const MapSettings& settings);

Map with_its_blocks(Map whole, const Scene& scene, const ListeningSetup* setup) {
  const std::vector<MapSettings> parts = parts_of(whole.settings);
  const auto count = static_cast<double>(parts.size());
  for (MapSettings part : parts) {
    const auto done = static_cast<double>(whole.blocks.size());
    part.progress = part_of(whole.settings.progress, done / count, (done + 1) / count);
    Warnings found = whole.blocks.emplace_back(map_with(scene, setup, part)).warnings;
    std::erase_if(found, [&](const Warning& one) {
      return std::any_of(whole.warnings.begin(), whole.warnings.end(),
                         [&](const Warning& known) { return known.code == one.code; });
    });
    merge_warnings(whole.warnings, found);
  }
  whole.settings.progress = nullptr;
  whole.points = whole.blocks.front().points;
  whole.summary = total_of(whole.blocks);
  return whole;
}

/// Without a listening setup, the points and the summary have only the field.
Map map_with(const Scene& scene, const ListeningSetup* setup, const MapSettings& settings) {
  Map map{.warnings = scene.warnings()};
  map.settings = resolve_map_settings(scene, settings, map.warnings);
  if (!settings.blocks.empty()) return with_its_blocks(std::move(map), scene, setup);
  with_threads(settings.threads, [&] {
    const SeatEvaluator evaluate = setup != nullptr ? setup->evaluator() : field_evaluator(scene);
    const std::vector<Vec3> seats_m = spread_seats(
        map.settings,
        setup != nullptr && setup->interferes() ? seats_for_interference(settings.grid_points) : 0);
    const double seats_part =
        1 - 1 / (1 + static_cast<double>(seats_m.size()) / square(settings.grid_points));
    const std::vector<MapPoint> seats =
        evaluate_seats(evaluate, seats_m, part_of(settings.progress, 0, seats_part));
    map.settings.progress = part_of(settings.progress, seats_part, 1);
    evaluate_grid(map, evaluate);
    map.settings.progress = nullptr;
    mark_audience(map);

    const auto summarise = [&](Map& grid) {
      summarise_field(grid, scene);
      if (setup == nullptr) return;
      summarise_cues(grid, *setup, evaluate, seats);
      grid.summary.poses = map.points.size() * setup->ears().poses.judged().size();
    };
    if (!misses_audience(map)) return summarise(map);

    Map close{.settings = map.settings, .warnings = map.warnings};
    close.settings.grid_points = 15;
    close.settings.extent = bounding_box(mapped_audience(map.settings));
    evaluate_grid(close, evaluate);
    mark_audience(close);
    summarise(close);
    map.summary = close.summary;
    map.warnings = close.warnings;
  });
  return map;
}

}  // namespace

void detail::with_threads(int threads, const std::function<void()>& work) {
  if (threads <= 0) return work();
  tbb::task_arena(std::min(threads, tbb::this_task_arena::max_concurrency())).execute(work);
}

Map detail::compute_map(const ListeningSetup& setup, const MapSettings& settings) {
  const std::size_t count = setup.scene().layout().loudspeakers.size();
  const std::size_t pairs = count * (count + 1) / 2;
  if (setup.interferes() &&
      square(settings.grid_points) * static_cast<double>(pairs + 50) > limits::seats_times_feed_pairs)
    throw InputError(
        fmt::format("`grid: {}` with {} pairs of feeds is over the limit for `feeds` and `playback`",
                    settings.grid_points, pairs));
  return map_with(setup.scene(), &setup, settings);
}

Map detail::compute_field_map(const Scene& scene, const MapSettings& settings) {
  return map_with(scene, nullptr, settings);
}

Map compute_map(const Scene& scene, const Listener& listener, const MapSettings& settings) {
  return detail::compute_map(ListeningSetup(scene, listener), settings);
}

Map compute_map(const FedScene& scene, const Listener& listener, const MapSettings& settings) {
  return detail::compute_map(ListeningSetup(scene, listener), settings);
}

Vec3 Map::position_m(std::size_t point) const {
  const auto index = static_cast<int>(point);
  return Cut(settings).to_room(
      grid_point_m(settings, index % settings.grid_points, index / settings.grid_points));
}

}  // namespace dsfs
