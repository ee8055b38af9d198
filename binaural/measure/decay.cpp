#include "binaural/measure/decay.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <numeric>

#include "binaural/dsp/fft.hpp"
#include "binaural/head/responses.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

/// The decay that is fitted. Above it the direct sound counts, and below it the noise.
constexpr double fit_from_db = -10;
constexpr double fit_to_db = -30;

/// Of the least-squares line through two or more evenly spaced values, for each step.
double slope_of(std::span<const double> values) {
  double moment = 0;
  double spread = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double offset = static_cast<double>(i) - static_cast<double>(values.size() - 1) / 2;
    moment += offset * values[i];
    spread += offset * offset;
  }
  return moment / spread;
}

double average(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// Of both ears in each step from the onset on, without the digital silence at the end. `filtered` gives an
/// ear's samples.
std::vector<double> energies_of(const RoomResponse& response, int rate_hz,
                                const std::function<std::span<const float>(int)>& filtered) {
  const std::size_t onset = first_sound(response[0], response[1]);
  std::size_t end = response[0].size();
  while (response[0][end - 1] == 0 && response[1][end - 1] == 0) --end;
  const auto step_of = [&](std::size_t n) {
    return static_cast<std::size_t>(static_cast<double>(n - onset) / rate_hz / decay_step_s);
  };
  std::vector<double> energies(step_of(end - 1) + 1);
  for (const int ear : {0, 1}) {
    const std::span<const float> samples = filtered(ear);
    for (std::size_t n = onset; n < end; ++n) energies[step_of(n)] += square(samples[n]);
  }
  return energies;
}

/// Where a decay meets its noise, and how it would go on.
struct Crossing {
  std::size_t step = 0;
  double noise = 0;        ///< The energy in each step.
  double db_per_step = 0;  ///< 0 where no decay was found.
};

// Lundeby, Vigran, Bietz and Vorländer (1995): fit the decay down to 10 dB above the noise, and take the
// noise from 10 dB beyond where that line meets it, by turns.
Crossing find_noise(std::span<const double> energies) {
  constexpr std::size_t window = 10;
  std::vector<double> levels_db;
  for (std::size_t first = 0; first + window <= energies.size(); first += window)
    levels_db.push_back(power_to_db(average(energies.subspan(first, window)) + 1e-300));

  Crossing found{energies.size()};
  std::size_t noise_from = energies.size() * 9 / 10;
  for (int pass = 0; pass < 4 && levels_db.size() > 3; ++pass) {
    // A fade at the end would hide the noise from a mean, but not from a median.
    std::vector<double> late_db(levels_db.begin() + std::min(noise_from / window, levels_db.size() - 1),
                                levels_db.end());
    std::nth_element(late_db.begin(), late_db.begin() + std::ssize(late_db) / 2, late_db.end());
    const double noise_db = late_db[late_db.size() / 2];
    const auto first = levels_db.begin() + 1;  // After the direct sound.
    const std::span<const double> decay(first, std::find_if(first, levels_db.end(), [&](double level_db) {
                                          return level_db < noise_db + 10;
                                        }));
    const double slope_db = decay.size() < 2 ? 0 : slope_of(decay);
    if (!(slope_db < 0)) break;
    const double meets = 1 + static_cast<double>(decay.size()) / 2 + (noise_db - average(decay)) / slope_db;
    const auto step_at = [&](double windows) {
      return static_cast<std::size_t>(std::min(windows * window, static_cast<double>(energies.size())));
    };
    found = {step_at(meets), std::pow(10, noise_db / 10), slope_db / window};
    noise_from = std::min(step_at(meets - 10 / slope_db), energies.size() * 9 / 10);
  }
  return found;
}

/// Through the magnitude of a Butterworth octave filter of order 3.
std::vector<double> energies_in_octave(const RoomResponse& response, int rate_hz, double centre_hz) {
  RealFft fft(static_cast<int>(std::bit_ceil(response[0].size() + rate_hz / 20)));
  return energies_of(response, rate_hz, [&](int ear) {
    const auto bins = fft.forward(response[ear]);
    for (std::size_t k = 0; k < bins.size(); ++k) {
      const double ratio = (static_cast<double>(k) + 1e-3) * rate_hz / fft.size() / centre_hz;
      const double detuning = 2 * square(ratio - 1 / ratio);
      bins[k] *= static_cast<float>(1 / std::sqrt(1 + detuning * square(detuning)) / fft.size());
    }
    return fft.inverse();
  });
}

/// Nothing if the fitted part has under three points.
std::optional<double> t60_of(const std::vector<double>& decay_db) {
  const auto first =
      std::find_if(decay_db.begin(), decay_db.end(), [](double level) { return level <= fit_from_db; });
  const std::span part(first,
                       std::find_if(first, decay_db.end(), [](double level) { return level < fit_to_db; }));
  const double slope_db = part.size() < 3 ? 0 : slope_of(part);
  return slope_db < 0 ? std::optional(-60 * decay_step_s / slope_db) : std::nullopt;
}

}  // namespace

Decay decay_in_octave(const RoomResponses& responses, double centre_hz) {
  std::vector<double> sums;
  double continued = 0;
  bool all_decay = true;
  for (const RoomResponse& response : responses.all) {
    std::vector<double> energies = energies_in_octave(response, responses.rate_hz, centre_hz);
    const Crossing crossing = find_noise(energies);
    all_decay = all_decay && crossing.db_per_step < 0;
    if (crossing.db_per_step < 0) {
      // Up to the crossing the noise is taken off, unless it is only the decay's own end. From there, the
      // fitted line goes on for 40 dB.
      const bool is_noise = crossing.step < energies.size() * 8 / 10;
      energies.resize(crossing.step);
      for (double& energy : energies) energy -= is_noise ? crossing.noise : 0;
      for (int n = 0; n * crossing.db_per_step > -40 && n * decay_step_s < 30; ++n)
        continued += energies.emplace_back(crossing.noise * std::pow(10, n * crossing.db_per_step / 10));
    }
    sums.resize(std::max(sums.size(), energies.size()));
    std::transform(energies.begin(), energies.end(), sums.begin(), sums.begin(), std::plus());
  }
  std::partial_sum(sums.rbegin(), sums.rend(), sums.rbegin());
  const double whole = sums.front();
  for (double& energy : sums) energy = power_to_db(std::max(energy / whole, 1e-15));
  // Where no decay stands out of the noise, the integral would give the length of the file.
  return {sums, all_decay ? t60_of(sums) : std::nullopt,
          all_decay && power_to_db(continued / whole) < fit_to_db - 5};
}

void cut_off_noise(RoomResponse& response, int rate_hz) {
  const Crossing crossing =
      find_noise(energies_of(response, rate_hz, [&](int ear) { return std::span(response[ear]); }));
  const std::size_t end =
      first_sound(response[0], response[1]) +
      static_cast<std::size_t>(static_cast<double>(crossing.step + 1) * decay_step_s * rate_hz);
  for (auto& ear : response) ear.resize(std::min(ear.size(), end));
}

}  // namespace dsfs::detail
