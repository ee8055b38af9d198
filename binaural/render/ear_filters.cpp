#include "binaural/render/ear_filters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <span>

#include "binaural/cues/listener_model.hpp"
#include "binaural/dsp/bins.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

/// Room for what a fractional delay puts before a response's onset.
constexpr double lead_s = 0.002;

/// Turns transfer functions on the heads' frequency grid into impulse responses at any rate.
class FilterMaker {
 public:
  FilterMaker(int rate_hz, double head_rate_hz)
      : rate_hz_(rate_hz),
        top_hz_(std::min({rate_hz / 2.0, head_rate_hz / 2, (bin_count - 1) * bin_hz})),
        fft_(grid_period_samples(rate_hz)) {}

  std::vector<float> operator()(std::span<const Complex> response, const BinPowers& powers, double delay_s) {
    const auto bins = fft_.bins();
    for (std::size_t k = 0; k < bins.size(); ++k) {
      // A hard edge at the top would ring through the whole period.
      const double left =
          std::clamp((top_hz_ - static_cast<double>(k) * bin_hz) / (0.04 * top_hz_), 0.0, 1.0);
      bins[k] = left > 0 ? response[k] * static_cast<float>(std::sqrt(powers[k]) *
                                                            square(std::sin(pi / 2 * left)) / fft_.size())
                         : Complex();
    }
    const double whole_samples = std::floor(delay_s * rate_hz_);
    delay_bins(bins, ((delay_s + lead_s) * rate_hz_ - whole_samples) / fft_.size());
    const auto samples = fft_.inverse();
    std::vector<float> filter(static_cast<std::size_t>(whole_samples));
    filter.insert(filter.end(), samples.begin(), samples.end());
    return filter;
  }

 private:
  int rate_hz_;
  double top_hz_;
  RealFft fft_;
};

/// Two uncorrelated signals through these have the room's spectra: Cholesky's factor of the ears' 2 x 2
/// matrix.
std::array<EarResponses, room_feeds> room_responses(const EarSpectra& room) {
  std::array<EarResponses, room_feeds> parts{};
  for (int k = 0; k < bin_count; ++k) {
    parts[0][0][k] = std::sqrt(room.left[k]);
    parts[0][1][k] = Complex(room.cross_real[k], room.cross_imaginary[k]) / std::sqrt(room.left[k] + 1e-30F);
    parts[1][1][k] = std::sqrt(std::max(0.0F, room.right[k] - squared_magnitude(parts[0][1][k])));
  }
  // They ring both before and after their peak, which moves to the middle of the period.
  for (EarResponses& part : parts) {
    for (auto& ear : part) delay_bins(ear, 0.5 - lead_s / grid_period_s);
  }
  return parts;
}

}  // namespace

FilterMatrix ear_filters(const Scene& scene, const Listener& listener, Vec3 seat_m, double yaw_deg,
                         int rate_hz) {
  const Arrivals all = scene.model().arrivals(seat_m);
  // These each come from one loudspeaker, and have a delay.
  std::vector<Arrival> arrivals = all.direct;
  arrivals.insert(arrivals.end(), all.mirrored.begin(), all.mirrored.end());
  const std::size_t count = scene.layout().loudspeakers.size();
  const auto [first, last] = std::minmax_element(arrivals.begin(), arrivals.end(),
                                                 [](auto& a, auto& b) { return a.delay_s < b.delay_s; });
  const double taps = (last->delay_s - first->delay_s + grid_period_s) * rate_hz + block_frames;
  if (taps * static_cast<double>(count) > limits::filter_samples) {
    throw InputError(fmt::format(
        "{}: {} loudspeakers with delays of up to {:.2f} s at {} Hz are over the limit for rendering",
        scene.layout().name, count, last->delay_s - first->delay_s, rate_hz));
  }

  FilterMaker make(rate_hz, listener.head().sample_rate_hz());
  FilterMatrix filters(count, {{}, {}});
  EarResponses responses;
  const double scale = 1 / scene.model().power_at_origin;
  for (const Arrival& arrival : arrivals) {
    listener.head().model().responses(listener.model().as_seen(arrival.direction, yaw_deg), responses);
    for (const int ear : {0, 1}) {
      const std::vector<float> path =
          make(responses[ear], bin_powers(arrival, scale), arrival.delay_s - first->delay_s);
      std::vector<float>& sum = filters[arrival.loudspeaker][ear];
      sum.resize(std::max(sum.size(), path.size()));
      std::transform(path.begin(), path.end(), sum.begin(), sum.begin(), std::plus());
    }
  }
  if (!has_room(scene.settings())) return filters;

  // A room's tails bring their own delays.
  const double delay_s = scene.settings().room ? 0 : last->delay_s - first->delay_s;
  const BinPowers flat = bin_powers({.power = 1}, 1);
  EarSpectra late;
  listener.model().add_late_spectra(all, 1 / scale, yaw_deg, late);
  for (const EarResponses& part : room_responses(late))
    filters.push_back({make(part[0], flat, delay_s), make(part[1], flat, delay_s)});
  return filters;
}

}  // namespace dsfs::detail
