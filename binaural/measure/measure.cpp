#include "binaural/measure/measure.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>
#include <set>
#include <span>

#include "binaural/cues/spectra.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

/// By then the sound of a listening room has lost its direction.
constexpr double tail_from_s = 0.04;
/// The decay that is fitted. Above it the direct sound counts, and below it the noise.
constexpr double fit_from_db = -10;
constexpr double fit_to_db = -30;

/// The ears' spectra of the response from the sample `start` on.
EarSpectra spectra_of(const RoomResponse& response, std::size_t start, int rate_hz) {
  EarSpectra spectra;
  if (start >= response[0].size()) return spectra;
  RealFft fft(static_cast<int>(
      std::bit_ceil(response[0].size() + static_cast<std::size_t>(grid_period_s * rate_hz))));
  std::array<std::vector<Complex>, 2> ears;
  for (const int ear : {0, 1}) {
    const auto bins = fft.forward(std::span(response[ear]).subspan(start));
    ears[ear].assign(bins.begin(), bins.end());
  }
  const auto on_grid = [&](int a, int b) {
    for (std::size_t k = 0; k < ears[a].size(); ++k)
      fft.bins()[k] = std::conj(ears[a][k]) * ears[b][k] / static_cast<float>(fft.size());
    const auto lags = fft.inverse();
    return grid_spectrum(rate_hz, [&](int lag) { return lags[lag < 0 ? lag + fft.size() : lag]; });
  };
  const std::array parts{on_grid(0, 0), on_grid(1, 1), on_grid(0, 1)};
  for (int k = 0; k < bin_count; ++k) {
    spectra.left[k] = parts[0][k].real();
    spectra.right[k] = parts[1][k].real();
    spectra.cross_real[k] = parts[2][k].real();
    spectra.cross_imaginary[k] = parts[2][k].imag();
  }
  return spectra;
}

double power_of(const EarSpectra& spectra) {
  return std::accumulate(spectra.left.begin(), spectra.left.end(),
                         std::accumulate(spectra.right.begin(), spectra.right.end(), 0.0));
}

/// To a mean of 1, since responses can have any scale.
BandCues scaled_cues(const EarSpectra& spectra, const std::vector<Band>& bands) {
  EarSpectra scaled;
  scaled.add(spectra, bin_count / power_of(spectra));
  return band_cues(scaled, bands);
}

/// Schroeder's backward integral of all responses together, from their onsets, through the magnitude of a
/// Butterworth octave filter of order 3.
std::vector<double> decay_curve_db(const RoomResponses& responses, double centre_hz) {
  std::vector<double> energies;
  for (const RoomResponse& response : responses.all) {
    const std::size_t onset = first_sound(response[0], response[1]);
    RealFft fft(static_cast<int>(std::bit_ceil(response[0].size() + responses.rate_hz / 20)));
    for (const auto& ear : response) {
      const auto bins = fft.forward(ear);
      for (std::size_t k = 0; k < bins.size(); ++k) {
        const double ratio = (static_cast<double>(k) + 1e-3) * responses.rate_hz / fft.size() / centre_hz;
        const double detuning = 2 * square(ratio - 1 / ratio);
        bins[k] *= static_cast<float>(1 / std::sqrt(1 + detuning * square(detuning)));
      }
      const auto samples = fft.inverse();
      for (std::size_t n = onset; n < ear.size(); ++n) {
        const auto step =
            static_cast<std::size_t>(static_cast<double>(n - onset) / responses.rate_hz / decay_step_s);
        energies.resize(std::max(energies.size(), step + 1));
        energies[step] += square(1.0 * samples[n] / fft.size());
      }
    }
  }
  std::partial_sum(energies.rbegin(), energies.rend(), energies.rbegin());
  const double whole = energies.front();
  for (double& energy : energies) energy = power_to_db(std::max(energy / whole, 1e-15));
  return energies;
}

/// From the least-squares line through the fitted part. Nothing if that has under three points.
std::optional<double> t60_of(const std::vector<double>& decay_db) {
  const auto first =
      std::find_if(decay_db.begin(), decay_db.end(), [](double level) { return level <= fit_from_db; });
  const std::span part(first,
                       std::find_if(first, decay_db.end(), [](double level) { return level < fit_to_db; }));
  if (part.size() < 3) return std::nullopt;
  double moment = 0;
  double spread = 0;
  for (std::size_t i = 0; i < part.size(); ++i) {
    const double offset = static_cast<double>(i) - static_cast<double>(part.size() - 1) / 2;
    moment += offset * part[i];
    spread += offset * offset;
  }
  return moment < 0 ? std::optional(-60 * decay_step_s * spread / moment) : std::nullopt;
}

void measure_decay(const RoomResponses& responses, RoomMeasurement& result) {
  tbb::parallel_for(std::size_t{0}, octave_centres_hz.size(), [&](std::size_t i) {
    if (octave_centres_hz[i] * std::numbers::sqrt2 > responses.rate_hz / 2.0) return;
    result.decay_db[i] = decay_curve_db(responses, octave_centres_hz[i]);
    result.t60_s[i] = t60_of(result.decay_db[i]);
  });
  // Near their end, or in noise, the integral bends.
  if (std::any_of(result.decay_db.begin(), result.decay_db.end(), [](const auto& decay_db) {
        return !decay_db.empty() && decay_db[decay_db.size() * 3 / 4] > fit_to_db - 5;
      })) {
    result.warnings.push_back({code_of(WarningCode::responses_short),
                               "the responses end, or sink into noise, before they have decayed by "
                               "35 dB in every octave, so T60 is unreliable"});
  }
}

}  // namespace

RoomMeasurement measure_room(const RoomResponses& responses, const Layout& layout,
                             const ListenerSettings& listener, bool tail_reference) {
  RoomMeasurement result{.warnings = responses.warnings};
  const std::string name = responses.files.front().string();
  const std::vector<Band> bands = bands_within_rate(make_bands(listener.low_hz, listener.high_hz),
                                                    responses.rate_hz, name, result.warnings);
  EarSpectra all_tails;
  std::vector<double> tail_powers;
  for (const RoomResponse& response : responses.all) {
    const auto start =
        first_sound(response[0], response[1]) + static_cast<std::size_t>(tail_from_s * responses.rate_hz);
    const EarSpectra tail = spectra_of(response, start, responses.rate_hz);
    all_tails.add(tail, 1);
    tail_powers.push_back(power_of(tail));
  }
  EarSpectra played;
  std::set<double> levels_db;
  for (std::size_t l = 0; l < layout.loudspeakers.size(); ++l) {
    if (layout.loudspeakers[l].gain == 0) continue;
    played.add(spectra_of(responses.all[responses.of_loudspeaker[l]], 0, responses.rate_hz),
               square(layout.loudspeakers[l].gain));
    levels_db.insert(power_to_db(std::max(tail_powers[responses.of_loudspeaker[l]], 1e-60)));
  }
  result.level_span_db = *levels_db.rbegin() - *levels_db.begin();
  result.bands = scaled_cues(played, bands);
  if (tail_reference) {
    if (!(power_of(all_tails) > 0))
      throw InputError(name +
                       ": the responses have no tail 40 ms after their onset to serve as ILD's reference; "
                       "give --response-reference none");
    const std::vector<double> reference_db = scaled_cues(all_tails, bands).ild_db;
    std::transform(result.bands.ild_db.begin(), result.bands.ild_db.end(), reference_db.begin(),
                   result.bands.ild_db.begin(), std::minus());
  }
  measure_decay(responses, result);
  return result;
}

}  // namespace dsfs::detail
