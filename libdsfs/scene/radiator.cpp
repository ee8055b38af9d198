#include "libdsfs/scene/radiator.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <bit>
#include <cmath>
#include <mutex>
#include <numbers>

#include "libdsfs/math/minimise.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/recent.hpp"
#include "libdsfs/system/compiler.hpp"

namespace dsfs::detail {
namespace {

using Bands = Eigen::Array<float, default_band_count, 1>;

/// exp(kappa fall) within 1e-5, where kappa is `share` of `first` and the rest of `second`. With e^x = 2^n
/// e^r, six terms of the series serve the small r.
DSFS_WIDE Spectrum beam_powers(const Spectrum& first, const Spectrum& second, float share, float fall) {
  constexpr float ln2 = std::numbers::ln2_v<float>;
  constexpr int fewest_doublings = -36;  // Keeps later products away from subnormal numbers.
  Spectrum powers;
  for (int b = 0; b < default_band_count; ++b) {
    const float doublings = (share * first[b] + (1 - share) * second[b]) * (fall / ln2);
    const int whole = static_cast<int>(doublings - 0.5F);
    const float r = (doublings - static_cast<float>(whole)) * ln2;
    powers[b] = std::bit_cast<float>((std::max(whole, fewest_doublings) + 127) << 23) *
                (1 + r * (1 + r * (1.0F / 2 + r * (1.0F / 6 + r * (1.0F / 24 + r * (1.0F / 120))))));
  }
  return powers;
}

/// The mean of a beam over the sphere.
double beam_mean(double kappa) { return kappa < 1e-9 ? 1 : -std::expm1(-2 * kappa) / (2 * kappa); }

/// The power is a quarter, or -6 dB, at half of the coverage angle.
double coverage_kappa(double angle_deg) { return std::log(4) / (1 - std::cos(radians(angle_deg / 2))); }

std::shared_ptr<const Balloon> balloon_of(const Directivity& directivity) {
  return directivity.kind == Directivity::Kind::balloon ? Balloon::load(directivity.file.text()) : nullptr;
}

}  // namespace

double beam_kappa(double index_db) {
  const double factor = std::pow(10.0, index_db / 10);
  return find_crossing([&](double kappa) { return 1 - factor * beam_mean(kappa) - 1e-12; }, 0, factor);
}

std::shared_ptr<const Radiator> Radiator::of(const Directivity& directivity, double length_m) {
  using Key = std::tuple<Directivity, double, std::shared_ptr<const Balloon>>;
  static auto& radiators = *new Recent<Key, std::shared_ptr<const Radiator>>(8);
  return radiators.get({directivity, length_m, balloon_of(directivity)},
                       [&] { return std::make_shared<const Radiator>(directivity, length_m); });
}

Radiator::Radiator(const Directivity& directivity, double length_m)
    : directivity_(directivity),
      length_m_(length_m),
      balloon_(balloon_of(directivity)),
      column_(length_m > 0 ? std::make_unique<ColumnPattern>(length_m) : nullptr) {
  if (balloon_) {
    integrate_factors();
    return;
  }
  const double a = directivity.omni_share;
  factors_.fill(1 / (square(a) + square(1 - a) / 3));
  for (int b = 0; b < default_band_count && directivity.kind != Directivity::Kind::first_order; ++b) {
    const bool by_angles = directivity.kind == Directivity::Kind::coverage;
    const double kappa =
        beam_kappa(value_at((by_angles ? typical_directivity : directivity).index_db, default_band_hz(b)));
    // A data sheet's angles hold from about 2 kHz up. Below, we assume that they widen as a typical beam
    // does.
    const double widening = std::min(1.0, kappa / beam_kappa(typical_directivity.index_db[4]));
    kappa_sideways_[b] =
        static_cast<float>(by_angles ? widening * coverage_kappa(directivity.horizontal_deg) : kappa);
    kappa_upwards_[b] =
        static_cast<float>(by_angles ? widening * coverage_kappa(directivity.vertical_deg) : kappa);
    constexpr int steps = 90;  // Of the angle around the axis, over a quarter turn.
    double mean = 0;
    for (int i = 0; i < steps; ++i)
      mean += beam_mean(std::lerp(kappa_upwards_[b], kappa_sideways_[b],
                                  square(std::cos(pi / 2 * (i + 0.5) / steps)))) /
              steps;
    factors_[b] = 1 / mean;
  }
  if (column_) integrate_factors();
}

// The column's factor changes fast with elevation, and not at all with azimuth; the element's changes slowly.
void Radiator::integrate_factors() {
  constexpr int zones = 100;
  constexpr int azimuths = 90;
  const int images = balloon_ ? 4 : 1;  // Only a formula is alike on both sides, and above and below.
  const int steps = 3 + static_cast<int>(2 * length_m_);
  std::array<double, default_band_count> means{};
  for (int zone = 0; zone < zones; ++zone) {
    Bands element = Bands::Zero();
    Bands line = Bands::Zero();
    for (int i = 0; i < azimuths * images; ++i) {
      const Vec3 u =
          unit_vector(180 * (i % azimuths + 0.5) / azimuths, degrees(std::asin((zone + 0.5) / zones)));
      element +=
          Bands::Map(element_power({u.x, i / azimuths % 2 == 0 ? u.y : -u.y, i < 2 * azimuths ? u.z : -u.z})
                         .data()) /
          images;
    }
    for (int i = 0; i < steps; ++i)
      line += column_ ? Bands(Bands::Map(column_->far_power((zone + (i + 0.5) / steps) / zones).data()))
                      : Bands(Bands::Ones());
    for (int b = 0; b < default_band_count; ++b)
      means[b] += 1.0 * element[b] * line[b] / (zones * azimuths * steps);
  }
  for (int b = 0; b < default_band_count; ++b) factors_[b] = 1 / means[b];
}

Spectrum Radiator::element_power(Vec3 own_direction) const {
  if (balloon_) return balloon_->power(own_direction);
  Spectrum power;
  if (directivity_.kind == Directivity::Kind::first_order) {
    power.fill(static_cast<float>(square(std::lerp(own_direction.x, 1.0, directivity_.omni_share))));
    return power;
  }
  const double aside = square(own_direction.y) + square(own_direction.z);
  const auto sideways = static_cast<float>(aside > 0 ? square(own_direction.y) / aside : 1);
  return beam_powers(kappa_sideways_, kappa_upwards_, sideways, static_cast<float>(own_direction.x - 1));
}

Spectrum Radiator::far_power(Vec3 own_direction) const {
  const Spectrum element = element_power(own_direction);
  return column_ ? times(element, column_->far_power(std::abs(own_direction.z))) : element;
}

OctaveValues Radiator::indices_db() const {
  OctaveValues indices{};
  for (std::size_t k = 0; k < indices.size(); ++k) {
    const int b = BandPlace(octave_centres_hz.at(k)).below;
    indices[k] = std::lerp(power_to_db(factors_.at(b)), power_to_db(factors_.at(b + 1)),
                           std::log(octave_centres_hz.at(k) / default_band_hz(b)) /
                               std::log(default_band_hz(b + 1) / default_band_hz(b)));
  }
  return directivity_.kind == Directivity::Kind::indices && !column_ ? directivity_.index_db : indices;
}

// A Fibonacci lattice around the up axis gives each pair its own elevation, which resolves a column's thin
// beam.
const std::vector<Radiator::Beamlet>& Radiator::beamlets() const {
  std::call_once(beamlets_made_, [&] {
    constexpr int pairs = 2048;
    CoarseSpectrum sums{};
    for (int i = 0; i < pairs; ++i) {
      const double sine = (2 * i + 1.0) / pairs - 1;
      const double azimuth_deg = 180 * std::fmod((i + 0.5) * std::numbers::phi, 1);
      for (const int side : {1, -1}) {
        const Vec3 direction = unit_vector(side * azimuth_deg, degrees(std::asin(sine)));
        beamlets_.push_back({direction, in_coarse_bands(far_power(direction))});
        add_scaled(sums, 1, beamlets_.back().power);
      }
    }
    Spectrum whole;
    for (int b = 0; b < default_band_count; ++b) whole[b] = static_cast<float>(4 * pi / factors_[b]);
    CoarseSpectrum scale = in_coarse_bands(whole);
    for (std::size_t k = 0; k < scale.size(); ++k) scale[k] /= sums[k];
    for (Beamlet& beamlet : beamlets_) beamlet.power = times(beamlet.power, scale);
  });
  return beamlets_;
}

void Radiator::shape(Vec3 own_m, Arrival& arrival) const {
  const Vec3 direction = direction_of(own_m);
  if (directivity_.kind == Directivity::Kind::first_order) {
    arrival.power *= square(std::lerp(direction.x, 1.0, directivity_.omni_share));
  } else {
    colour(arrival, element_power(direction));
  }
  if (column_) colour(arrival, column_->relative_power(norm(horizontal(own_m)), own_m.z));
}

}  // namespace dsfs::detail
