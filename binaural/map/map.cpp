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
#include "binaural/map/spl.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {
namespace {

using namespace detail;

constexpr int tile_side = 4 * batch_side;

/// Grid points that are spread over the audience. The warnings about the listener rest on them.
struct SampledPoints {
  std::vector<int> indices;         ///< Among the map's points, in rising order.
  std::vector<FacedInputs> inputs;  ///< One for each of them.
};

/// What a map has to warn of, in a form in which blocks can be merged in any order.
struct MapFindings {
  Warnings of_field;  ///< Their words do not depend on the block.
  Extrapolation extrapolation;
  CoverageGaps gaps;

  void add_block(const MapFindings& block, double audience_share) {
    merge_warnings(of_field, block.of_field);
    extrapolation.add_block(block.extrapolation, audience_share);
    gaps.merge(block.gaps);
  }
};

/// Takes every so many points of the audience, as many as a check of the head's coverage can afford.
std::vector<int> indices_to_sample(const Map& map, std::size_t loudspeakers) {
  constexpr std::size_t affordable_arrivals = 2000;
  constexpr std::size_t fewest_seats = 2;
  constexpr std::size_t most_seats = 150;
  const auto inside =
      std::count_if(map.points.begin(), map.points.end(), [](const MapPoint& point) { return point.inside; });
  const std::size_t stride =
      inside / std::clamp(affordable_arrivals / loudspeakers, fewest_seats, most_seats) + 1;
  std::vector<int> indices;
  std::size_t seen = 0;
  for (std::size_t i = 0; i < map.points.size(); ++i) {
    if (!map.points[i].inside) continue;
    if (seen % stride == stride / 2) indices.push_back(static_cast<int>(i));
    ++seen;
  }
  return indices;
}

/// Evaluates the grid in squares of one batch each. Threads may do so at once, for different squares.
class GridSquares {
 public:
  /// All three must outlive this. The map's points must exist, and be marked if they are in the audience.
  GridSquares(Map& map, const BatchEvaluator& evaluate, SampledPoints& sampled)
      : map_(map),
        cut_(map.settings),
        evaluate_(evaluate),
        sampled_(sampled),
        is_sampled_(map.points.size()) {
    for (const int index : sampled.indices) is_sampled_[index] = true;
  }

  /// Fills in the points of the square that starts here, and the inputs of the sampled ones among them.
  void evaluate(int first_column, int first_row) const {
    const int size = map_.settings.grid_points;
    std::array<Vec3, batch_seats> seats_m;
    std::array<int, batch_seats> indices{};
    std::size_t count = 0;
    bool has_sample = false;
    for (int row = first_row; row < std::min(first_row + batch_side, size); ++row) {
      for (int column = first_column; column < std::min(first_column + batch_side, size); ++column) {
        seats_m[count] = cut_.to_room(grid_point_m(map_.settings, column, row));
        indices[count] = row * size + column;
        if (is_sampled_[indices[count]]) has_sample = true;
        ++count;
      }
    }
    if (count == 0) return;

    std::array<MapPoint, batch_seats> points;
    std::vector<FacedInputs> faced(has_sample ? count : 0);
    evaluate_({.seats_m = std::span(seats_m).first(count),
               .points = std::span(points).first(count),
               .faced = faced});
    for (std::size_t i = 0; i < count; ++i) {
      MapPoint& point = map_.points[indices[i]];
      const bool inside = point.inside;
      point = points[i];
      point.inside = inside;
    }
    for (std::size_t i = 0; i < faced.size(); ++i) {
      if (!is_sampled_[indices[i]]) continue;
      const auto place = std::lower_bound(sampled_.indices.begin(), sampled_.indices.end(), indices[i]);
      sampled_.inputs[place - sampled_.indices.begin()] = faced[i];
    }
  }

 private:
  Map& map_;
  Cut cut_;
  const BatchEvaluator& evaluate_;
  SampledPoints& sampled_;
  std::vector<bool> is_sampled_;
};

/// Makes the map's points. Without a listening setup, none is sampled.
///
/// It goes tile by tile, so that neighbouring seats find their rows in the cache. Small grids get small
/// tiles, so that every thread has work.
SampledPoints evaluate_grid(Map& map, const ListeningSetup* setup, const BatchEvaluator& evaluate) {
  const int size = map.settings.grid_points;
  map.points.resize(size * size);
  mark_audience(map);
  SampledPoints sampled;
  if (setup != nullptr) sampled.indices = indices_to_sample(map, setup->scene().layout().loudspeakers.size());
  sampled.inputs.resize(sampled.indices.size());

  const GridSquares squares(map, evaluate, sampled);
  const int side = size > 8 * tile_side ? tile_side : batch_side;
  const int tiles = (size + side - 1) / side;
  std::mutex reporting;
  int done = 0;
  tbb::parallel_for(0, tiles * tiles, [&](int tile) {
    for (int row = 0; row < side; row += batch_side) {
      for (int column = 0; column < side; column += batch_side)
        squares.evaluate(tile % tiles * side + column, tile / tiles * side + row);
    }
    if (!map.settings.progress) return;
    const std::scoped_lock lock(reporting);
    ++done;
    map.settings.progress(static_cast<double>(done) / (tiles * tiles));
  });
  return sampled;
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
}

Warnings check_audience_in_field(const MapSettings& settings, const Scene& scene) {
  Warnings found;
  for (const Vec2& corner : settings.audience_m)
    merge_warnings(found, scene.model().check_within_wfs_ring(Cut(settings).to_room(corner)));
  return found;
}

/// Checks the sampled points as `probe` checks a seat. If there is none, the plane's origin stands in.
void check_listening(const Map& map, const ListeningSetup& setup, const BatchEvaluator& evaluate,
                     SampledPoints sampled, MapFindings& findings) {
  std::vector<Vec3> seats_m;
  seats_m.reserve(sampled.indices.size());
  for (const int index : sampled.indices) seats_m.push_back(map.position_m(index));
  if (seats_m.empty()) {
    seats_m.push_back(Cut(map.settings).to_room({}));
    sampled.inputs.resize(1);
    MapPoint unused;
    evaluate({.seats_m = seats_m, .points = std::span(&unused, 1), .faced = sampled.inputs});
  }
  findings.extrapolation = find_extrapolation(sampled.inputs);
  findings.gaps = setup.ears().find_gaps(setup.scene(), seats_m);
}

void add_warnings(const MapFindings& findings, const ListeningSetup* setup, Warnings& warnings) {
  merge_warnings(warnings, findings.of_field);
  if (setup == nullptr) return;
  const Listener::Model& ears = setup->ears();
  merge_warnings(warnings, ears.warnings);
  merge_warnings(warnings,
                 extrapolation_warnings(findings.extrapolation, ears.bands, WarningAbout::audience));
  merge_warnings(warnings, ears.coverage_warnings(findings.gaps));
  merge_warnings(warnings, setup->warnings());
}

/// `seats` lie in no rows. A grid's rows can all meet, or all miss, the interference along a mirror axis, and
/// interpolating between them would smooth it away.
void summarise_cues(Map& map, const ListeningSetup& setup, const SeatEvaluator& evaluate,
                    std::span<const MapPoint> seats) {
  MapSummary& summary = map.summary;
  const Listener::Model& ears = setup.ears();
  if (setup.interferes()) {
    count_shares(setup, seats, summary);
  } else {
    count_shares(
        setup, [&](const std::vector<Bounds>& bounds) { return measure_region(map, bounds).fraction; },
        summary);
  }
  summary.sweet_radius_m = measure_region(map, ears.verdict.sweet_bounds()).radius_m;
  if (setup.interferes())
    summary.sweet_radius_m = std::min(summary.sweet_radius_m, std::sqrt(summary.sweet_area_m2 / pi));

  // An audience can be too thin to hold any grid point.
  const bool has_points =
      std::any_of(map.points.begin(), map.points.end(), [](const MapPoint& point) { return point.inside; });
  take_means(map.points, summary);
  if (!has_points && summary.audience_area_m2 > 0)
    take_means(evaluate_seats(evaluate, spread_seats(map.settings, batch_seats)), summary);
}

/// Fills in the points and the summary of a map whose settings are resolved, and have a single outline.
MapFindings map_outline(Map& map, const Scene& scene, const ListeningSetup* setup) {
  const BatchEvaluator evaluate = setup != nullptr ? setup->batch_evaluator() : field_evaluator(scene);
  const SeatEvaluator evaluate_points = points_only(evaluate);
  const Progress progress = map.settings.progress;
  const int size = map.settings.grid_points;

  const bool interferes = setup != nullptr && setup->interferes();
  const std::vector<Vec3> seats_m = spread_seats(map.settings, interferes ? seats_for_interference(size) : 0);
  const double seats_part = 1 - 1 / (1 + static_cast<double>(seats_m.size()) / square(size));
  const std::vector<MapPoint> seats =
      evaluate_seats(evaluate_points, seats_m, part_of(progress, 0, seats_part));
  map.settings.progress = part_of(progress, seats_part, 1);
  const SampledPoints sampled = evaluate_grid(map, setup, evaluate);
  map.settings.progress = nullptr;

  MapFindings findings{.of_field = check_audience_in_field(map.settings, scene)};
  const auto summarise = [&](Map& grid, const SampledPoints& of_grid) {
    summarise_field(grid, scene);
    if (setup == nullptr) return;
    tbb::parallel_invoke([&] { summarise_cues(grid, *setup, evaluate_points, seats); },
                         [&] { check_listening(grid, *setup, evaluate, of_grid, findings); });
    grid.summary.poses = map.points.size() * setup->ears().poses.judged().size();
  };
  if (misses_audience(map)) {
    // A small grid around the audience alone gives the summary.
    constexpr int close_grid_points = 15;
    Map close{.settings = map.settings};
    close.settings.grid_points = close_grid_points;
    close.settings.extent = bounding_box(mapped_audience(map.settings));
    const SampledPoints of_close = evaluate_grid(close, setup, evaluate);
    summarise(close, of_close);
    map.summary = close.summary;
  } else {
    summarise(map, sampled);
  }
  merge_warnings(findings.of_field, add_spl(map, scene));
  return findings;
}

/// A map with resolved settings and their warnings, but without points.
Map empty_map(const Scene& scene, const MapSettings& settings) {
  Map map{.warnings = scene.warnings()};
  map.settings = resolve_map_settings(scene, settings, map.warnings);
  return map;
}

/// As map_outline(), for settings with blocks. Each block is a map with its own warnings. What is wrong with
/// a block's outline was said under its name when the settings were resolved, so it is no finding.
MapFindings map_blocks(Map& whole, const Scene& scene, const ListeningSetup* setup) {
  const std::vector<MapSettings> parts = parts_of(whole.settings);
  const auto count = static_cast<double>(parts.size());
  std::vector<MapFindings> by_block;
  for (MapSettings part : parts) {
    const auto done = static_cast<double>(whole.blocks.size());
    part.progress = part_of(whole.settings.progress, done / count, (done + 1) / count);
    Map block = empty_map(scene, part);
    by_block.push_back(map_outline(block, scene, setup));
    add_warnings(by_block.back(), setup, block.warnings);
    whole.blocks.push_back(std::move(block));
  }
  whole.settings.progress = nullptr;
  whole.points = whole.blocks.front().points;
  whole.summary = total_of(whole.blocks);

  constexpr double least_area_m2 = 1e-30;
  const double audience_m2 = std::max(whole.summary.audience_area_m2, least_area_m2);
  MapFindings of_all;
  for (std::size_t i = 0; i < by_block.size(); ++i)
    of_all.add_block(by_block[i], whole.blocks[i].summary.audience_area_m2 / audience_m2);
  return of_all;
}

/// Without a listening setup, the points and the summary have only the field.
Map map_with(const Scene& scene, const ListeningSetup* setup, const MapSettings& settings) {
  Map map = empty_map(scene, settings);
  with_threads(settings.threads, [&] {
    const MapFindings findings =
        settings.blocks.empty() ? map_outline(map, scene, setup) : map_blocks(map, scene, setup);
    add_warnings(findings, setup, map.warnings);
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
