#include "binaural/cues/spectra.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <map>
#include <numeric>

#include "binaural/dsp/peak.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

/// max |Re sum W S_X exp(2 pi i f tau)| over |tau| <= 1 ms, from lags that are 16 or more to a period.
double correlation_peak(const EarSpectra& spectra, const Band& band) {
  constexpr int windows_per_period = 40;  // grid_period_s / largest_lag_s, so that the limit is a sample.
  int steps = 8;
  while (steps < 16 * (band.centre_hz + band.width_hz) * largest_lag_s) steps *= 2;
  thread_local std::map<int, RealFft> transforms;
  RealFft& fft = transforms.try_emplace(steps, steps * windows_per_period).first->second;

  std::fill(fft.bins().begin(), fft.bins().end(), Complex());
  for (std::size_t i = 0; i < band.weights.size(); ++i) {
    const std::size_t k = band.first_bin + i;
    fft.bins()[k] = band.weights[i] * Complex(spectra.cross_real[k], spectra.cross_imaginary[k]);
  }
  const auto lags = fft.inverse();
  std::vector<float> window(lags.end() - steps - 1, lags.end());
  window.insert(window.end(), lags.begin(), lags.begin() + steps + 2);
  return peak_magnitude(window) / 2;  // The real transform adds the negative frequencies.
}

}  // namespace

double band_power(const std::array<float, bin_count>& spectrum, const Band& band) {
  const double power =
      std::inner_product(band.weights.begin(), band.weights.end(), spectrum.begin() + band.first_bin, 0.0);
  return std::max<double>(power, least_band_power);
}

BinPowers bin_powers(const Arrival& arrival, double scale) {
  static const std::vector<BandPlace> places = [] {
    std::vector<BandPlace> all;
    all.reserve(bin_count);
    for (int k = 0; k < bin_count; ++k) all.emplace_back(k * bin_hz);
    return all;
  }();
  BinPowers powers;
  powers.fill(static_cast<float>(scale * arrival.power));
  for (int k = 0; k < bin_count && arrival.spectrum; ++k) powers[k] *= places[k].in(*arrival.spectrum);
  return powers;
}

float lag_window(double lag_s) {
  const double left = 4 - 8 * std::abs(lag_s) / grid_period_s;
  return left >= 1 ? 1 : left <= 0 ? 0 : square(std::sin(static_cast<float>(pi / 2 * left)));
}

std::vector<Complex> grid_spectrum(int rate_hz, const std::function<float(int)>& at_lag, int stride) {
  RealFft fft(grid_period_samples(rate_hz));
  const int half = (fft.size() - 1) / 2 / stride;
  for (int lag = -half; lag <= half; ++lag)
    fft.samples()[lag < 0 ? lag + fft.size() : lag] = lag_window(1.0 * lag * stride / rate_hz) * at_lag(lag);
  fft.forward();
  std::vector<Complex> bins(fft.bins().begin(), fft.bins().end());
  bins.resize(bin_count);
  return bins;
}

void EarSpectra::add(const EarResponses& responses, double power) {
  add(responses, bin_powers({.power = power}, 1));
}

void EarSpectra::add(const EarSpectra& other, double weight) { add(other, bin_powers({.power = weight}, 1)); }

void EarSpectra::add(const EarResponses& responses, const BinPowers& powers) {
  for (int k = 0; k < bin_count; ++k) {
    const float weight = powers[k];
    const Complex cross = std::conj(responses[0][k]) * responses[1][k];
    left[k] += weight * squared_magnitude(responses[0][k]);
    right[k] += weight * squared_magnitude(responses[1][k]);
    cross_real[k] += weight * cross.real();
    cross_imaginary[k] += weight * cross.imag();
  }
}

void EarSpectra::add(const EarSpectra& other, const BinPowers& powers) {
  for (const auto part : spectrum_parts) {
    for (int k = 0; k < bin_count; ++k) (this->*part)[k] += powers[k] * (other.*part)[k];
  }
}

// In parts of a fixed size, so that the sum does not depend on the threads.
EarSpectra diffuse_spectra(const Head::Model& head, const std::vector<Vec3>& directions) {
  constexpr std::size_t part_size = 90;
  std::vector<EarSpectra> parts((directions.size() + part_size - 1) / part_size);
  tbb::parallel_for(std::size_t{0}, parts.size(), [&](std::size_t part) {
    EarResponses responses;
    for (std::size_t i = part * part_size; i < std::min((part + 1) * part_size, directions.size()); ++i) {
      head.responses(directions[i], responses);
      parts[part].add(responses, 1);
    }
  });
  EarSpectra spectra;
  for (const EarSpectra& part : parts) spectra.add(part, 1.0 / static_cast<double>(directions.size()));
  return spectra;
}

BandCues band_cues(const EarSpectra& spectra, const std::vector<Band>& bands) {
  BandCues cues;
  for (const Band& band : bands) {
    const double left = band_power(spectra.left, band);
    const double right = band_power(spectra.right, band);
    cues.centre_hz.push_back(band.centre_hz);
    cues.ic.push_back(std::min(1.0, correlation_peak(spectra, band) / std::sqrt(left * right)));
    cues.ild_db.push_back(power_to_db(left / right));
  }
  return cues;
}

double mean(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

}  // namespace dsfs::detail
