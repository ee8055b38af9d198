#include "dsfs/optimize.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>

#include "binaural/map/grid.hpp"
#include "binaural/map/shares.hpp"
#include "binaural/optimize/gain_search.hpp"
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

Optimization optimize_in_arena(const Scene& scene, const Listener& listener,
                               const OptimizeSettings& settings) {
  MapSettings judged = settings.map;
  judged.progress = nullptr;
  const Map before = compute_map(scene, listener, judged);
  if (before.summary.audience_area_m2 == 0)
    throw InputError(scene.layout().name +
                     " encloses no audience to optimise for; name the seats, as in `audience: circle:2`");
  Optimization best{with_gains(scene, gains_of(scene.layout())), before, before, before.warnings};
  const double input_span_db = span_db(gains_of(scene.layout()));
  const bool input_too_wide = input_span_db > 2 * settings.max_gain_db + 1e-6;

  const GainSpace space(scene, before.settings, settings.max_gain_db, listener.settings());
  bool changed = false;
  const bool for_sweet = settings.goal == OptimizeGoal::sweet_area;
  // The sweet area decides between gains that envelop equally many seats.
  const auto score = [&](const Map& map) {
    return for_sweet ? map.summary.sweet_fraction : merit_of(map.summary) + 0.01 * map.summary.sweet_fraction;
  };
  for (const auto& levels_db :
       search_levels(scene, listener, space, before.settings, settings.goal, settings.map.progress)) {
    const auto gains = space.gains(levels_db);
    if (!gains) continue;
    const Scene candidate = with_gains(scene, *gains);
    Map map = compute_map(candidate, listener, judged);
    const bool keeps_guards =
        map.summary.sweet_fraction >= before.summary.sweet_fraction &&
        keeps_direct_share(before.summary, map.summary) &&
        (for_sweet || map.summary.enveloped_fraction >= before.summary.enveloped_fraction);
    if (!keeps_guards || score(map) - score(best.after) < (input_too_wide && !changed ? 0 : 1e-5)) continue;
    best.scene = candidate;
    best.after = std::move(map);
    changed = true;
  }
  const double before_grade = before.summary.mean_envelopment;
  if (const double grade = best.after.summary.mean_envelopment;
      grade < before_grade - tolerated_loss_of_envelopment) {
    best.warnings.push_back({code_of(WarningCode::envelopment_lowered),
                             fmt::format("the new gains buy area at the cost of envelopment, whose mean "
                                         "falls from {:.0f} to {:.0f}. A smaller `max_gain_db` costs less",
                                         before_grade, grade)});
  }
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
