#include "binaural/plan/optimize_design.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "binaural/map/grid.hpp"
#include "binaural/map/shares.hpp"
#include "binaural/optimize/input_map.hpp"
#include "binaural/plan/design_search.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

/// Returns the scene's layout with the aim and the gain that each loudspeaker has in the scene.
Layout layout_as_installed(const Scene& scene) {
  Layout layout = scene.layout();
  for (std::size_t l = 0; l < layout.loudspeakers.size(); ++l)
    layout.loudspeakers[l].aim = scene.model().sources[l].aim;
  if (layout.decoder) layout.decoder->replaces_gains = false;
  return layout;
}

/// Removes the settings that would replace a layout's own aims and gains.
SceneSettings without_aims_and_gains(SceneSettings settings) {
  settings.gains = GainRule::file;
  settings.aim_m.reset();
  settings.aim_elevation_deg.reset();
  settings.muted_groups.clear();
  return settings;
}

/// Warns of the new gains that exceed the input's largest, since they need headroom that may not be there.
Warnings check_raised_gains(const Layout& before, const Layout& after) {
  constexpr int decimals = 2;
  constexpr double least_shown_db = 0.005;
  const std::vector<double> input_gains = gains_of(before);
  const double largest_input_gain = *std::max_element(input_gains.begin(), input_gains.end());
  std::vector<int> channels;
  double most_db = 0;
  for (const Loudspeaker& one : after.loudspeakers) {
    if (one.gain <= largest_input_gain * db_to_amplitude(least_shown_db)) continue;
    channels.push_back(one.channel);
    most_db = std::max(most_db, amplitude_to_db(one.gain / largest_input_gain));
  }
  if (channels.empty()) return {};
  return {{code_of(WarningCode::gains_raised),
           fmt::format("the new gains are up to {0} dB above the input's largest, on channel {1}. Check the "
                       "headroom, or lower all gains by {0} dB",
                       format_number(most_db, decimals), list_numbers(channels))}};
}

/// Where only some loudspeakers are at ear height, their guard is the likely cause, and the warning says so.
Warning warning_of_no_change(const Layout& layout, const FreeParameters& free) {
  std::string message = fmt::format(
      "no change that keeps the layout's symmetry, {} envelops clearly more seats, so the input stays",
      guards_of_designs_in_words);
  const std::vector<bool> is_in_layer = at_ear_height_in(layout);
  const std::ptrdiff_t members = std::count(is_in_layer.begin(), is_in_layer.end(), true);
  if (!free.gains && members > 0 && members < std::ssize(is_in_layer))
    message +=
        ". Raising or turning the loudspeakers at ear height lowers their share at the central seat; add "
        "gains to `free`, so that they can make up for it";
  return {code_of(WarningCode::gains_unchanged), message};
}

}  // namespace

// The method:
// 1. Rank the layout as it is, and its variants at the usual heights and aims, by their quick score.
// 2. Improve the best of them by a pattern search.
// 3. Compute full maps of the results and of the best designs of step 1. Of those that keep the guards and
//    beat the input, pick the most robust one.
Optimization optimize_design(const Scene& scene, const Listener& listener, const OptimizeSettings& settings,
                             const FreeParameters& free) {
  constexpr int rounds = 9;
  require_within(static_cast<double>(scene.layout().loudspeakers.size()),
                 "the number of loudspeakers to optimise", {1, limits::coherent_loudspeakers});
  const Progress& progress = settings.map.progress;
  MapSettings map_settings = settings.map;
  map_settings.progress = nullptr;
  const Map before = map_of_input(scene, listener, map_settings);

  const Layout installed = layout_as_installed(scene);
  const SceneSettings scene_settings = without_aims_and_gains(scene.settings());
  const AdjustableLayout adjustable(scene, installed, scene_settings, before.settings, listener.settings(),
                                    free, settings.max_gain_db);
  DesignSearch search(
      {.scene = scene_settings, .map = before.settings, .is_mirrored = adjustable.is_mirrored()}, listener,
      [&](const Design& design) { return adjustable.build(design); });
  search.guard_from(installed, before.summary, at_ear_height_in(installed));

  const std::vector<Design> starts = search.best_of(adjustable.starting_designs(), mapped_starting_designs);
  if (starts.empty()) throw InputError("`heights`: " + adjustable.describe_obstacle());
  std::vector<ScoredDesign> candidates = search.mapped_within_guards(starts, part_of(progress, 0, 0));
  const std::vector<ScoredDesign> improved =
      search.improved(starts.front(), adjustable.search_axes(), rounds, progress);
  candidates.insert(candidates.end(), improved.begin(), improved.end());
  // Nobody turns, moves or trims loudspeakers for less than half a point of the share, or of the grade.
  constexpr double least_worthwhile_merit = 0.005;
  std::erase_if(candidates, [&](const ScoredDesign& one) {
    return merit_of(one.summary) < merit_of(before.summary) + least_worthwhile_merit;
  });

  Optimization result{.scene = scene, .before = before, .after = before, .warnings = before.warnings};
  if (candidates.empty()) {
    result.warnings.push_back(warning_of_no_change(installed, free));
    return result;
  }
  result.scene = most_robust(candidates).scene;
  result.after = compute_map(result.scene, listener, map_settings);
  merge_warnings(result.warnings,
                 check_envelopment_loss(before.summary, result.after.summary, Changed::design));
  merge_warnings(result.warnings, check_raised_gains(scene.layout(), result.scene.layout()));
  return result;
}

}  // namespace dsfs::detail
