#pragma once

#include <array>
#include <functional>
#include <span>

#include "binaural/cues/bands.hpp"
#include "binaural/head/model.hpp"
#include "dsfs/listener.hpp"

namespace dsfs::detail {

using BinPowers = std::array<float, bin_count>;

/// An arrival's power in each bin, times `scale`: linear between the bands' centres.
BinPowers bin_powers(const Arrival& arrival, double scale);

/// The ears' power spectra and their cross-spectrum. Uncorrelated waves add here.
struct EarSpectra {
  std::array<float, bin_count> left{};
  std::array<float, bin_count> right{};
  std::array<float, bin_count> cross_real{};
  std::array<float, bin_count> cross_imaginary{};

  /// S_L += P |H_L|^2, S_R += P |H_R|^2, S_X += P conj(H_L) H_R
  void add(const EarResponses& responses, double power);
  void add(const EarSpectra& other, double weight);
  /// With a weight for each bin.
  void add(const EarResponses& responses, const BinPowers& powers);
  void add(const EarSpectra& other, const BinPowers& powers);
};

inline constexpr std::array spectrum_parts{&EarSpectra::left, &EarSpectra::right, &EarSpectra::cross_real,
                                           &EarSpectra::cross_imaginary};

/// Keeps ratios finite in a band that holds nothing.
inline constexpr float least_band_power = 1e-15F;

/// The spectra in a field of unit power that comes equally from `directions`, as the head sees them.
EarSpectra diffuse_spectra(const Head::Model& head, const std::vector<Vec3>& directions);

/// 1 up to 3/8 of the grid's period, and 0 from half of it on, where even the lowest gammatone has all but
/// rung out.
float lag_window(double lag_s);

/// The spectrum of a correlation on the heads' grid, through that window narrowed by `stride`.
std::vector<Complex> grid_spectrum(int rate_hz, const std::function<float(int)>& at_lag, int stride = 1);

/// IC and raw ILD, straight from their definitions.
BandCues band_cues(const EarSpectra& spectra, const std::vector<Band>& bands);

double band_power(const std::array<float, bin_count>& spectrum, const Band& band);

/// The values at these indices.
template <class Value>
std::vector<Value> picked(const std::vector<Value>& values, const std::vector<std::size_t>& indices) {
  std::vector<Value> kept;
  kept.reserve(indices.size());
  for (const std::size_t index : indices) kept.push_back(values[index]);
  return kept;
}

double mean(std::span<const double> values);

}  // namespace dsfs::detail
