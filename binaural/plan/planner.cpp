#include "binaural/plan/planner.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "binaural/map/grid.hpp"
#include "binaural/optimize/symmetry.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/scene/inspect.hpp"
#include "libdsfs/scene/radiator.hpp"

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

/// The new loudspeakers change places during a search, so they count as one. All are at ear height if any of
/// them is when they hang as low as they can.
std::vector<bool> ear_height_layer_of(const Layout& lowest, int count) {
  std::vector<bool> is_member = at_ear_height_in(lowest);
  const auto first_new = is_member.end() - count;
  const bool has_any = std::find(first_new, is_member.end(), true) != is_member.end();
  std::fill(first_new, is_member.end(), has_any);
  return is_member;
}

/// Returns the level of each band's mean direct power over all seats, as a mean over the bands. Walls hide
/// nothing.
double mean_level_at_seats_db(const Sightlines& sightlines, const Emitter& loudspeaker) {
  std::array<double, default_band_count> sums{};
  for (const Sightlines::Ears& seat : sightlines.ears()) {
    const Vec3 way_m = seat.position_m - loudspeaker.position_m;
    Arrival arrival{.power = seat.area_m2 / sightlines.seating().area_m2() / dot(way_m, way_m)};
    loudspeaker.radiator->shape(loudspeaker.axes.to_own(way_m), arrival);
    const std::array<double, default_band_count> powers = band_powers(arrival);
    for (int b = 0; b < default_band_count; ++b) sums[b] += powers[b];
  }
  double level_db = 0;
  for (const double sum : sums) level_db += power_to_db(sum) / default_band_count;
  return level_db;
}

/// A gain of 1 is that of all boxes in phase, so a curved column gives the seats far less than a point does.
/// This returns the difference, for columns that hang along the track at a middling height.
double make_up_for_curves_db(const Site& site, const Aimer& aimer, const MountingTrack& track,
                             const SceneSettings& scene) {
  constexpr int samples = 8;
  const std::vector<double> heights_m = starting_heights_m(site.seating().area_m2(), track.rises_m());
  double losses_db = 0;
  int columns = 0;
  for (int i = 0; i < samples; ++i) {
    const Station& station = track.at(track.length_m() * (i + 0.5) / samples);
    const Vec3 position_m = station.places[station.nearest_to(heights_m[heights_m.size() / 2])].position_m;
    const std::optional<Aimed> aimed = aimer.aimed(position_m, {.aiming = Aiming::across}, false);
    if (!aimed || aimed->loudspeaker.splay_deg.empty()) continue;
    Loudspeaker point = aimed->loudspeaker;
    point.source = SourceModel::point;
    losses_db += mean_level_at_seats_db(site.sightlines(), emitter_of(point, scene)) -
                 mean_level_at_seats_db(site.sightlines(), emitter_of(aimed->loudspeaker, scene));
    ++columns;
  }
  return columns > 0 ? rounded_to(losses_db / columns, level_step_db) : 0;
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
  MountingTrack whole(runs);
  GainRange gains{.max_gain_db = settings_.max_gain_db};
  const bool adds_curves = settings_.boxes || !settings_.kind.splay_deg.empty();
  if (adds_curves && !settings_.given.loudspeakers.empty())
    gains.make_up_db = make_up_for_curves_db(site_, aimer_, whole, settings_.scene);
  if (is_venue_mirrored()) {
    if (std::optional<MountingTrack> left = MountingTrack::left_half_of(runs, site_, length_m))
      layouts_.emplace_back(settings_.given, site_, aimer_, std::move(*left), true, gains);
  }
  layouts_.emplace_back(settings_.given, site_, aimer_, std::move(whole), false, gains);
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
  const PlannedLayout layout(settings_.given, site_, any_aim, whole.track(), false, {});
  for (const Design& design : layout.starting_designs(layout.even_spacings(count))) {
    if (!layout.build(design)) continue;
    throw InputError(
        fmt::format("{} loudspeakers cannot be planned, since some find no aim that {}. Give them greater "
                    "`heights`, or a larger `max_miss`",
                    count, aim_guard_in_words(settings_.rules.max_miss_deg)));
  }
  const double length_m = whole.track().length_m();
  if (length_m < least_spacing_m * count)
    throw InputError(
        fmt::format("`along`: {:.2g} m of it keep the rules, which is too short for {} loudspeakers that are "
                    "{:g} m apart",
                    length_m, count, least_spacing_m));
  throw InputError(
      fmt::format("{} loudspeakers do not fit where `along` lets them hang: each must be {:g} m from the "
                  "others, and all of a tilted column must be in the room and {:g} m from every ear",
                  count, least_spacing_m, least_distance_to_ears_m));
}

// The method has four steps.
// 1. Space the loudspeakers evenly in several ways, at several heights and aims. Rank these by
//    their quick score, and map the best in full. The guards count from the best of those.
// 2. That is one start. The smaller plan, filled up to the count, is another.
// 3. Improve the better start by jumps and by a pattern search. A result that keeps the guards
//    and envelops no fewer seats than the even spacing is a candidate, as that is itself.
// 4. If that ends below the smaller plan, improve the other start too. Then pick the most robust.
Plan Planner::plan(int count, const Plan* smaller, int rounds, const Progress& progress) const {
  const Start start = start_for(count);
  const PlannedLayout& layout = *start.layout;
  DesignSearch search({.scene = settings_.scene,
                       .map = resolved_map_,
                       .is_mirrored = layout.is_mirrored(),
                       .weight_of_worst_block = weight_of_worst_block},
                      listener_, [&](const Design& design) { return layout.build(design); });

  std::vector<Design> starts =
      search.best_of(layout.starting_designs(layout.even_spacings(count)), mapped_starting_designs);
  // It may be that only the lowest height has space for all.
  if (starts.empty()) starts = {start.plainest.design};
  const std::vector<ScoredDesign> spacings = search.mapped_within_guards(starts, part_of(progress, 0, 0));
  const ScoredDesign& even = *std::max_element(
      spacings.begin(), spacings.end(),
      [](const auto& a, const auto& b) { return merit_of(a.summary) < merit_of(b.summary); });
  // A spacing that is sweet throughout would otherwise forbid every change that costs one seat.
  constexpr double tolerated_loss_of_sweet_share = 0.005;
  MapSummary guarded = even.summary;
  guarded.sweet_fraction -= tolerated_loss_of_sweet_share;
  search.guard_from(even.scene.layout(), guarded, ear_height_layer_of(start.plainest.layout, count));

  std::vector<ScoredDesign> candidates{even};
  starts = {even.design};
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
