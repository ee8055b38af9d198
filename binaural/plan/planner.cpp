#include "binaural/plan/planner.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "binaural/map/grid.hpp"
#include "binaural/optimize/symmetry.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::detail {
namespace {

/// A count is recommended only if every block reaches the target, so the worst one weighs more than its area.
constexpr double weight_of_worst_block = 1.0 / 3;

std::shared_ptr<const Enclosure> enclosure_for_plan(const PlanSettings& settings) {
  if (!settings.given.loudspeakers.empty()) validate_layout(settings.given);
  return enclosure_around(settings.given, settings.scene);
}

/// The warnings are dropped here, since the map of each finished plan gives them again.
MapSettings resolved_for_plan(const MapSettings& map, const Layout& given, const Enclosure* enclosure) {
  Warnings ignored;
  const Walls* const walls = enclosure != nullptr ? &enclosure->walls() : nullptr;
  return resolve_map_settings(given, walls, map, ignored);
}

Aimer::Settings aimer_settings_of(const PlanSettings& settings) {
  return {.loudspeaker = settings.kind,
          .scene = settings.scene,
          .limits = {.miss_deg = settings.rules.max_miss_deg},
          .boxes = settings.boxes,
          .is_new = true};
}

template <class Item>
void append_all(std::vector<Item>& items, const std::vector<Item>& more) {
  items.insert(items.end(), more.begin(), more.end());
}

}  // namespace

Planner::Planner(PlanSettings settings, const Listener& listener)
    : settings_(std::move(settings)),
      listener_(listener),
      enclosure_(enclosure_for_plan(settings_)),
      resolved_map_(resolved_for_plan(settings_.map, settings_.given, enclosure_.get())),
      resolved_audience_(settings_.whole_audience
                             ? resolved_for_plan(*settings_.whole_audience, settings_.given, enclosure_.get())
                             : resolved_map_),
      site_(enclosure_, resolved_audience_, settings_.rules),
      aimer_(site_, aimer_settings_of(settings_)) {
  const double length_m = settings_.kind.length_m.value_or(0);
  const std::vector<StationRun> runs = find_stations(site_, settings_.supports, length_m, warnings_);
  if (is_venue_mirrored()) {
    if (std::optional<MountingTrack> left = MountingTrack::left_half_of(runs, site_, length_m))
      layouts_.emplace_back(settings_.given, site_, aimer_, std::move(*left), true, settings_.max_gain_db);
  }
  layouts_.emplace_back(settings_.given, site_, aimer_, MountingTrack(runs), false, settings_.max_gain_db);
}

bool Planner::is_venue_mirrored() const {
  const auto is_mirrored_with = [&](const MapSettings& seats) {
    return mirrors_sideways(settings_.given, settings_.scene, enclosure_.get(), seats, listener_.settings());
  };
  return paths_mirror_sideways(settings_.supports) && is_mirrored_with(resolved_map_) &&
         (!settings_.whole_audience || is_mirrored_with(resolved_audience_));
}

Planner::Start Planner::start_for(int count) const {
  for (const PlannedLayout& layout : layouts_) {
    std::vector<Design> designs = layout.even_spacings(count);
    append_all(designs, layout.starting_designs(designs));
    for (const Design& design : designs) {
      if (std::optional<BuiltDesign> built = layout.build(design))
        return {.layout = &layout, .plainest = std::move(*built)};
    }
  }
  reject(count);
}

// If the loudspeakers would fit with any aim, the guard on aims is what stops them.
void Planner::reject(int count) const {
  const PlannedLayout& whole = layouts_.back();
  Aimer::Settings unguarded = aimer_settings_of(settings_);
  unguarded.limits.miss_deg = any_miss_deg;
  const Aimer any_aim(site_, unguarded);
  const PlannedLayout layout(settings_.given, site_, any_aim, whole.track(), false, settings_.max_gain_db);
  for (const Design& design : layout.starting_designs(layout.even_spacings(count))) {
    if (!layout.build(design)) continue;
    throw InputError(
        fmt::format("{} loudspeakers cannot be planned, since some find no aim that {}. Give them "
                    "greater `heights`, or a larger `max_miss`",
                    count, aim_guard_in_words(settings_.rules.max_miss_deg)));
  }
  const double length_m = whole.track().length_m();
  if (length_m < least_spacing_m * count)
    throw InputError(
        fmt::format("`along`: {:.2g} m of it keep the rules, which is too short for {} loudspeakers that "
                    "are {:g} m apart",
                    length_m, count, least_spacing_m));
  throw InputError(
      fmt::format("{} loudspeakers do not fit where `along` lets them hang: each must be {:g} m from the "
                  "others, and all of a tilted column must be in the room and {:g} m from every ear",
                  count, least_spacing_m, least_distance_to_ears_m));
}

// The method:
// 1. Space the loudspeakers evenly in several ways, at several heights and aims, and rank these designs by
// their
//    quick score. Map the best in full. The best of those is the even spacing that the plan has to beat.
// 2. That is one start. The smaller plan, filled up to the count, is another.
// 3. Improve the better start by jumps and by a pattern search, and map the results in full. Those that keep
// the
//    guards and envelop no fewer seats than the even spacing are candidates, as it is itself.
// 4. If that ends below the smaller plan, improve the other start too. Then pick the most robust candidate.
Plan Planner::plan(int count, const Plan* smaller, int rounds, const Progress& progress) const {
  const Start start = start_for(count);
  const PlannedLayout& layout = *start.layout;
  DesignSearch search(
      {.scene = settings_.scene,
       .map = resolved_map_,
       .is_mirrored = layout.is_mirrored(),
       .weight_of_worst_block = weight_of_worst_block},
      listener_, [&](const Design& design) { return layout.build(design); }, start.plainest.layout);

  std::vector<Design> starts =
      search.best_of(layout.starting_designs(layout.even_spacings(count)), mapped_starting_designs);
  std::vector<ScoredDesign> candidates = search.mapped_within_guards(starts, part_of(progress, 0, 0));
  candidates.push_back(search.mapped(start.plainest));
  const ScoredDesign even = *std::max_element(
      candidates.begin(), candidates.end(),
      [](const auto& a, const auto& b) { return merit_of(a.summary) < merit_of(b.summary); });
  search.also_guard_against(even);
  candidates = {even};

  starts = {starts.empty() ? even.design : starts.front()};
  double least_share = 0;
  if (smaller != nullptr) {
    constexpr double tolerated_shortfall = 0.015;
    least_share = smaller->best.summary.enveloped_fraction - tolerated_shortfall;
    const std::optional<Design> filled_up =
        smaller->is_mirrored == layout.is_mirrored()
            ? layout.with_more(smaller->best.design, count - smaller->count)
            : std::nullopt;
    if (filled_up) starts = search.best_of({starts.front(), *filled_up}, 2);
  }

  const auto add_candidates_from = [&](const Design& design, const Progress& part) {
    constexpr double jumping_part_of_work = 0.1;
    const Design jumped =
        search.after_jumps(design, layout.jump_targets_m(), part_of(part, 0, jumping_part_of_work));
    const std::vector<SearchAxis> axes = layout.search_axes(count, settings_.kind.length_m.has_value());
    for (const ScoredDesign& one :
         search.improved(jumped, axes, rounds, part_of(part, jumping_part_of_work, 1))) {
      if (one.summary.enveloped_fraction >= even.summary.enveloped_fraction) candidates.push_back(one);
    }
  };
  add_candidates_from(starts.front(), progress);
  const bool is_good_enough = most_robust(candidates, least_share).summary.enveloped_fraction >= least_share;
  // The progress then stays at its end, but is still reported, which lets the caller interrupt.
  if (!is_good_enough && starts.size() > 1) add_candidates_from(starts.back(), part_of(progress, 1, 1));

  return {.count = count,
          .best = most_robust(candidates, least_share),
          .evenly_spaced = even.summary,
          .is_mirrored = layout.is_mirrored()};
}

}  // namespace dsfs::detail
