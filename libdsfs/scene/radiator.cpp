#include "libdsfs/scene/radiator.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <mutex>
#include <numbers>
#include <tuple>
#include <utility>

#include "libdsfs/math/vector.hpp"
#include "libdsfs/recent.hpp"

namespace dsfs::detail {
namespace {

using Bands = Eigen::Array<float, default_band_count, 1>;

}  // namespace

std::shared_ptr<const Radiator> Radiator::of(const Directivity& directivity, const ColumnShape& shape,
                                             double exponent) {
  using Key = std::tuple<ColumnShape, Directivity, double, std::shared_ptr<const Balloon>>;
  using Radiators = Recent<Key, std::shared_ptr<const Radiator>>;
  // A straight column's table is large. A curved one has none, but each in a venue may have its own splay.
  static auto& curved = *new Radiators(256);
  static auto& others = *new Radiators(8);
  return (shape.is_curved() ? curved : others)
      .get({shape, directivity, exponent, balloon_of(directivity)},
           [&] { return std::make_shared<const Radiator>(directivity, shape, exponent); });
}

std::shared_ptr<const Radiator> Radiator::of(const Directivity& directivity, double length_m) {
  return of(directivity, ColumnShape{.length_m = length_m});
}

Radiator::Radiator(const Directivity& directivity, ColumnShape shape, double exponent)
    : element_(directivity, exponent), shape_(std::move(shape)) {
  if (shape_.is_curved()) {
    curved_ = std::make_unique<CurvedColumn>(shape_, element_);
    curved_table_ = std::make_unique<CurvedTable>(*curved_);
  } else if (shape_.length_m > 0) {
    column_ = std::make_unique<ColumnPattern>(shape_.length_m);
  }
}

Radiator::Radiator(const Directivity& directivity, double length_m)
    : Radiator(directivity, ColumnShape{.length_m = length_m}) {}

double Radiator::directivity_factor(int band) const {
  return factors_.at(0, [&] { return find_factors(); })[band];
}

Radiator::BandFactors Radiator::find_factors() const {
  if (curved_) {
    BandFactors factors = curved_->mean_far_power();
    for (double& factor : factors) factor = 1 / factor;
    return factors;
  }
  if (column_ || balloon() != nullptr) return integrated_factors();
  BandFactors factors{};
  for (int b = 0; b < default_band_count; ++b) factors[b] = element_.formula_factor(b);
  return factors;
}

// The column's factor changes fast with elevation, and not at all with azimuth; the element's changes slowly.
Radiator::BandFactors Radiator::integrated_factors() const {
  constexpr int zones = 100;
  constexpr int azimuths = 90;
  const int images =
      balloon() != nullptr ? 4 : 1;  // Only a formula is alike on both sides, and above and below.
  const int steps = 3 + static_cast<int>(2 * length_m());
  std::array<double, default_band_count> means{};
  for (int zone = 0; zone < zones; ++zone) {
    Bands element = Bands::Zero();
    Bands line = Bands::Zero();
    for (int i = 0; i < azimuths * images; ++i) {
      const Vec3 u =
          unit_vector(180 * (i % azimuths + 0.5) / azimuths, degrees(std::asin((zone + 0.5) / zones)));
      element +=
          Bands::Map(element_.power({u.x, i / azimuths % 2 == 0 ? u.y : -u.y, i < 2 * azimuths ? u.z : -u.z})
                         .data()) /
          images;
    }
    for (int i = 0; i < steps; ++i)
      line += column_ ? Bands(Bands::Map(column_->far_power((zone + (i + 0.5) / steps) / zones).data()))
                      : Bands(Bands::Ones());
    for (int b = 0; b < default_band_count; ++b)
      means[b] += 1.0 * element[b] * line[b] / (zones * azimuths * steps);
  }
  BandFactors factors{};
  for (int b = 0; b < default_band_count; ++b) factors[b] = 1 / means[b];
  return factors;
}

Spectrum Radiator::far_power(Vec3 own_direction) const {
  if (curved_) return curved_->far_power(own_direction);
  const Spectrum element = element_.power(own_direction);
  return column_ ? times(element, column_->far_power(std::abs(own_direction.z))) : element;
}

OctaveValues Radiator::indices_db() const {
  OctaveValues indices{};
  for (std::size_t k = 0; k < indices.size(); ++k) {
    const int b = BandPlace(octave_centres_hz.at(k)).below;
    indices[k] = std::lerp(power_to_db(directivity_factor(b)), power_to_db(directivity_factor(b + 1)),
                           std::log(octave_centres_hz.at(k) / default_band_hz(b)) /
                               std::log(default_band_hz(b + 1) / default_band_hz(b)));
  }
  const bool are_given =
      directivity().kind == Directivity::Kind::indices && length_m() == 0 && exponent() == 1;
  return are_given ? directivity().index_db : indices;
}

// A Fibonacci lattice around the up axis gives each pair its own elevation, which resolves a column's thin
// beam.
const std::vector<Radiator::Beamlet>& Radiator::beamlets() const {
  std::call_once(beamlets_made_, [&] {
    constexpr int pairs = 2048;
    beamlets_.reserve(std::size_t{2} * pairs);
    CoarseSpectrum sums{};
    for (int i = 0; i < pairs; ++i) {
      const double sine = (2 * i + 1.0) / pairs - 1;
      const double azimuth_deg = 180 * std::fmod((i + 0.5) * std::numbers::phi, 1);
      for (const int side : {1, -1}) {
        const Vec3 direction = unit_vector(side * azimuth_deg, degrees(std::asin(sine)));
        const bool mirrors_last = side < 0 && curved_ && element_.is_alike_on_both_sides();
        beamlets_.push_back(
            {direction, mirrors_last ? beamlets_.back().power : in_coarse_bands(far_power(direction))});
        add_scaled(sums, 1, beamlets_.back().power);
      }
    }
    Spectrum whole;
    for (int b = 0; b < default_band_count; ++b)
      whole[b] = static_cast<float>(4 * pi / directivity_factor(b));
    CoarseSpectrum scale = in_coarse_bands(whole);
    for (std::size_t k = 0; k < scale.size(); ++k) scale[k] /= sums[k];
    for (Beamlet& beamlet : beamlets_) beamlet.power = times(beamlet.power, scale);
  });
  return beamlets_;
}

void Radiator::shape(Vec3 own_m, Arrival& arrival) const {
  if (curved_) {
    colour(arrival, curved_->relative_power(own_m));
    return;
  }
  const Vec3 direction = direction_of(own_m);
  if (element_.is_first_order()) {
    arrival.power *= element_.first_order_power(direction.x);
  } else {
    colour(arrival, element_.power(direction));
  }
  if (column_) colour(arrival, column_->relative_power(norm(horizontal(own_m)), own_m.z));
}

void Radiator::shape_mirrored(Vec3 own_m, Arrival& arrival) const {
  if (curved_table_) {
    colour(arrival, curved_table_->relative_power(own_m));
  } else {
    shape(own_m, arrival);
  }
}

}  // namespace dsfs::detail
