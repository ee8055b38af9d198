#include "binaural/map/shares.hpp"

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>

#include <mutex>

#include "binaural/map/blocks.hpp"
#include "binaural/map/cut.hpp"

namespace dsfs::detail {

void count_shares(const ListeningSetup& setup,
                  const std::function<double(const std::vector<Bounds>&)>& share_within,
                  MapSummary& summary) {
  constexpr std::array leniencies{Leniency::against_seat, Leniency::none, Leniency::for_seat};
  using Shares = std::array<double, leniencies.size()>;
  const auto shares_within = [&](std::vector<Bounds> (Verdict::*bounds_of)() const) {
    Shares shares{};
    tbb::parallel_for(std::size_t{0}, shares.size(), [&](std::size_t i) {
      const Verdict verdict(setup.ears().settings, leniencies.at(i));
      shares.at(i) = share_within((verdict.*bounds_of)());
    });
    return shares;
  };
  Shares sweet{};
  Shares enveloped{};
  tbb::parallel_invoke([&] { sweet = shares_within(&Verdict::sweet_bounds); },
                       [&] {
                         if (!setup.is_one_signal()) enveloped = shares_within(&Verdict::enveloped_bounds);
                       });

  // Rounding must neither put a share outside its range, nor make more seats enveloped than sweet.
  const auto range_around = [](double share, const Shares& shares) {
    return ShareRange{std::min(shares.front(), share), std::max(shares.back(), share)};
  };
  constexpr std::size_t as_they_are = 1;
  summary.sweet_fraction = sweet[as_they_are];
  summary.sweet_range = range_around(summary.sweet_fraction, sweet);
  summary.sweet_area_m2 = summary.sweet_fraction * summary.audience_area_m2;
  summary.enveloped_fraction = std::min(enveloped[as_they_are], summary.sweet_fraction);
  summary.enveloped_range = range_around(summary.enveloped_fraction, enveloped);
  summary.enveloped_area_m2 = summary.enveloped_fraction * summary.audience_area_m2;
}

void count_shares(const ListeningSetup& setup, std::span<const MapPoint> seats, MapSummary& summary) {
  const auto share_within = [&](const std::vector<Bounds>& bounds) {
    const auto passing = std::count_if(seats.begin(), seats.end(), [&](const MapPoint& seat) {
      return std::all_of(bounds.begin(), bounds.end(), [&](const Bounds& one) { return one.contains(seat); });
    });
    return static_cast<double>(passing) / std::max(1.0, static_cast<double>(seats.size()));
  };
  count_shares(setup, share_within, summary);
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

MapSummary sample_audience(const ListeningSetup& setup, const MapSettings& settings, std::size_t count) {
  MapSummary summary{.sources = setup.scene().layout().loudspeakers.size(),
                     .audience_area_m2 = mapped_area_m2(settings)};
  const std::vector<MapPoint> seats =
      evaluate_seats(setup.evaluator(), spread_seats(settings, count), settings.progress);
  count_shares(setup, seats, summary);
  take_means(seats, summary);
  return summary;
}

double lowest_block_fraction(const Map& map) {
  double lowest = map.summary.enveloped_fraction;
  for (const Map& block : map.blocks) lowest = std::min(lowest, block.summary.enveloped_fraction);
  return lowest;
}

double merit_of(const MapSummary& summary) {
  return summary.enveloped_fraction >= least_ranked_share ? 1 + summary.enveloped_fraction
                                                          : summary.mean_direct_envelopment / 100;
}

}  // namespace dsfs::detail
