#include "binaural/feeds/zones.hpp"

#include <algorithm>
#include <cmath>

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr double step_deg = 1;
constexpr int horizon_ring = 90;

/// The coarsest grid whose window stays flat until the band's correlation has fallen to about a tenth. That
/// takes 0.9 / b, after the 1.7 ms of the lags and the head.
int stride_for(const Band& band) {
  const double reach_s = 0.9 / band.width_hz + 0.0017;
  return std::clamp<int>(std::bit_floor(static_cast<unsigned>(3 * grid_period_s / 8 / reach_s)), 1, 4);
}

int rounded_up(int count) { return (count + widest_lanes - 1) / widest_lanes * widest_lanes; }

/// Keeps the bins that lie on the zone's grid.
Projection thinned(const Projection& whole, const Zone& zone) {
  const int first = (whole.first_bin - zone.first_bin + zone.stride - 1) / zone.stride;
  const auto stride = static_cast<float>(zone.stride);
  Projection thin = whole;
  thin.first_bin = zone.start + first;
  thin.weights.clear();
  thin.waves.clear();
  for (int k = zone.first_bin + first * zone.stride - whole.first_bin; k < std::ssize(whole.weights);
       k += zone.stride) {
    thin.weights.push_back(stride * whole.weights[k]);
    for (int i = 0; i < whole.columns(); ++i)
      thin.waves.push_back(stride * whole.waves[k * whole.columns() + i]);
  }
  return thin;
}

}  // namespace

ZoneTable::ZoneTable(const Listener::Model& listener) : listener_(listener) {
  const RowFormat format(listener.bands, listener.reference_ild_db);
  const std::vector<Band>& bands = listener.bands;
  for (std::size_t first = 0, end = 0; first < bands.size(); first = end) {
    const int stride = stride_for(bands[first]);
    while (end < bands.size() && stride_for(bands[end]) == stride) ++end;
    const int span =
        bands[end - 1].first_bin + static_cast<int>(bands[end - 1].weights.size()) - bands[first].first_bin;
    const Zone& zone =
        zones_.emplace_back(Zone{stride, bands[first].first_bin, rounded_up(span / stride + 1), bins()});
    for (int i = 0; i < zone.count; ++i) places_.emplace_back((zone.first_bin + i * stride) * bin_hz);
    for (std::size_t b = first; b < end; ++b) projections_.push_back(thinned(format.projections()[b], zone));
  }
  ring_starts_ = {0};
  for (int ring = 0; ring <= 2 * horizon_ring; ++ring) {
    const double rows =
        360 / step_deg * (ring == horizon_ring ? 2 : std::cos(radians((ring - horizon_ring) * step_deg)));
    ring_starts_.push_back(ring_starts_.back() + std::max(1, static_cast<int>(std::lround(rows))));
  }
  rows_ = std::vector<Row>(ring_starts_.back());
}

void ZoneTable::pick(const Zone& zone, std::span<const Complex> bins, float* out, std::size_t apart) {
  for (int i = 0, bin = zone.first_bin; i < zone.count && bin < bin_count; ++i, bin += zone.stride) {
    out[i] = bins[bin].real();
    out[apart + i] = bins[bin].imag();
  }
}

const float* ZoneTable::responses(double azimuth_deg, double elevation_deg) {
  const int ring = horizon_ring + static_cast<int>(std::lround(elevation_deg / step_deg));
  const int count = ring_starts_[ring + 1] - ring_starts_[ring];
  const int index = static_cast<int>(std::lround((azimuth_deg / 360 + 4) * count)) % count;
  Row& row = rows_[ring_starts_[ring] + index];
  std::call_once(row.made, [&] {
    EarResponses whole;
    listener_.head.model().responses(
        listener_.as_seen(unit_vector(360.0 * index / count, (ring - horizon_ring) * step_deg), 0), whole);
    row.values.resize(4 * bins());
    for (const Zone& zone : zones_) {
      for (const int ear : {0, 1}) pick(zone, whole[ear], &row.values[2 * ear * bins() + zone.start], bins());
    }
  });
  return row.values.data();
}

}  // namespace dsfs::detail
