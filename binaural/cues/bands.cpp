#include "binaural/cues/bands.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "binaural/head/model.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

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

double gammatone_width_hz(double centre_hz) { return 1.019 * erb_width_hz(centre_hz); }

std::vector<Band> make_bands(double low_hz, double high_hz) {
  require_within(low_hz, "the bands' low end in Hz", {limits::lowest_band_hz, limits::highest_band_hz});
  require_within(high_hz, "the bands' high end in Hz", {low_hz, limits::highest_band_hz});
  std::vector<Band> bands{make_band(low_hz)};
  for (int step = 1; erb_number(low_hz) + step < erb_number(high_hz); ++step) {
    bands.push_back(make_band(erb_number_to_hz(erb_number(low_hz) + step)));
  }
  return bands;
}

// A band far below the strongest hears only rounding noise and, through its skirts, other bands. So does one
// on the steep slope that leads down to such a band, and a weak island among them, such as the click of a
// file's end.
std::vector<std::size_t> sounding_bands(const std::vector<Band>& bands, const std::vector<double>& powers,
                                        const std::string& file, Warnings& warnings) {
  constexpr double range_db = 40;  // White noise through a head spans about 25 dB, and brown noise 30.
  constexpr double slope_db_per_band = 3;  // About 16 dB an octave.
  std::vector<double> levels_db(bands.size());
  // The root of the width puts white and pink noise equally far from level.
  for (std::size_t b = 0; b < bands.size(); ++b)
    levels_db[b] = power_to_db(std::max(powers[b], 1e-60) / std::sqrt(bands[b].width_hz));
  const double floor_db = *std::max_element(levels_db.begin(), levels_db.end()) - range_db;
  const auto is_on_slope_to_silence = [&](std::ptrdiff_t b, std::ptrdiff_t step) {
    const auto exists = [&](std::ptrdiff_t i) { return i >= 0 && i < std::ssize(bands); };
    for (; exists(b) && exists(b - step) && levels_db[b] < levels_db[b - step] - slope_db_per_band;
         b += step) {
      if (levels_db[b] < floor_db) return true;
    }
    return false;
  };
  std::vector<std::size_t> kept;
  std::vector<std::size_t> run;
  for (std::ptrdiff_t b = 0; b <= std::ssize(bands); ++b) {
    if (b < std::ssize(bands) && levels_db[b] >= floor_db && !is_on_slope_to_silence(b, 1) &&
        !is_on_slope_to_silence(b, -1)) {
      run.push_back(b);
      continue;
    }
    if (std::any_of(run.begin(), run.end(),
                    [&](std::size_t i) { return levels_db[i] >= floor_db + range_db / 2; }))
      kept.insert(kept.end(), run.begin(), run.end());
    run.clear();
  }
  if (kept.size() < bands.size()) {
    warnings.push_back(
        {code_of(WarningCode::bands_dropped),
         fmt::format("{} holds no signal in {} of the {} bands. The means take only the others, "
                     "from {:.0f} to {:.0f} Hz",
                     file, bands.size() - kept.size(), bands.size(), bands[kept.front()].centre_hz,
                     bands[kept.back()].centre_hz)});
  }
  return kept;
}

std::vector<Band> bands_within_rate(std::vector<Band> bands, int rate_hz, const std::string& file,
                                    Warnings& warnings) {
  const auto dropped =
      std::erase_if(bands, [&](const Band& band) { return band.centre_hz + band.width_hz > rate_hz / 2.0; });
  const std::string finding =
      fmt::format("{}: its rate of {} Hz is too low for {} of the bands", file, rate_hz, dropped);
  if (bands.empty()) throw InputError(finding + ", which is all of them");
  if (dropped > 0) warnings.push_back({code_of(WarningCode::bands_dropped), finding + "; they are left out"});
  return bands;
}

}  // namespace dsfs::detail
