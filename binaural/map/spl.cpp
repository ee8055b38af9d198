#include "binaural/map/spl.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "binaural/cues/full_drive.hpp"
#include "binaural/map/seating.hpp"
#include "libdsfs/math/vector.hpp"

// The quietest seat is mostly on the audience's edge, which a grid misses. So it is searched for on seats of
// its own: some that are spread over the audience and along its outline, and then ever nearer to the quietest
// ones.
namespace dsfs::detail {
namespace {

constexpr std::size_t spread_spl_seats = 256;
constexpr std::size_t outline_spl_seats = 96;
constexpr std::size_t descents = 4;

struct SeatLevel {
  Vec3 position_m;
  double level_db = 0;
};

std::vector<SeatLevel> levels_at(const Scene& scene, const std::vector<Vec3>& seats_m) {
  std::vector<SeatLevel> levels(seats_m.size());
  tbb::parallel_for(std::size_t{0}, seats_m.size(), [&](std::size_t i) {
    levels[i] = {.position_m = seats_m[i], .level_db = scene.field(seats_m[i]).level_db};
  });
  return levels;
}

/// Returns seats at even steps along the outline, and its corners unless it has as many as a curve.
std::vector<Vec3> seats_on_outline(const Seating::Block& block) {
  std::vector<Vec3> corners_m;
  for (const Vec2& corner : block.outline) corners_m.push_back(block.cut.to_room(corner));
  corners_m.push_back(corners_m.front());
  double length_m = 0;
  for (std::size_t i = 1; i < corners_m.size(); ++i) length_m += norm(corners_m[i] - corners_m[i - 1]);

  std::vector<Vec3> seats_m = corners_m.size() <= outline_spl_seats ? corners_m : std::vector<Vec3>{};
  const double step_m = length_m / outline_spl_seats;
  double ahead_m = step_m / 2;
  for (std::size_t i = 1; i < corners_m.size(); ++i) {
    const Vec3 edge_m = corners_m[i] - corners_m[i - 1];
    while (ahead_m < norm(edge_m)) {
      seats_m.push_back(corners_m[i - 1] + ahead_m * direction_of(edge_m));
      ahead_m += step_m;
    }
    ahead_m -= norm(edge_m);
  }
  return seats_m;
}

/// Moves to quieter seats of the block, and halves its step whenever there is none.
SeatLevel descend(const Scene& scene, const Seating::Block& block, SeatLevel seat, double step_m) {
  constexpr int halvings = 6;
  constexpr int most_rounds = 3 * halvings;
  int halved = 0;
  for (int round = 0; round < most_rounds && halved < halvings; ++round) {
    const Vec2 from_m = block.cut.to_plane(seat.position_m);
    const double level_before_db = seat.level_db;
    for (const Vec2 way : {Vec2{1, 0}, Vec2{-1, 0}, Vec2{0, 1}, Vec2{0, -1}}) {
      // This takes a point in the plane's own axes, and gives the nearest seat in the room's.
      const Vec3 next_m = block.nearest({from_m.x + step_m * way.x, from_m.y + step_m * way.y, 0});
      const double level_db = scene.field(next_m).level_db;
      if (level_db < seat.level_db) seat = {.position_m = next_m, .level_db = level_db};
    }
    if (seat.level_db < level_before_db) continue;
    step_m /= 2;
    ++halved;
  }
  return seat;
}

/// Descends from the quietest of the seats that lie apart from each other.
SeatLevel quietest_seat(const Scene& scene, const Seating::Block& block, std::vector<SeatLevel> seats) {
  const double spacing_m = std::sqrt(polygon_area(block.outline) / spread_spl_seats);
  std::ranges::stable_sort(seats, {}, &SeatLevel::level_db);
  std::vector<SeatLevel> starts;
  for (const SeatLevel& seat : seats) {
    const auto is_near = [&](const SeatLevel& start) {
      return norm(start.position_m - seat.position_m) < 2 * spacing_m;
    };
    if (starts.size() < descents && std::ranges::none_of(starts, is_near)) starts.push_back(seat);
  }
  tbb::parallel_for(std::size_t{0}, starts.size(),
                    [&](std::size_t i) { starts[i] = descend(scene, block, starts[i], spacing_m); });
  return std::ranges::min(starts, {}, &SeatLevel::level_db);
}

std::vector<SeatLevel> levels_in_audience(const Map& map) {
  std::vector<SeatLevel> levels;
  for (std::size_t i = 0; i < map.points.size(); ++i) {
    if (map.points[i].inside)
      levels.push_back({.position_m = map.position_m(i), .level_db = map.points[i].level_db});
  }
  return levels;
}

double mean_level_db(const std::vector<SeatLevel>& seats) {
  double sum_db = 0;
  for (const SeatLevel& seat : seats) sum_db += seat.level_db;
  return sum_db / static_cast<double>(seats.size());
}

std::optional<SplSummary> summarise_spl(const Map& map, const Scene& scene, const FullDrive& drive) {
  std::vector<SeatLevel> seats = levels_at(scene, spread_seats(map.settings, spread_spl_seats));
  if (seats.empty()) return std::nullopt;
  const std::vector<SeatLevel> of_grid = levels_in_audience(map);
  const double mean_db = mean_level_db(of_grid.size() > seats.size() ? of_grid : seats);

  const Seating::Block block{.outline = mapped_audience(map.settings), .cut = Cut(map.settings)};
  const std::vector<SeatLevel> on_outline = levels_at(scene, seats_on_outline(block));
  seats.insert(seats.end(), on_outline.begin(), on_outline.end());
  // A fine grid may find a small shadow, and the summary must not contradict it.
  if (!of_grid.empty()) seats.push_back(std::ranges::min(of_grid, {}, &SeatLevel::level_db));
  const SeatLevel lowest = quietest_seat(scene, block, std::move(seats));
  return SplSummary{.mean_db = drive.central_spl_db + mean_db,
                    .lowest_db = drive.central_spl_db + lowest.level_db,
                    .lowest_at_m = lowest.position_m,
                    .limiting_channel = drive.limiting_channel};
}

}  // namespace

Warnings add_spl(Map& map, const Scene& scene) {
  Warnings warnings;
  const std::optional<FullDrive> drive = full_drive_of(scene, warnings);
  if (!drive) return warnings;
  for (MapPoint& point : map.points)
    point.spl_db = static_cast<float>(drive->central_spl_db + point.level_db);
  if (map.summary.audience_area_m2 > 0) map.summary.spl = summarise_spl(map, scene, *drive);
  return warnings;
}

std::optional<SplSummary> total_spl_of(const std::vector<Map>& blocks) {
  std::optional<SplSummary> total;
  double area_m2 = 0;
  double weighted_sum = 0;
  for (const Map& block : blocks) {
    const std::optional<SplSummary>& spl = block.summary.spl;
    if (!spl) continue;
    if (!total || spl->lowest_db < total->lowest_db) total = spl;
    area_m2 += block.summary.audience_area_m2;
    weighted_sum += block.summary.audience_area_m2 * spl->mean_db;
  }
  if (total) total->mean_db = weighted_sum / area_m2;
  return total;
}

}  // namespace dsfs::detail
