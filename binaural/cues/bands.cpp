#include "binaural/cues/bands.hpp"

#include <algorithm>

#include "binaural/head/model.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

double erb_number_to_hz(double number) { return (std::pow(10.0, number / 21.4) - 1) / 0.00437; }

// W = (1 + ((f - fc) / b)^2)^-4
Band make_band(double centre_hz) {
  constexpr double reach_in_widths = 5;
  Band band{centre_hz, gammatone_width_hz(centre_hz)};
  band.first_bin = std::max(1, static_cast<int>((centre_hz - reach_in_widths * band.width_hz) / bin_hz));
  for (int k = band.first_bin; k < bin_count && k * bin_hz <= centre_hz + reach_in_widths * band.width_hz;
       ++k) {
    band.weights.push_back(
        static_cast<float>(std::pow(1 + square((k * bin_hz - centre_hz) / band.width_hz), -4)));
  }
  return band;
}

}  // namespace

double erb_number(double hz) { return 21.4 * std::log10(1 + 0.00437 * hz); }
double gammatone_width_hz(double centre_hz) { return 1.019 * 24.7 * (1 + 0.00437 * centre_hz); }

std::vector<Band> make_bands(double low_hz, double high_hz) {
  require_within(low_hz, "the bands' low end in Hz", {limits::lowest_band_hz, limits::highest_band_hz});
  require_within(high_hz, "the bands' high end in Hz", {low_hz, limits::highest_band_hz});
  std::vector<Band> bands{make_band(low_hz)};
  for (int step = 1; erb_number(low_hz) + step < erb_number(high_hz); ++step) {
    bands.push_back(make_band(erb_number_to_hz(erb_number(low_hz) + step)));
  }
  return bands;
}

}  // namespace dsfs::detail
