#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>

#include "binaural/cues/bands.hpp"
#include "binaural/dsp/fft.hpp"
#include "binaural/render/signals.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr double longest_spread_s = 0.35;
constexpr double jitter_s = 0.0015;
constexpr double margin_s = 0.02;  // Before and after, for the filters' own ringing.

/// A band's correlation has died down to 2 % after 1.3 / b. In high bands the feeds stay further apart than
/// that, so that the path delays at a seat rarely bring two of them back together.
double spacing_s(double hz) { return std::max(1.3 / gammatone_width_hz(std::max(hz, 100.0)), 0.006); }

}  // namespace

// Each feed has a time slot of its own in every band, which leaves less correlation than random phases of the
// same spread. A small jitter, new in each band, breaks the slots' regularity.
std::vector<std::vector<float>> decorrelation_filters(int count, int rate_hz, std::uint64_t seed,
                                                      bool last_is_latest) {
  if (count == 1) return {{1}};
  Random random(seed, ~std::uint64_t{0});
  std::vector<int> slots(count);
  std::iota(slots.begin(), slots.end(), 0);
  for (int i = count - (last_is_latest ? 2 : 1); i > 0; --i)
    std::swap(slots[i], slots[random.bits() % (i + 1)]);

  const auto spread_s = [&](double hz) { return std::min(count * spacing_s(hz), longest_spread_s); };
  RealFft fft(2048 * static_cast<int>(std::ceil((spread_s(0) + 2 * margin_s) * rate_hz / 2048)));
  const double step_hz = 1.0 * rate_hz / fft.size();
  std::vector<std::vector<float>> filters;
  for (const int slot : slots) {
    std::vector<double> knots(static_cast<std::size_t>(erb_number(rate_hz)) + 2);
    for (double& knot : knots) knot = jitter_s * (2 * random.uniform() - 1);
    double phase = 0;
    for (std::size_t k = 0; k < fft.bins().size(); ++k) {
      const double hz = static_cast<double>(k) * step_hz;
      fft.bins()[k] = Complex(std::polar(1.0 / fft.size(), phase));
      const double position = erb_number(hz);
      const auto knot = static_cast<std::size_t>(position);
      const double jitter = std::lerp(knots[knot], knots[knot + 1], position - static_cast<double>(knot));
      phase -= 2 * pi * step_hz * (margin_s + spread_s(hz) * slot / count + jitter);
    }
    const auto filter = fft.inverse();
    filters.emplace_back(filter.begin(), filter.end());
  }
  return filters;
}

}  // namespace dsfs::detail
