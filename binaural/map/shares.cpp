#include "binaural/map/shares.hpp"

#include <tbb/parallel_for.h>

#include <mutex>

#include "binaural/map/blocks.hpp"
#include "binaural/map/cut.hpp"

namespace dsfs::detail {

void count_shares(const Audition& audition,
                  const std::function<double(const std::vector<Bounds>&)>& share_within,
                  MapSummary& summary) {
  const ListenerSettings& jnd = audition.ears().settings;
  // Sweet and then enveloped, each with its thresholds against the seat, as they are, and for it.
  std::array<double, 6> shares{};
  tbb::parallel_for(0, audition.is_one_signal() ? 3 : 6, [&](int i) {
    const int leniency = i % 3 - 1;
    std::vector<Bounds> bounds{{&MapPoint::ild_db, -1, jnd.ild_jnd_db + leniency * ild_error_db},
                               {&MapPoint::ic, -1, jnd.ic_jnd + leniency * ic_error}};
    if (i >= 3)
      bounds.push_back(
          {&MapPoint::direct_envelopment, least_direct_envelopment - leniency * grade_error, 101});
    shares[i] = share_within(bounds);
  });
  // Rounding must not put a share outside its range.
  const auto range_around = [&](int i) {
    return ShareRange{std::min(shares[i - 1], shares[i]), std::max(shares[i + 1], shares[i])};
  };
  shares[4] = std::min(shares[4], shares[1]);
  summary.sweet_fraction = shares[1];
  summary.sweet_range = range_around(1);
  summary.sweet_area_m2 = shares[1] * summary.audience_area_m2;
  summary.enveloped_fraction = shares[4];
  summary.enveloped_range = range_around(4);
  summary.enveloped_area_m2 = shares[4] * summary.audience_area_m2;
}

void count_shares(const Audition& audition, std::span<const MapPoint> seats, MapSummary& summary) {
  const auto share_within = [&](const std::vector<Bounds>& bounds) {
    const auto passing = std::count_if(seats.begin(), seats.end(), [&](const MapPoint& seat) {
      return std::all_of(bounds.begin(), bounds.end(), [&](const Bounds& one) { return one.hold(seat); });
    });
    return static_cast<double>(passing) / std::max(1.0, static_cast<double>(seats.size()));
  };
  count_shares(audition, share_within, summary);
}

void take_means(std::span<const MapPoint> points, MapSummary& summary) {
  const auto averaged = averaged_values();
  std::vector<double> sums(averaged.size());
  double seats = 0;
  for (const MapPoint& point : points) {
    if (!point.inside) continue;
    for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += point.*averaged[i].first;
    ++seats;
  }
  for (std::size_t i = 0; i < sums.size(); ++i) summary.*averaged[i].second = sums[i] / std::max(seats, 1.0);
}

std::vector<MapPoint> evaluate_seats(const SeatEvaluator& evaluate, std::span<const Vec3> seats_m,
                                     const Progress& progress) {
  constexpr std::size_t part_size = batch_seats / 2;
  std::vector<MapPoint> points(seats_m.size());
  std::mutex reporting;
  std::size_t done = 0;
  tbb::parallel_for(std::size_t{0}, seats_m.size(), part_size, [&](std::size_t first) {
    const std::size_t count = std::min(part_size, seats_m.size() - first);
    evaluate(seats_m.subspan(first, count), std::span(points).subspan(first, count));
    if (!progress) return;
    const std::scoped_lock lock(reporting);
    progress(static_cast<double>(done += count) / static_cast<double>(seats_m.size()));
  });
  for (MapPoint& point : points) point.inside = true;
  return points;
}

// By chance alone, 2000 seats leave at most 1.1 % of the audience, rms. Coarse grids are previews, and get
// fewer.
std::size_t seats_for_interference(int grid_points) {
  const auto points = static_cast<std::size_t>(grid_points) * grid_points;
  return std::max(std::clamp<std::size_t>(2 * points, 200, 2000), points / 6);
}

MapSummary sample_audience(const Audition& audition, const MapSettings& settings, std::size_t count) {
  MapSummary summary{.sources = audition.scene().layout().loudspeakers.size(),
                     .audience_area_m2 = mapped_area_m2(settings)};
  const std::vector<MapPoint> seats =
      evaluate_seats(audition.evaluator(), spread_seats(settings, count), settings.progress);
  count_shares(audition, seats, summary);
  take_means(seats, summary);
  return summary;
}

double merit_of(const MapSummary& summary) {
  return summary.enveloped_fraction >= least_ranked_share ? 1 + summary.enveloped_fraction
                                                          : summary.mean_direct_envelopment / 100;
}

}  // namespace dsfs::detail
