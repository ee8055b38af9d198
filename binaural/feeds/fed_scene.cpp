#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <filesystem>
#include <memory>
#include <span>

#include "binaural/feeds/fed_model.hpp"
#include "binaural/files/routing.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {

using namespace detail;

namespace {

/// The most by which two feeds can arrive apart at any seat, and what a band rings beyond that.
double longest_lag_s(const Scene& scene) {
  double apart_s = 0;
  for (const Source& source : scene.model().sources)
    apart_s = std::max(apart_s, 2 * norm(source.position_m) / speed_of_sound_m_s + source.feed.delay_s);
  return apart_s + grid_period_s / 2;
}

/// What shows only once the file has been read. Throws an InputError if it is silent.
Warnings check_read_file(const AudioReader& file, const Routing& routing) {
  Warnings warnings = file.finish_for_cues();
  if (file.frames_read() < file.rate_hz())
    warnings.push_back({code_of(WarningCode::recording_short),
                        file.name() + " is shorter than 1 s, so chance makes its channels look correlated"});
  if (!routing.ambisonics) return warnings;
  merge_warnings(warnings, routing.ambisonics->check_normalization(file));
  const int played_order = routing.scene.settings().playback.value_or(Playback{}).order;
  merge_warnings(warnings, routing.ambisonics->check_silent_degrees(file, played_order));
  return warnings;
}

/// Throws an InputError if all are silent. The scene has warned of those that its playback never feeds.
Warnings check_silent_feeds(const AudioReader& file, const Routing& routing, const std::vector<double>& rms) {
  if (std::count(rms.begin(), rms.end(), 0.0) == std::ssize(rms))
    throw InputError(file.name() + ": it is silent on every loudspeaker's channel");
  std::vector<int> silent;
  for (Eigen::Index l = 0; l < std::ssize(rms); ++l) {
    const bool is_fed = !routing.matrix || !routing.matrix->gains.row(l).isZero(0);
    if (is_fed && rms[l] == 0) silent.push_back(routing.scene.layout().loudspeakers[l].channel);
  }
  if (silent.empty()) return {};
  return {{code_of(WarningCode::feed_silent),
           fmt::format("{} is silent for {} {}", file.name(),
                       routing.matrix ? "the loudspeaker on channel" : "channel", list_numbers(silent))}};
}

std::vector<double> times_levels(std::vector<double> gains, const std::vector<double>& levels) {
  std::transform(gains.begin(), gains.end(), levels.begin(), gains.begin(), std::multiplies());
  return gains;
}

/// The factors that turn the scene's own gains into those that are played.
std::vector<double> levels_of_feeds(const Scene& scene, const std::vector<double>& played_gains,
                                    const std::vector<double>& rms) {
  std::vector<double> levels;
  for (std::size_t l = 0; l < rms.size(); ++l) {
    const double own_gain = scene.layout().loudspeakers[l].gain;
    levels.push_back(own_gain > 0 ? played_gains[l] / own_gain : rms[l]);
  }
  return levels;
}

}  // namespace

FedScene::FedScene(const Scene& scene, const std::filesystem::path& feeds, FeedOrder order)
    : FedScene(scene, feeds, FeedSettings{.order = order}) {}

FedScene::FedScene(const Scene& scene, const std::filesystem::path& feeds, const FeedSettings& settings) {
  AudioReader file(feeds, settings.passage);
  const Routing routing = route_feeds(file, scene, settings);
  const auto correlations =
      std::make_shared<const FeedCorrelations>(correlate_feeds(file, routing, longest_lag_s(routing.scene)));

  Scene::Model played = routing.scene.model();
  merge_warnings(played.warnings, routing.warnings);
  merge_warnings(played.warnings, check_read_file(file, routing));
  merge_warnings(played.warnings, check_silent_feeds(file, routing, correlations->rms));
  const std::vector<double> gains = times_levels(gains_of(played.layout), correlations->rms);
  Model model{.scene = Scene::Model::finish(std::move(played), gains),
              .correlations = correlations,
              .coherence = coherence_of(correlations),
              .file = file.name(),
              .levels = levels_of_feeds(scene, gains, correlations->rms),
              .holds_delays = routing.holds_delays};
  model_ = std::make_shared<Model>(Model::with_density(std::move(model)));
}

// The feeds stay those of this scene's decoder or panner. have_same_mixing() says whether the other has it
// too.
FedScene FedScene::Model::played_by(const Scene& other) const {
  Model model = *this;
  model.scene = without_own_signals(other, times_levels(gains_of(other.layout()), levels), holds_delays);
  return FedScene(std::make_shared<Model>(with_density(std::move(model))));
}

std::shared_ptr<const Listener::Model> FedScene::Model::ears_of(const Listener& listener,
                                                                Warnings& warnings) const {
  if (const double top_hz = listener.model().bands.back().centre_hz; top_hz >= correlations->rate_hz / 2.0) {
    throw InputError(fmt::format(
        "the feeds' rate of {} Hz is too low for the band at {:.0f} Hz; lower the second value of `bands`",
        correlations->rate_hz, top_hz));
  }
  std::array<float, bin_count> spectrum{};
  const Scene::Model& field = scene.model();
  const std::vector<Arrival> arrivals = field.direct_arrivals({});
  for (std::size_t l = 0; l < arrivals.size(); ++l) {
    const double share = (arrivals[l].power + field.sources[l].late.power) / field.power_at_origin;
    for (int k = 0; k < bin_count; ++k)
      spectrum[k] += static_cast<float>(share) * correlations->spectra[l][k];
  }
  const std::vector<Band>& bands = listener.model().bands;
  std::vector<double> powers(bands.size());
  std::transform(bands.begin(), bands.end(), powers.begin(),
                 [&](const Band& band) { return band_power(spectrum, band); });
  const std::vector<std::size_t> kept = sounding_bands(bands, powers, file, warnings);
  // With all its bands, the listener keeps its tables.
  if (kept.size() == bands.size()) return {std::make_shared<Listener>(listener), &listener.model()};
  return std::make_shared<Listener::Model>(listener.model(), kept);
}

const Scene& FedScene::scene() const { return model_->scene; }

}  // namespace dsfs
