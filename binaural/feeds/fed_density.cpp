#include <fmt/format.h>

#include "binaural/feeds/fed_model.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {

using namespace detail;

namespace {

Warnings check_balance(const FeedDensity& density, const std::string& file) {
  // A mean direction of this size is a diffuseness of 0.7, which gives about three times the JND of ILD.
  constexpr double clear_change = 0.3;
  if (density.slow_change_of_direction() < clear_change) return {};
  return {
      {code_of(WarningCode::balance_changes),
       fmt::format(
           "the sound of {} comes from different sides at different times. The cues are those of its sum, "
           "which is more even than any moment, so judge its parts apart with `from` and `to`",
           file)}};
}

}  // namespace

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
  const FeedDensity density = model.density();
  Warnings warnings = check_balance(density, model.file);
  std::optional<double> events_per_s = model.scene.settings().events_per_s;
  model.has_measured_density = !events_per_s;
  if (model.has_measured_density) events_per_s = density.events_per_s();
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
