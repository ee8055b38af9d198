#pragma once

#include "apps/study/core/venue.hpp"
#include "binaural/feeds/density.hpp"
#include "binaural/feeds/listening_setup.hpp"
#include "binaural/map/sightlines.hpp"

namespace dsfs::app {

/// A map with what it was made from.
struct MapRun {
  /// Reads every input, so that a fault shows before the work starts. Throws InputError.
  explicit MapRun(Venue given);

  /// Fills in the map and the aims. Call it once.
  void compute(const Progress& progress);
  /// The scene with the levels and the density of its feeds, if it has any.
  [[nodiscard]] const Scene& played() const { return fed ? fed->scene() : scene; }
  /// That of the feeds, even if another was given. There is none if they are too short. This run must outlive
  /// it.
  [[nodiscard]] std::optional<FeedDensity> measured_density() const;
  [[nodiscard]] ListeningSetup setup() const;
  /// The setup of another scene with the same channels, which plays the same feeds.
  [[nodiscard]] ListeningSetup setup_of(const Scene& other) const;

  Venue venue;
  Scene scene;
  std::optional<FedScene> fed;
  Listener listener;
  Map map;
  std::vector<AimAssessment> aims;  ///< One for each loudspeaker, over all blocks.
  /// A further --only would confine options that came with the request, so advice cannot name a group.
  bool has_open_scope = false;
  std::string title;  ///< The report's heading. It is the map's answer, if this is empty.
};

/// The scene and the listener, after the name of the feeds' file if there is one.
std::string describe(const MapRun& run);

/// Returns resolved settings with every block of the venue, whichever is mapped. Aims are judged by these,
/// and loudspeakers keep their distance from them.
MapSettings whole_audience_of(const Venue& venue, const Scene& scene);

/// The maps of the blocks, or the map itself if it has none. Together they hold every seat once.
std::span<const Map> maps_of_blocks(const Map& map);

/// The part of the audience that each of a block's points within it stands for. Blocks have grids of their
/// own.
double area_per_point_m2(const Map& block);

}  // namespace dsfs::app
