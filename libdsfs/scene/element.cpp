#include "libdsfs/scene/element.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "libdsfs/math/minimise.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/system/compiler.hpp"

namespace dsfs::detail {
namespace {

/// exp(kappa fall) within 1e-5. With e^x = 2^n e^r, six terms of the series serve the small r.
inline float beam_power(float kappa, float fall) {
  constexpr float ln2 = std::numbers::ln2_v<float>;
  constexpr int fewest_doublings = -36;  // Keeps later products away from subnormal numbers.
  const float doublings = kappa * (fall / ln2);
  const int whole = static_cast<int>(doublings - 0.5F);
  const float r = (doublings - static_cast<float>(whole)) * ln2;
  return std::bit_cast<float>((std::max(whole, fewest_doublings) + 127) << 23) *
         (1 + r * (1 + r * (1.0F / 2 + r * (1.0F / 6 + r * (1.0F / 24 + r * (1.0F / 120))))));
}

/// Kappa is `share` of `first` and the rest of `second`.
DSFS_WIDE Spectrum beam_powers(const Spectrum& first, const Spectrum& second, float share, float fall) {
  Spectrum powers;
  for (int b = 0; b < default_band_count; ++b)
    powers[b] = beam_power(share * first[b] + (1 - share) * second[b], fall);
  return powers;
}

DSFS_WIDEST void find_beam_amplitudes(Spectrum sideways, Spectrum upwards, const DirectionBatch& directions,
                                      std::span<Spectrum> amplitudes) {
  constexpr float least_aside = 1e-30F;
  for (std::size_t i = 0; i < amplitudes.size(); ++i) {
    const float left = directions.left[i];
    const float up = directions.up[i];
    const float share = left * left / (left * left + up * up + least_aside);
    const float half_fall = (directions.ahead[i] - 1) / 2;
    for (int b = 0; b < default_band_count; ++b)
      amplitudes[i][b] = beam_power(upwards[b] + share * (sideways[b] - upwards[b]), half_fall);
  }
}

/// The mean of a beam over the sphere.
double beam_mean(double kappa) { return kappa < 1e-9 ? 1 : -std::expm1(-2 * kappa) / (2 * kappa); }

/// The power is a quarter, or -6 dB, at half of the coverage angle.
double coverage_kappa(double angle_deg) { return std::log(4) / (1 - std::cos(radians(angle_deg / 2))); }

/// A data sheet's angles hold from about 2 kHz up. Below, we assume that they widen as a typical beam does.
double widening_in(int band) {
  static const auto widenings = [] {
    std::array<double, default_band_count> shares{};
    for (int b = 0; b < default_band_count; ++b) {
      const double kappa = beam_kappa(value_at(typical_directivity.index_db, default_band_hz(b)));
      shares[b] = std::min(1.0, kappa / beam_kappa(typical_directivity.index_db[4]));
    }
    return shares;
  }();
  return widenings[band];
}

}  // namespace

std::shared_ptr<const Balloon> balloon_of(const Directivity& directivity) {
  return directivity.kind == Directivity::Kind::balloon ? Balloon::load(directivity.file.text()) : nullptr;
}

double beam_kappa(double index_db) {
  const double factor = std::pow(10.0, index_db / 10);
  return find_crossing([&](double kappa) { return 1 - factor * beam_mean(kappa) - 1e-12; }, 0, factor);
}

ElementPattern::ElementPattern(const Directivity& directivity, double exponent)
    : directivity_(directivity), exponent_(exponent), balloon_(balloon_of(directivity)) {
  if (balloon_ || is_first_order()) return;
  for (int b = 0; b < default_band_count; ++b) {
    if (directivity.kind == Directivity::Kind::coverage) {
      const double scale = exponent * widening_in(b);
      kappa_sideways_[b] = static_cast<float>(scale * coverage_kappa(directivity.horizontal_deg));
      kappa_upwards_[b] = static_cast<float>(scale * coverage_kappa(directivity.vertical_deg));
    } else {
      const double index_db = value_at(directivity.index_db, default_band_hz(b));
      kappa_sideways_[b] = static_cast<float>(exponent * beam_kappa(index_db));
      kappa_upwards_[b] = kappa_sideways_[b];
    }
  }
}

// Near its axis, a beam is a bell curve with the standard deviation 1 / sqrt(kappa).
ElementPattern::Steps ElementPattern::smooth_steps() const {
  constexpr double widest_step_deg = 5;
  constexpr double steps_per_deviation = 4;
  const auto step_rad = [](const Spectrum& kappas) {
    const double kappa = *std::max_element(kappas.begin(), kappas.end());
    return 1 / std::max(steps_per_deviation * std::sqrt(kappa), 1 / radians(widest_step_deg));
  };
  return {.sideways_rad = step_rad(kappa_sideways_), .upwards_rad = step_rad(kappa_upwards_)};
}

double ElementPattern::first_order_power(double cosine) const {
  const double power = square(std::lerp(cosine, 1.0, directivity_.omni_share));
  return exponent_ == 1 ? power : std::pow(power, exponent_);
}

Spectrum ElementPattern::power(Vec3 own_direction) const {
  if (balloon_) {
    Spectrum power = balloon_->power(own_direction);
    if (exponent_ == 1) return power;
    auto bands = Eigen::Array<float, default_band_count, 1>::Map(power.data());
    bands = (static_cast<float>(exponent_) * bands.log()).exp();
    return power;
  }
  if (is_first_order()) {
    Spectrum power;
    power.fill(static_cast<float>(first_order_power(own_direction.x)));
    return power;
  }
  const double aside = square(own_direction.y) + square(own_direction.z);
  const auto sideways = static_cast<float>(aside > 0 ? square(own_direction.y) / aside : 1);
  return beam_powers(kappa_sideways_, kappa_upwards_, sideways, static_cast<float>(own_direction.x - 1));
}

void ElementPattern::find_amplitudes(const DirectionBatch& directions, std::span<Spectrum> amplitudes) const {
  if (!is_first_order()) {
    find_beam_amplitudes(kappa_sideways_, kappa_upwards_, directions, amplitudes);
    return;
  }
  for (std::size_t i = 0; i < amplitudes.size(); ++i)
    amplitudes[i].fill(std::sqrt(static_cast<float>(first_order_power(directions.ahead[i]))));
}

double ElementPattern::formula_factor(int band) const {
  if (is_first_order()) {
    const double a = directivity_.omni_share;
    if (exponent_ == 1 || a == 1) return 1 / (square(a) + square(1 - a) / 3);
    // The amplitude runs evenly over the sphere from 2 a - 1 to 1, and |x|^n has the integral x |x|^n / (n +
    // 1).
    const double n = 2 * exponent_;
    const double behind = 2 * a - 1;
    return (n + 1) * (1 - behind) / (1 - behind * std::pow(std::abs(behind), n));
  }
  constexpr int steps = 90;  // Of the angle around the axis, over a quarter turn.
  double mean = 0;
  for (int i = 0; i < steps; ++i) {
    const double sideways = square(std::cos(pi / 2 * (i + 0.5) / steps));
    mean += beam_mean(std::lerp(kappa_upwards_[band], kappa_sideways_[band], sideways)) / steps;
  }
  return 1 / mean;
}

}  // namespace dsfs::detail
