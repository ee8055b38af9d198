#include <fmt/format.h>

#include "binaural/cues/sparseness.hpp"
#include "binaural/feeds/fed_model.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {

using namespace detail;

FeedDensity FedScene::Model::density() const {
  // The scene's gains hold each feed's rms, which its history holds too.
  std::vector<Arrival> direct = scene.model().direct_arrivals({});
  for (std::size_t l = 0; l < direct.size(); ++l) {
    const double rms = correlations->rms[l];
    direct[l].power = rms > 0 ? direct[l].power / square(rms) : 0;
  }
  return {correlations->history, direct};
}

FedScene::Model FedScene::Model::with_density(Model model) {
  model.has_measured_density = !model.scene.settings().events_per_s;
  if (!model.has_measured_density) return model;
  const std::optional<double> events_per_s = model.density().events_per_s();
  Warnings warnings;
  if (!events_per_s) {
    warnings.push_back(
        {code_of(WarningCode::density_unknown),
         fmt::format("under {:g} s of the sound of {} reaches the central seat directly. That is too little "
                     "to measure its density, so it counts as steady; `events` can give one",
                     shortest_sound_for_density_s, model.file)});
  }
  model.scene = model.scene.model().with_events(events_per_s.value_or(HUGE_VAL), warnings);
  return model;
}

}  // namespace dsfs
