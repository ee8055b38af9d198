#pragma once

#include "binaural/feeds/listening_setup.hpp"
#include "binaural/map/areas.hpp"

// Which share of the audience is sweet and which is enveloped, and which of two results is the better one.
namespace dsfs::detail {

/// Sets the summary's sweet and enveloped areas, their shares and their ranges. `share_within` gives the part
/// of the audience that keeps some bounds.
void count_shares(const ListeningSetup& setup,
                  const std::function<double(const std::vector<Bounds>&)>& share_within, MapSummary& summary);
/// The same from seats that stand for equal parts of the audience.
void count_shares(const ListeningSetup& setup, std::span<const MapPoint> seats, MapSummary& summary);
/// Sets the summary's means, over those of the points that are inside.
void take_means(std::span<const MapPoint> points, MapSummary& summary);

/// On all threads. Each point is inside.
std::vector<MapPoint> evaluate_seats(const SeatEvaluator& evaluate, std::span<const Vec3> seats_m,
                                     const Progress& progress = {});
/// The seats on which a map of this grid counts its shares where feeds interfere.
std::size_t seats_for_interference(int grid_points);
/// The areas, shares and means of `count` seats that are spread over the audience of resolved settings.
MapSummary sample_audience(const ListeningSetup& setup, const MapSettings& settings, std::size_t count);

/// Returns the enveloped share of the block that has the least, or the whole share if there are no blocks.
double lowest_block_fraction(const Map& map);

/// Less of the audience than this counts as none when results are ranked.
inline constexpr double least_ranked_share = 0.005;
/// Orders results by their enveloped share, and below all those by the mean direct envelopment. Steps of 0.01
/// are 1 % of the audience, or 1 point of the grade.
double merit_of(const MapSummary& summary);

}  // namespace dsfs::detail
