#include "dsfs/optimize.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>

#include "binaural/map/grid.hpp"
#include "binaural/map/shares.hpp"
#include "binaural/optimize/gain_search.hpp"
#include "binaural/optimize/guards.hpp"
#include "binaural/optimize/input_map.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {
namespace {

using namespace detail;

double span_db(std::vector<double> gains) {
  std::erase(gains, 0.0);
  return amplitude_to_db(*std::max_element(gains.begin(), gains.end()) /
                         *std::min_element(gains.begin(), gains.end()));
}

double merit_for(OptimizeGoal goal, const MapSummary& summary) {
  if (goal == OptimizeGoal::sweet_area) return summary.sweet_fraction;
  // The sweet area decides between gains that envelop equally many seats.
  constexpr double weight_of_sweet_area = 0.01;
  return merit_of(summary) + weight_of_sweet_area * summary.sweet_fraction;
}

Optimization optimize_in_arena(const Scene& scene, const Listener& listener,
                               const OptimizeSettings& settings) {
  MapSettings map_settings = settings.map;
  map_settings.progress = nullptr;
  const Map before = map_of_input(scene, listener, map_settings);
  Optimization best{.scene = with_gains(scene, gains_of(scene.layout())),
                    .before = before,
                    .after = before,
                    .warnings = before.warnings};
  constexpr double rounding_db = 1e-6;
  const double input_span_db = span_db(gains_of(scene.layout()));
  const bool input_too_wide = input_span_db > 2 * settings.max_gain_db + rounding_db;

  const bool for_sweet = settings.goal == OptimizeGoal::sweet_area;
  const Guards guards(for_sweet ? guards_of_gains_for_sweet_area : guards_of_gains_for_enveloped_area, scene,
                      before);
  const GainSpace space(scene, before.settings, settings.max_gain_db, listener.settings());
  bool changed = false;
  for (const auto& levels_db :
       search_levels(scene, listener, space, before.settings, settings.goal, settings.map.progress)) {
    const auto gains = space.gains(levels_db);
    if (!gains) continue;
    const Scene candidate = with_gains(scene, *gains);
    if (!guards.allow_layout(candidate)) continue;
    Map map = compute_map(candidate, listener, map_settings);
    if (!guards.allow_result(map.summary)) continue;
    // An input whose gains span too much gives way to gains that are only as good.
    const double required = input_too_wide && !changed ? 0 : least_improvement_in_merit;
    if (merit_for(settings.goal, map.summary) - merit_for(settings.goal, best.after.summary) < required)
      continue;
    best.scene = candidate;
    best.after = std::move(map);
    changed = true;
  }
  merge_warnings(best.warnings, check_envelopment_loss(before.summary, best.after.summary, Changed::gains));
  if (changed) return best;
  best.warnings.push_back(
      {code_of(WarningCode::gains_unchanged),
       fmt::format("no gains within {:g} dB that keep the layout's symmetry and its ear-height share give a "
                   "larger {}. The input's stay, and span {:.1f} dB",
                   2 * settings.max_gain_db,
                   for_sweet ? "sweet area" : "enveloped area without a smaller sweet one", input_span_db)});
  return best;
}

}  // namespace

Optimization optimize_gains(const Scene& scene, const Listener& listener, const OptimizeSettings& settings) {
  if (scene.model().mixing)
    throw InputError(
        "optimize needs independent signals, and supports neither this `playback` nor shared feeds; give "
        "`playback: independent`");
  require_within(settings.max_gain_db, "the largest gain in dB", {0, 30});
  require_within(static_cast<double>(scene.layout().loudspeakers.size()),
                 "the number of loudspeakers to optimise", {1, limits::optimised_loudspeakers});
  std::optional<Optimization> result;
  with_threads(settings.map.threads, [&] { result = optimize_in_arena(scene, listener, settings); });
  return std::move(result).value();
}

}  // namespace dsfs
