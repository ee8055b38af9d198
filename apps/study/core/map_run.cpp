#include "apps/study/core/map_run.hpp"

#include "apps/study/core/describe.hpp"
#include "binaural/feeds/fed_model.hpp"
#include "binaural/map/cut.hpp"
#include "binaural/map/grid.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {

MapRun::MapRun(Venue given)
    : venue(std::move(given)),
      scene(scene_of(venue)),
      fed(fed_scene_of(venue, scene)),
      listener(listener_of(venue.hearing)) {
  map.settings = map_settings_of(venue);
}

void MapRun::compute(const Progress& progress) {
  map.settings.progress = progress;
  map = compute_map(setup(), map.settings);
  merge_warnings(map.warnings, venue.audience.warnings);
  const MapSettings all_blocks =
      venue.audience.mapped_block.empty() ? map.settings : whole_audience_of(venue, scene);
  with_threads(map.settings.threads, [&] { aims = assess_aims(scene, all_blocks); });
  merge_warnings(map.warnings, check_aims(scene, aims));
}

std::optional<FeedDensity> MapRun::measured_density() const {
  if (!fed) return std::nullopt;
  FeedDensity density = fed->model().density();
  return density.events_per_s() ? std::optional(std::move(density)) : std::nullopt;
}

ListeningSetup MapRun::setup() const {
  return fed ? ListeningSetup(*fed, listener) : ListeningSetup(scene, listener);
}

ListeningSetup MapRun::setup_of(const Scene& other) const {
  return fed ? ListeningSetup(fed->model().played_by(other), listener) : ListeningSetup(other, listener);
}

std::string describe(const MapRun& run) {
  std::string scene = describe(run.scene, &run.listener);
  if (!run.fed) return scene;
  return printable(std::filesystem::path(run.venue.feeds).filename().string()) + " on " + scene;
}

MapSettings whole_audience_of(const Venue& venue, const Scene& scene) {
  Warnings ignored;
  return resolve_map_settings(scene, map_settings_for(venue.audience.blocks, venue.grid), ignored);
}

std::span<const Map> maps_of_blocks(const Map& map) {
  return map.blocks.empty() ? std::span(&map, 1) : std::span(map.blocks);
}

double area_per_point_m2(const Map& block) {
  const auto is_inside = [](const MapPoint& point) { return point.inside; };
  const auto inside = std::count_if(block.points.begin(), block.points.end(), is_inside);
  return block.summary.audience_area_m2 / std::max(1.0, static_cast<double>(inside));
}

}  // namespace dsfs::app
