#include "binaural/render/feed_streams.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>

#include "binaural/files/audio_file.hpp"
#include "binaural/render/ear_filters.hpp"
#include "binaural/render/grains.hpp"
#include "binaural/render/pieces.hpp"
#include "binaural/render/tail.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

constexpr double default_seconds = 10;

/// From the noises to feeds of unit power. Further channels pass.
Stream mixed(Stream noises, const Mixing& mixing) {
  const std::size_t further = noises.channels - mixing.noises();
  const std::size_t count = mixing.rows.size();
  FilterMatrix filters(noises.channels, std::vector<std::vector<float>>(count + further));
  for (std::size_t l = 0; l < count; ++l) {
    for (std::size_t k = 0; k < mixing.noises(); ++k) {
      const auto share = [&](double hz) {
        return mixing.at(l, k, hz) / std::sqrt(std::max(mixing.covariance(l, l, hz), 1e-100));
      };
      filters[k][l] = mixing.low_rows.empty() ? std::vector{static_cast<float>(share(0))}
                                              : shaping_filter(share, noises.rate_hz);
    }
  }
  for (std::size_t i = 0; i < further; ++i) filters[mixing.noises() + i][count + i] = {1};
  return convolve(std::move(noises), std::move(filters));
}

/// Each feed goes into the room through tails of its own, which start with its direct sound. Without a T60,
/// it goes through decorrelators.
FilterMatrix room_mix(const Scene& scene, Vec3 seat_m, int rate_hz, std::uint64_t seed) {
  const Scene::Model& model = scene.model();
  const std::optional<OctaveValues> t60_s = model.t60_s();
  const std::vector<Arrival> direct = model.direct_arrivals(seat_m);
  const double first_s = std::min_element(direct.begin(), direct.end(), [](auto& a, auto& b) {
                           return a.delay_s < b.delay_s;
                         })->delay_s;
  const BinPowers whole = bin_powers(model.late, 1 / std::max(model.late.power, 1e-200));
  auto decorrelators =
      decorrelation_filters(t60_s ? 1 : room_feeds * static_cast<int>(direct.size()), rate_hz, seed);
  Random random(seed, direct.size());
  FilterMatrix matrix;
  for (std::size_t l = 0; l < direct.size(); ++l) {
    BinPowers shares = bin_powers(model.sources[l].late, 1 / std::max(model.late.power, 1e-200));
    std::transform(shares.begin(), shares.end(), whole.begin(), shares.begin(),
                   [](float own, float all) { return own / std::max(all, 1e-30F); });
    if (t60_s) {
      matrix.push_back(decaying_tails(*t60_s, shares, direct[l].delay_s - first_s, rate_hz, random));
      continue;
    }
    for (auto& filter : matrix.emplace_back(decorrelators.begin() + room_feeds * l,
                                            decorrelators.begin() + room_feeds * (l + 1))) {
      for (float& tap : filter) tap *= std::sqrt(shares[0]);
    }
  }
  return matrix;
}

std::vector<float> convolved(const std::vector<float>& a, const std::vector<float>& b) {
  RealFft fft(static_cast<int>(std::bit_ceil(a.size() + b.size())));
  const auto bins = fft.forward(a);
  const std::vector<Complex> first(bins.begin(), bins.end());
  fft.forward(b);
  for (std::size_t k = 0; k < first.size(); ++k) bins[k] *= first[k] / static_cast<float>(fft.size());
  const auto samples = fft.inverse().first(a.size() + b.size());
  return {samples.begin(), samples.end()};
}

/// The room's copies of a mono signal come after all others, so that no path delay brings two together.
std::vector<std::vector<float>> mono_filters(const Scene& scene, int count, bool with_room, int rate_hz,
                                             std::uint64_t seed) {
  if (const std::optional<OctaveValues> t60_s = scene.model().t60_s(); with_room && t60_s) {
    auto filters = decorrelation_filters(count + 1, rate_hz, seed, true);
    const std::vector<float> latest = filters.back();
    filters.pop_back();
    Random random(seed, count);
    for (const auto& tail : decaying_tails(*t60_s, bin_powers({.power = 1}, 1), 0, rate_hz, random))
      filters.push_back(convolved(latest, tail));
    return filters;
  }
  auto filters = decorrelation_filters(count, rate_hz, seed);
  for (auto& filter :
       with_room ? decorrelation_filters(room_feeds, rate_hz, seed) : FilterMatrix::value_type{}) {
    filter.insert(filter.begin(), filters.front().size(), 0.0F);
    filters.push_back(std::move(filter));
  }
  return filters;
}

/// From the scene's inputs to its feeds.
Stream played(Stream inputs, const Scene& scene) {
  const Mixing* const mixing = scene.model().mixing.get();
  if (mixing == nullptr) return inputs;
  return mixed(std::move(inputs), *mixing);
}

/// Throws an InputError if this many signals cannot each have a long filter.
void require_filters_fit(const Scene& scene, int count, bool with_room, int rate_hz) {
  const std::optional<OctaveValues> t60_s = scene.model().t60_s();
  const double filter_s = 0.5 + (with_room && t60_s ? 2 * tail_length_s(*t60_s) : 0);
  if (filter_s * rate_hz * count > limits::filter_samples)
    throw InputError(fmt::format("{}: {} loudspeakers are over the limit for rendering any signal but noise",
                                 scene.layout().name, count));
}

/// The feeds, and at a seat in a room what they excite there. `make_feeds` gives the same on each call.
Stream with_reverberation(const std::function<Stream()>& make_feeds, const Scene& scene,
                          std::optional<Vec3> seat_m, std::uint64_t seed) {
  Stream feeds = make_feeds();
  if (!seat_m || !has_room(scene.settings())) return feeds;
  require_filters_fit(scene, feeds.channels, true, feeds.rate_hz);
  const Stream room = convolve(make_feeds(), room_mix(scene, *seat_m, feeds.rate_hz, seed));
  Stream both = side_by_side(feeds, room);
  both.endless = room.endless;
  both.lead_in_frames = room.lead_in_frames;
  return both;
}

/// The gain with which an event on one input keeps its level: at the central seat, which gets the mean of the
/// inputs' powers, or else in its feed.
double unit_gain_of(const Placer& placer, std::optional<Vec3> seat_m) {
  return seat_m ? std::sqrt(placer.sounding_inputs()) : 1;
}

Stream grain_feeds(const Scene& scene, std::optional<Vec3> seat_m, const RenderSettings& settings) {
  if (!settings.signal_file.empty()) throw InputError("grains and a signal file do not go together");
  const Placer placer(scene);
  const auto make_feeds = [&] {
    Stream grains = grain_stream(settings.grains.value(), placer, unit_gain_of(placer, seat_m),
                                 settings.rate_hz.value_or(default_rate_hz), settings.seed);
    grains.frames = std::llround(default_seconds * grains.rate_hz);
    return played(grains, scene);
  };
  return with_reverberation(make_feeds, scene, seat_m, settings.seed);
}

}  // namespace

std::vector<float> shaping_filter(const std::function<double(double)>& amplitude_at_hz, int rate_hz) {
  RealFft fft(2 * static_cast<int>(rate_hz * grid_period_s / 2));
  // Alternating signs move the peak to the middle.
  for (int k = 0; k < std::ssize(fft.bins()); ++k)
    fft.bins()[k] = static_cast<float>((k % 2 == 0 ? 1 : -1) *
                                       amplitude_at_hz(1.0 * k * rate_hz / fft.size()) / fft.size());
  const auto samples = fft.inverse();
  return {samples.begin(), samples.end()};
}

Stream feed_stream(const Scene& scene, std::optional<Vec3> seat_m, const RenderSettings& settings) {
  if (settings.grains) return grain_feeds(scene, seat_m, settings);
  const bool with_room = seat_m && has_room(scene.settings());
  const int count = input_count(scene);
  if (settings.signal_file.empty()) {
    // Steady noise shows no decay, so the room's channels are noises of their own.
    Stream noise = noise_stream(settings.noise, count + (with_room ? room_feeds : 0),
                                settings.rate_hz.value_or(default_rate_hz), settings.seed);
    noise.frames = std::llround(default_seconds * noise.rate_hz);
    return played(noise, scene);
  }

  const AudioReader file(settings.signal_file);
  const int rate_hz = settings.rate_hz.value_or(file.rate_hz());
  const auto given_feeds = [&] { return file_feeds(scene, settings, rate_hz); };
  if (file.channels() > 1) return with_reverberation(given_feeds, scene, seat_m, settings.seed);
  const auto mono = [&] { return file_stream(settings, {0}, rate_hz); };
  if (settings.decorrelation == Decorrelation::grains) {
    const Placer placer(scene);
    const auto dealt_feeds = [&] {
      return played(piece_stream(mono(), placer, unit_gain_of(placer, seat_m), settings.seed), scene);
    };
    return with_reverberation(dealt_feeds, scene, seat_m, settings.seed);
  }
  require_filters_fit(scene, count, with_room, rate_hz);
  return played(convolve(mono(), {mono_filters(scene, count, with_room, rate_hz, settings.seed)}), scene);
}

}  // namespace dsfs::detail
