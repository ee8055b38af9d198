#include "binaural/feeds/coherent_evaluator.hpp"

#include <tbb/concurrent_unordered_map.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <memory>
#include <span>

#include "binaural/fast/direction_table.hpp"
#include "binaural/feeds/pair_kernel.hpp"
#include "binaural/feeds/zones.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

/// The window of a file's correlation moves in these steps of its grid's period, which its flat part absorbs.
constexpr int steps_per_period = 12;

class CoherentSeats {
 public:
  CoherentSeats(const Scene& scene, const Coherence& coherence, const Listener::Model& listener)
      : scene_(scene),
        coherence_(coherence),
        listener_(listener),
        table_(listener.cached<DirectionTable>()),
        zones_(listener.cached<ZoneTable>()) {}

  MapPoint operator()(Vec3 seat_m) {
    const std::vector<Arrival> arrivals = scene_.arrivals(seat_m);
    const auto direct = std::span(arrivals).first(scene_.layout().loudspeakers.size());
    const Spread whole_spread = spread_of(arrivals, direct.size());
    const Spread direct_spread = spread_of(direct, direct.size());
    const auto direct_share = static_cast<float>(direct_spread.power / whole_spread.power);
    const Poses& poses = listener_.poses;
    const double faced_deg = poses.faced_deg(seat_m);
    const std::vector<float> paths = paths_of(direct, 1 / direct_spread.power);
    const std::vector<ZoneSums> sums = pairs_of(direct);
    Batch room;
    const std::vector<Arrival> indirect = coherence_.indirect(scene_, arrivals);
    for (const double start_deg : poses.run_starts_deg())
      table_.add_run(indirect, 0, {1 / whole_spread.power, faced_deg + start_deg}, room);

    std::vector<Vec2> angles_deg;
    for (const Arrival& arrival : direct)
      angles_deg.push_back({azimuth_deg(arrival.direction), elevation_deg(arrival.direction)});
    std::vector<const float*> heads(direct.size());
    const int bins = zones_.bins();
    std::vector<float> spectra(4 * bins);
    std::vector<float> row(table_.format().row_floats());
    std::vector<float> direct_row(row.size());
    std::vector<PoseCues> cues;
    std::vector<PoseCues> direct_cues;
    for (int pose = 0; pose < poses.count(); ++pose) {
      for (std::size_t l = 0; l < heads.size(); ++l)
        heads[l] = zones_.responses(angles_deg[l].x - faced_deg - poses.offset_deg(pose), angles_deg[l].y);
      for (const ZoneSums& zone : sums) sum_pairs(zone, paths.data(), heads, spectra.data());
      std::fill(direct_row.begin(), direct_row.end(), 0.0F);
      project_bands(zones_.projections(),
                    {spectra.data(), &spectra[bins], &spectra[2 * bins], &spectra[3 * bins]},
                    direct_row.data());
      direct_cues.push_back(cues_of_sums(table_.format(), direct_row.data()));
      if (indirect.empty()) continue;
      sum_taps(table_.rows(), room, room.run(pose / poses.run_length()), pose % poses.run_length(),
               row.data());
      for (std::size_t i = 0; i < row.size(); ++i) row[i] += direct_share * direct_row[i];
      cues.push_back(cues_of_sums(table_.format(), row.data()));
    }
    MapPoint point = point_of(scene_.model().field_of(arrivals));
    const Heard alone{direct_cues, direct_spread};
    if (indirect.empty()) {
      judge_poses(listener_, alone, nullptr, point);
    } else {
      judge_poses(listener_, {cues, whole_spread}, &alone, point);
    }
    return point;
  }

 private:
  /// A Coherence::Pair on one zone's grid.
  struct Coupling {
    float weight;
    std::vector<float> bins;
  };

  [[nodiscard]] std::vector<float> paths_of(std::span<const Arrival> direct, double scale) const {
    const int bins = zones_.bins();
    std::vector<float> paths(2 * bins * direct.size());
    std::vector<float> amplitudes(bins);
    for (std::size_t l = 0; l < direct.size(); ++l) {
      const Arrival& arrival = direct[l];
      const double power = scale * arrival.power;
      std::fill(amplitudes.begin(), amplitudes.end(),
                power < 1e-12 ? 0 : static_cast<float>(std::sqrt(power)));
      for (int i = 0; i < bins && arrival.spectrum; ++i)
        amplitudes[i] *= std::sqrt(zones_.places()[i].in(*arrival.spectrum));
      for (const Zone& zone : zones_.zones()) {
        float* const real = &paths[2 * bins * l + zone.start];
        const double turns_per_bin = arrival.delay_s * bin_hz;
        delayed_amplitudes(std::span(amplitudes).subspan(zone.start, zone.count),
                           turns_per_bin * zone.first_bin, turns_per_bin * zone.stride, real, real + bins);
      }
    }
    return paths;
  }

  const Coupling& coupling(std::size_t l, std::size_t m, const Zone& zone, long step) {
    // The map's hash is the key itself, so all parts must reach its low bits. An odd factor keeps keys
    // distinct.
    const std::uint64_t key = std::rotl(
        0x9E3779B97F4A7C15 * (((static_cast<std::uint64_t>(step) * 8 + zone.stride) << 28) + (l << 14) + m),
        32);
    if (const auto known = couplings_.find(key); known != couplings_.end()) return known->second;
    const Coherence::Pair pair = coherence_.pair(
        l, m, static_cast<double>(step) * grid_period_s / zone.stride / steps_per_period, zone.stride);
    Coupling made{pair.weight * (l == m ? 0.5F : 1),
                  std::vector<float>(pair.bins.empty() ? 0 : 2 * zone.count)};
    if (!pair.bins.empty()) ZoneTable::pick(zone, pair.bins, made.bins.data(), zone.count);
    return couplings_.emplace(key, std::move(made)).first->second;
  }

  std::vector<ZoneSums> pairs_of(std::span<const Arrival> direct) {
    std::vector<ZoneSums> all;
    for (const Zone& zone : zones_.zones()) {
      ZoneSums& sums = all.emplace_back(ZoneSums{zone.start, zone.count, zones_.bins()});
      for (std::size_t l = 0; l < direct.size(); ++l) {
        for (std::size_t m = l; m < direct.size(); ++m) {
          const double narrowed_s = (direct[m].delay_s - direct[l].delay_s) * zone.stride;
          const float window = coherence_.has_lags() ? 1 : lag_window(narrowed_s);
          if (window == 0 || direct[l].power == 0 || direct[m].power == 0) continue;
          const Coupling& found = coupling(
              l, m, zone,
              coherence_.has_lags() ? std::lround(narrowed_s / grid_period_s * steps_per_period) : 0);
          if (found.weight != 0)
            sums.partners.push_back({static_cast<int>(m), window * found.weight,
                                     found.bins.empty() ? nullptr : found.bins.data()});
        }
        sums.partner_ends.push_back(static_cast<int>(sums.partners.size()));
      }
    }
    return all;
  }

  const Scene& scene_;
  const Coherence& coherence_;
  const Listener::Model& listener_;
  DirectionTable& table_;
  ZoneTable& zones_;
  tbb::concurrent_unordered_map<std::uint64_t, Coupling> couplings_;
};

}  // namespace

SeatEvaluator coherent_evaluator(const Scene& scene, const Coherence& coherence,
                                 const Listener::Model& listener) {
  return [seats = std::make_shared<CoherentSeats>(scene, coherence, listener)](std::span<const Vec3> seats_m,
                                                                               std::span<MapPoint> points) {
    std::transform(seats_m.begin(), seats_m.end(), points.begin(), std::ref(*seats));
  };
}

}  // namespace dsfs::detail
