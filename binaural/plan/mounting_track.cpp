#include "binaural/plan/mounting_track.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

namespace dsfs::detail {
namespace {

double count_of_places(const std::vector<StationRun>& runs) {
  double count = 0;
  for (const StationRun& run : runs) {
    for (const Station& station : run.stations) count += static_cast<double>(station.places.size());
  }
  return count;
}

}  // namespace

MountingTrack::MountingTrack(const std::vector<StationRun>& runs)
    : is_closed_(runs.size() == 1 && runs.front().is_closed) {
  double along_m = 0;
  for (const StationRun& run : runs) {
    for (const Station& station : run.stations) {
      if (station.is_on_axis) axis_crossings_m_.push_back(along_m + station.length_m / 2);
      if (station.is_overhead) has_ceiling_ = true;
      along_m += station.length_m;
      stations_.push_back(station);
      ends_m_.push_back(along_m);

      const Interval own_m{.low = station.places.front().rise_m, .high = station.places.back().rise_m};
      rises_m_ = {.low = std::min(rises_m_.low, own_m.low), .high = std::max(rises_m_.high, own_m.high)};
      station_spacing_m_ = std::max(station_spacing_m_, station.length_m);
      if (station.places.size() > 1) {
        // The spacing is the mean over the track of that in the middle of each station.
        const std::size_t middle = station.places.size() / 2;
        const double spacing_m = station.places[middle].rise_m - station.places[middle - 1].rise_m;
        place_spacing_m_ += spacing_m * station.length_m;
      }
    }
    run_ends_m_.push_back(along_m);
  }
  place_spacing_m_ /= along_m;
}

std::optional<MountingTrack> MountingTrack::left_half_of(const std::vector<StationRun>& runs,
                                                         const Site& site, double length_m) {
  // Equal sides leave half of the places. Rounding and the middle of a ceiling take a few more.
  constexpr double least_kept_part = 0.45;
  std::vector<StationRun> left = runs;
  for (StationRun& run : left) {
    run.is_closed = false;
    tbb::parallel_for(std::size_t{0}, run.stations.size(), [&](std::size_t i) {
      Station& station = run.stations[i];
      // Every station of a ceiling ends on the axis, in its middle.
      std::erase_if(station.places, [&](const Place& place) {
        const bool is_in_half = station.is_on_axis || place.position_m.y > 0;
        return !is_in_half || site.broken_rule(mirrored_sideways(place.position_m), length_m, run.exemptions);
      });
    });
    std::erase_if(run.stations, [](const Station& station) { return station.places.empty(); });
  }
  std::erase_if(left, [](const StationRun& run) { return run.stations.empty(); });
  if (count_of_places(left) < least_kept_part * count_of_places(runs)) return std::nullopt;
  return MountingTrack(left);
}

double MountingTrack::within_m(double along_m) const {
  return is_closed_ ? along_m - length_m() * std::floor(along_m / length_m())
                    : std::clamp(along_m, 0.0, length_m());
}

const Station& MountingTrack::at(double along_m) const {
  const auto end = std::upper_bound(ends_m_.begin(), ends_m_.end() - 1, within_m(along_m));
  return stations_[end - ends_m_.begin()];
}

}  // namespace dsfs::detail
