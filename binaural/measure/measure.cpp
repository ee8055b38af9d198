#include "binaural/measure/measure.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>
#include <set>
#include <span>

#include "binaural/cues/spectra.hpp"
#include "binaural/dsp/bins.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

/// By then the sound of a listening room has lost its direction.
constexpr double tail_from_s = 0.04;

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

/// The sum of all loudspeakers' responses to one of the playback's noises, with their gains and delays.
RoomResponse response_to_noise(const RoomResponses& responses, const Scene::Model& scene, std::size_t noise) {
  std::size_t length = 0;
  double latest_s = 0;
  for (const RoomResponse& response : responses.all) length = std::max(length, response[0].size());
  for (const Source& source : scene.sources) latest_s = std::max(latest_s, source.feed.delay_s);
  // A crossover without phase rings before the onset too.
  length += static_cast<std::size_t>((latest_s + grid_period_s) * responses.rate_hz);
  RealFft fft(static_cast<int>(std::bit_ceil(length)));
  const double step_hz = 1.0 * responses.rate_hz / fft.size();

  RoomResponse sum;
  for (const int ear : {0, 1}) {
    std::vector<Complex> sums(fft.bins().size());
    for (std::size_t l = 0; l < scene.sources.size(); ++l) {
      const double gain = scene.layout.loudspeakers[l].gain / fft.size();
      if (gain == 0 || (scene.mixing->at(l, noise, 0) == 0 && scene.mixing->rows[l][noise] == 0)) continue;
      const auto bins = fft.forward(responses.all[responses.of_loudspeaker[l]][ear]);
      delay_bins(bins, (scene.sources[l].feed.delay_s + grid_period_s / 2) * step_hz);
      for (std::size_t k = 0; k < bins.size(); ++k)
        sums[k] +=
            static_cast<float>(gain * scene.mixing->at(l, noise, static_cast<double>(k) * step_hz)) * bins[k];
    }
    std::copy(sums.begin(), sums.end(), fft.bins().begin());
    const auto samples = fft.inverse().first(length);
    sum[ear].assign(samples.begin(), samples.end());
  }
  return sum;
}

/// Responses to one noise add as waves, and those to different noises as powers.
EarSpectra played_spectra(const RoomResponses& responses, const Scene::Model& scene) {
  EarSpectra played;
  for (std::size_t noise = 0; scene.mixing && noise < scene.mixing->noises(); ++noise)
    played.add(spectra_of(response_to_noise(responses, scene, noise), 0, responses.rate_hz), 1);
  for (std::size_t l = 0; !scene.mixing && l < scene.sources.size(); ++l) {
    if (const double gain = scene.layout.loudspeakers[l].gain; gain > 0)
      played.add(spectra_of(responses.all[responses.of_loudspeaker[l]], 0, responses.rate_hz),
                 bin_powers(scene.sources[l].feed, square(gain)));
  }
  return played;
}

void measure_decay(const RoomResponses& responses, RoomMeasurement& result) {
  std::atomic<bool> is_reliable = true;
  tbb::parallel_for(std::size_t{0}, octave_centres_hz.size(), [&](std::size_t i) {
    if (octave_centres_hz[i] * std::numbers::sqrt2 > responses.rate_hz / 2.0) return;
    Decay decay = decay_in_octave(responses, octave_centres_hz[i]);
    result.decay_db[i] = std::move(decay.levels_db);
    result.t60_s[i] = decay.t60_s;
    if (!decay.is_reliable) is_reliable = false;
  });
  if (!is_reliable) {
    result.warnings.push_back({code_of(WarningCode::responses_short),
                               "the responses end, or sink into noise, before they have decayed by 35 dB in "
                               "every octave, so T60 is unreliable"});
  }
}

}  // namespace

RoomMeasurement measure_room(RoomResponses responses, const Scene& scene, const ListenerSettings& listener,
                             bool tail_reference) {
  RoomMeasurement result{.warnings = responses.warnings};
  const std::string name = responses.files.front().string();
  const std::vector<Band> bands = bands_within_rate(make_bands(listener.low_hz, listener.high_hz),
                                                    responses.rate_hz, name, result.warnings);
  const Layout& layout = scene.layout();
  measure_decay(responses, result);
  for (RoomResponse& response : responses.all) cut_off_noise(response, responses.rate_hz);

  EarSpectra all_tails;
  std::vector<double> tail_powers;
  for (const RoomResponse& response : responses.all) {
    const auto start =
        first_sound(response[0], response[1]) + static_cast<std::size_t>(tail_from_s * responses.rate_hz);
    const EarSpectra tail = spectra_of(response, start, responses.rate_hz);
    all_tails.add(tail, 1);
    tail_powers.push_back(power_of(tail));
  }
  std::set<double> levels_db;
  for (std::size_t l = 0; l < layout.loudspeakers.size(); ++l) {
    if (layout.loudspeakers[l].gain == 0) continue;

    levels_db.insert(power_to_db(std::max(tail_powers[responses.of_loudspeaker[l]], 1e-60)));
  }
  result.level_span_db = *levels_db.rbegin() - *levels_db.begin();
  result.bands = scaled_cues(played_spectra(responses, scene.model()), bands);
  if (tail_reference) {
    if (!(power_of(all_tails) > 0))
      throw InputError(name +
                       ": the responses have no tail 40 ms after their onset to serve as ILD's reference; "
                       "give `response_reference: none`");
    const std::vector<double> reference_db = scaled_cues(all_tails, bands).ild_db;
    std::transform(result.bands.ild_db.begin(), result.bands.ild_db.end(), reference_db.begin(),
                   result.bands.ild_db.begin(), std::minus());
  }
  return result;
}

}  // namespace dsfs::detail
