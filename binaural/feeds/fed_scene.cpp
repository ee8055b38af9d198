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

FedScene::FedScene(const Scene& scene, const std::filesystem::path& feeds, FeedOrder order)
    : FedScene(scene, feeds, FeedSettings{.order = order}) {}

FedScene::FedScene(const Scene& scene, const std::filesystem::path& feeds, const FeedSettings& settings) {
  AudioReader file(feeds, settings.passage);
  const Routing routing = route_feeds(file, scene, settings.order);
  Scene::Model played = routing.scene.model();
  const Layout& layout = played.layout;
  double reach_s = 0;
  for (const Source& source : played.sources)
    reach_s = std::max(reach_s, 2 * norm(source.position_m) / speed_of_sound_m_s + source.feed.delay_s);
  const auto correlations = std::make_shared<FeedCorrelations>(
      correlate_feeds(file, routing.channels, reach_s + grid_period_s / 2));
  merge_warnings(played.warnings, routing.warnings);
  merge_warnings(played.warnings, file.finish_for_cues());
  if (file.frames_read() < file.rate_hz())
    played.warnings.push_back(
        {code_of(WarningCode::recording_short),
         file.name() + " is shorter than 1 s, so chance makes its channels look correlated"});

  std::vector<int> silent;
  std::vector<double> gains = gains_of(layout);
  std::vector<double> levels;
  for (std::size_t l = 0; l < gains.size(); ++l) {
    gains[l] *= correlations->rms[l];
    const double own_gain = scene.layout().loudspeakers[l].gain;
    levels.push_back(own_gain > 0 ? gains[l] / own_gain : correlations->rms[l]);
    if (correlations->rms[l] == 0) silent.push_back(layout.loudspeakers[l].channel);
  }
  if (silent.size() == gains.size())
    throw InputError(file.name() + ": it is silent on every loudspeaker's channel");
  if (!silent.empty())
    played.warnings.push_back(
        {code_of(WarningCode::feed_silent),
         fmt::format("{} is silent for channel {}", file.name(), list_numbers(silent))});
  played.settings.gains = GainRule::file;
  model_ = std::make_shared<Model>(
      Model::with_density({Scene::Model::finish(std::move(played), gains), correlations,
                           coherence_of(correlations), file.name(), levels}));
}

FedScene FedScene::Model::played_by(const Scene& other) const {
  std::vector<double> gains = gains_of(other.layout());
  std::transform(gains.begin(), gains.end(), levels.begin(), gains.begin(), std::multiplies());
  return FedScene(std::make_shared<Model>(
      with_density({with_gains(other, gains), correlations, coherence, file, levels})));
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
