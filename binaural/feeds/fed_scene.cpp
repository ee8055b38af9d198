#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <filesystem>
#include <memory>
#include <span>

#include "binaural/audio/routing.hpp"
#include "binaural/cues/envelopment.hpp"
#include "binaural/fast/direction_table.hpp"
#include "binaural/feeds/correlations.hpp"
#include "binaural/feeds/fed_model.hpp"
#include "binaural/map/grid.hpp"
#include "dsfs/audio.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {

using namespace detail;

namespace {

/// Real and imaginary parts apart, which vectorises twice as well.
struct SplitSpectrum {
  std::array<float, bin_count> real{};
  std::array<float, bin_count> imaginary{};

  void assign(std::span<const Complex> bins, double scale) {
    for (std::size_t k = 0; k < std::min<std::size_t>(bins.size(), bin_count); ++k) {
      real[k] = static_cast<float>(scale) * bins[k].real();
      imaginary[k] = static_cast<float>(scale) * bins[k].imag();
    }
  }
  [[nodiscard]] Complex operator[](int k) const { return {real[k], imaginary[k]}; }
  void add_product(const SplitSpectrum& a, const SplitSpectrum& b) {
    for (int k = 0; k < bin_count; ++k) {
      real[k] += a.real[k] * b.real[k] - a.imaginary[k] * b.imaginary[k];
      imaginary[k] += a.real[k] * b.imaginary[k] + a.imaginary[k] * b.real[k];
    }
  }
};

/// The feeds' cross-spectra as they arrive at one seat. Each pair's correlation is shifted by its path delays
/// first; only the lags near zero then matter, and they fit the heads' coarse frequency grid.
class ArrivingFeeds {
 public:
  ArrivingFeeds(const FedScene::Model& model, const Listener::Model& listener, Vec3 seat_m)
      : listener_(listener), arrivals_(model.scene.model().direct_arrivals(seat_m)) {
    const FeedCorrelations& feeds = *model.correlations;
    const double power = model.scene.model().total_power(model.scene.arrivals(seat_m));
    const std::vector<Source>& sources = model.scene.model().sources;
    RealFft fft(static_cast<int>(std::lround(feeds.rate_hz * grid_period_s)));
    const int half = (fft.size() - 1) / 2;
    std::vector<float> taper(half + 1);
    for (int lag = 0; lag <= half; ++lag)
      taper[lag] = static_cast<float>(square(std::sin(pi / 2 * std::min(1.0, 4.0 * (half - lag) / half))));

    pairs_.reserve(feeds.pairs.size());
    for (std::size_t l = 0; l < arrivals_.size(); ++l) {
      for (std::size_t m = l; m < arrivals_.size(); ++m) {
        const std::vector<float>& correlation = feeds.pairs[pairs_.size()];
        const double shift = (arrivals_[m].delay_s - arrivals_[l].delay_s) * feeds.rate_hz;
        const long whole = std::lround(shift);
        for (int lag = -half; lag <= half; ++lag) {
          const long index = feeds.reach + lag - whole;
          fft.samples()[lag < 0 ? lag + fft.size() : lag] =
              index >= 0 && index < std::ssize(correlation) ? taper[std::abs(lag)] * correlation[index] : 0;
        }
        fft.forward();
        delay_bins(fft.bins(), (shift - static_cast<double>(whole)) / fft.size());
        if (l == m && sources[l].room_power > 0) add_to_room(fft.bins(), sources[l].room_power / power);
        // Each pair is later added to its mirror image, so the diagonal counts half.
        pairs_.emplace_back().assign(
            fft.bins(), std::sqrt(arrivals_[l].power * arrivals_[m].power) / power * (l == m ? 0.5 : 1));
      }
    }
  }

  // S_AB = sum over l, m of conj(H_lA) C_lm H_mB
  EarSpectra operator()(double yaw_deg) const {
    std::vector<std::array<SplitSpectrum, 2>> heads(arrivals_.size());
    EarResponses responses;
    for (std::size_t l = 0; l < arrivals_.size(); ++l) {
      listener_.head.model().responses(listener_.as_seen(arrivals_[l].direction, yaw_deg), responses);
      for (const int ear : {0, 1}) heads[l][ear].assign(responses[ear], 1);
    }
    EarSpectra spectra = room_;
    auto pair = pairs_.begin();
    for (std::size_t l = 0; l < heads.size(); ++l) {
      std::array<SplitSpectrum, 2> sums;
      for (std::size_t m = l; m < heads.size(); ++m, ++pair) {
        for (const int ear : {0, 1}) sums[ear].add_product(*pair, heads[m][ear]);
      }
      for (int k = 0; k < bin_count; ++k) {
        const Complex cross = std::conj(heads[l][0][k]) * sums[1][k] + heads[l][1][k] * std::conj(sums[0][k]);
        spectra.left[k] += 2 * (std::conj(heads[l][0][k]) * sums[0][k]).real();
        spectra.right[k] += 2 * (std::conj(heads[l][1][k]) * sums[1][k]).real();
        spectra.cross_real[k] += cross.real();
        spectra.cross_imaginary[k] += cross.imag();
      }
    }
    return spectra;
  }

 private:
  /// The room decorrelates the feeds, so only their own spectra count.
  void add_to_room(std::span<const Complex> feed_spectrum, double power) {
    const EarSpectra& unit = listener_.room_spectra();
    for (const auto part : spectrum_parts) {
      for (std::size_t k = 0; k < std::min<std::size_t>(feed_spectrum.size(), bin_count); ++k)
        (room_.*part)[k] += static_cast<float>(power) * feed_spectrum[k].real() * (unit.*part)[k];
    }
  }

  const Listener::Model& listener_;
  EarSpectra room_;
  std::vector<Arrival> arrivals_;
  std::vector<SplitSpectrum> pairs_;
};

void check_rate(const FedScene& scene, const Listener& listener) {
  const int rate_hz = scene.model().correlations->rate_hz;
  const double top_hz = listener.model().bands.back().centre_hz;
  if (top_hz < rate_hz / 2.0) return;
  throw InputError(fmt::format(
      "the feeds' rate of {} Hz is too low for the band at {:.0f} Hz; lower the second value of --bands",
      rate_hz, top_hz));
}

/// Each yaw's spectra become one row of a block, which the table's kernel then reads with a single tap.
void judge_fed_seat(const ArrivingFeeds& feeds, const Listener::Model& listener, MapPoint& point) {
  const RowFormat& format = listener.table().format();
  std::vector<Word> rows(yaw_count * format.row_words());
  for (int k = 0; k < yaw_count; ++k)
    format.project(feeds(listener.yaw_deg(k)), &rows[(yaw_count - 1 - k) * format.row_words()]);
  Batch batch{.taps = {{0, yaw_count - 1, 1}}};
  batch.end_seat();
  evaluate_batch(format, rows.data(), batch);
  judge_poses(listener, batch.cues[0], point);
}

}  // namespace

FedScene::FedScene(const Scene& scene, const std::filesystem::path& feeds, FeedOrder order) {
  AudioReader file(feeds);
  const Routing routing = route_feeds(file, scene, order);
  Layout layout = routing.scene.layout();
  double farthest_m = 0;
  for (const Loudspeaker& loudspeaker : layout.loudspeakers)
    farthest_m = std::max(farthest_m, norm(loudspeaker.position_m));
  FeedCorrelations correlations =
      correlate_feeds(file, routing.channels, 2 * farthest_m / speed_of_sound_m_s + grid_period_s / 2);
  layout.warnings = scene.warnings();
  merge_warnings(layout.warnings, routing.warnings);
  merge_warnings(layout.warnings, file.finish_for_cues());
  if (file.frames_read() < file.rate_hz()) {
    layout.warnings.push_back(
        {"recording_short",
         file.name() + " is shorter than 1 s, so chance makes its channels look correlated"});
  }
  std::vector<int> silent;
  std::vector<double> levels;
  for (std::size_t l = 0; l < layout.loudspeakers.size(); ++l) {
    layout.loudspeakers[l].gain *= correlations.rms[l];
    const double own_gain = scene.layout().loudspeakers[l].gain;
    levels.push_back(own_gain > 0 ? layout.loudspeakers[l].gain / own_gain : correlations.rms[l]);
    if (correlations.rms[l] == 0) silent.push_back(layout.loudspeakers[l].channel);
  }
  if (silent.size() == layout.loudspeakers.size())
    throw InputError(file.name() + ": it is silent on every loudspeaker's channel");
  if (!silent.empty())
    layout.warnings.push_back(
        {"feed_silent", fmt::format("{} is silent for channel {}", file.name(), list_numbers(silent))});
  SceneSettings settings = scene.settings();
  settings.gains = GainRule::file;
  model_ = std::make_shared<Model>(Model{Scene(std::move(layout), settings),
                                         std::make_shared<FeedCorrelations>(std::move(correlations)),
                                         file.name(), levels});
}

FedScene FedScene::Model::played_by(const Scene& other) const {
  std::vector<double> gains = gains_of(other.layout());
  std::transform(gains.begin(), gains.end(), levels.begin(), gains.begin(), std::multiplies());
  return FedScene(std::make_shared<Model>(Model{with_gains(other, gains), correlations, file, levels}));
}

std::unique_ptr<Listener::Model> FedScene::Model::ears_of(const Listener& listener,
                                                          Warnings& warnings) const {
  std::array<float, bin_count> spectrum{};
  const Scene::Model& field = scene.model();
  const std::vector<Arrival> arrivals = field.direct_arrivals({});
  for (std::size_t l = 0; l < arrivals.size(); ++l) {
    const double share = (arrivals[l].power + field.sources[l].room_power) / field.power_at_origin;
    for (int k = 0; k < bin_count; ++k)
      spectrum[k] += static_cast<float>(share) * correlations->spectra[l][k];
  }
  const std::vector<Band>& bands = listener.model().bands;
  std::vector<double> powers(bands.size());
  std::transform(bands.begin(), bands.end(), powers.begin(),
                 [&](const Band& band) { return band_power(spectrum, band); });
  return std::make_unique<Listener::Model>(listener.model(), sounding_bands(bands, powers, file, warnings));
}

const Scene& FedScene::scene() const { return model_->scene; }

Seat probe(const FedScene& scene, const Listener& listener, Vec3 seat_m) {
  check_rate(scene, listener);
  Seat seat = listener.model().describe_seat(scene.scene(), seat_m);
  merge_warnings(seat.warnings, {extrapolation_warning("the signals are not white noise")});
  const auto ears = scene.model().ears_of(listener, seat.warnings);
  ears->judge(ArrivingFeeds(scene.model(), *ears, seat_m), seat);
  return seat;
}

Map compute_map(const FedScene& scene, const Listener& listener, const MapSettings& settings) {
  check_rate(scene, listener);
  const std::size_t pairs = scene.model().correlations->pairs.size();
  if (square(settings.grid_points) * static_cast<double>(pairs + 50) > limits::seats_times_feed_pairs) {
    throw InputError(fmt::format("--grid {} with {} pairs of feeds is over the limit for --feeds",
                                 settings.grid_points, pairs));
  }
  Warnings dropped;
  const auto ears = scene.model().ears_of(listener, dropped);
  const SeatEvaluator field = field_evaluator(scene.scene());
  Map map = map_with(scene.scene(), &listener, settings,
                     [&](std::span<const Vec3> seats_m, std::span<MapPoint> points) {
                       field(seats_m, points);
                       for (std::size_t i = 0; i < seats_m.size(); ++i)
                         judge_fed_seat(ArrivingFeeds(scene.model(), *ears, seats_m[i]), *ears, points[i]);
                     });
  merge_warnings(map.warnings, dropped);
  merge_warnings(map.warnings, {extrapolation_warning("the signals are not white noise")});
  return map;
}

}  // namespace dsfs
