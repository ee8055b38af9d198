#pragma once

#include "apps/study/core/map_run.hpp"
#include "apps/study/output/results.hpp"
#include "binaural/feeds/density.hpp"

// What results say about the density of the sound.
namespace dsfs::app {

/// What steady sound would do for some seats, and how dense the sound must be to come near that.
struct DensityNeed {
  double steady_share = 0;  ///< The share of the seats that steady sound envelops.
  /// So many events a second envelop nine tenths of those. It is rounded up, and 0 if there are none.
  double enough_events_per_s = 0;
};

/// Nothing for steady sound. The map must still have its points.
std::optional<DensityNeed> density_need(const MapRun& run);
std::optional<DensityNeed> density_need(const ListeningSetup& setup, std::span<const Seat> seats);
/// Nothing for steady sound, and where steady sound envelops no seat.
std::optional<double> enough_events_per_s(const MapRun& run);

/// The columns `time_s` and `events_per_s`. A part that is steady has a null, and one with too little sound
/// no row.
Json density_over_time(const FeedDensity& density);

/// A sentence that says how many events a second would be enough. It is empty if the scene has as many.
/// `whole` names what the share is of, such as "the audience".
std::string describe_need(const std::optional<DensityNeed>& need, const Scene& scene,
                          const std::string& whole);

/// The density, where it comes from and what it costs. It is empty for ideal noise that is steady.
std::string describe_density(const Scene& scene, const std::optional<FedScene>& fed);

}  // namespace dsfs::app
