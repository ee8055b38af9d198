#include "binaural/plan/planner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "binaural/map/grid.hpp"
#include "binaural/optimize/symmetry.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::detail {
namespace {

std::shared_ptr<const Enclosure> enclosure_for_plan(const PlanSettings& settings) {
  if (!settings.given.loudspeakers.empty()) validate_layout(settings.given);
  return enclosure_around(settings.given, settings.scene);
}

/// The warnings are dropped here, since the map of each finished plan gives them again.
MapSettings map_settings_for_plan(const PlanSettings& settings, const Enclosure* enclosure) {
  Warnings ignored;
  const Walls* const walls = enclosure != nullptr ? &enclosure->walls() : nullptr;
  return resolve_map_settings(settings.given, walls, settings.map, ignored);
}

/// Returns the gain of the loudspeakers' mean level in whole steps, or 1 if none of them sounds.
double gain_of_mean_level(const Layout& layout) {
  double sum_db = 0;
  int sounding = 0;
  for (const Loudspeaker& one : layout.loudspeakers) {
    if (one.gain == 0) continue;
    sum_db += amplitude_to_db(one.gain);
    ++sounding;
  }
  if (sounding == 0) return 1;
  return db_to_amplitude(rounded_to(sum_db / sounding, level_step_db));
}

int last_channel(const Layout& layout) {
  int last = channel_count(layout);
  for (const Loudspeaker& one : layout.imaginary) last = std::max(last, one.channel);
  return last;
}

/// Sorts the loudspeakers anticlockwise from the front, and gives them the channels that follow `channel`.
void number_anticlockwise(std::span<Loudspeaker> loudspeakers, int channel) {
  const auto from_front_deg = [](const Loudspeaker& one) {
    return std::fmod(azimuth_deg(one.position_m) + 360, 360);
  };
  std::stable_sort(loudspeakers.begin(), loudspeakers.end(), [&](const Loudspeaker& a, const Loudspeaker& b) {
    return from_front_deg(a) < from_front_deg(b);
  });
  for (Loudspeaker& one : loudspeakers) {
    ++channel;
    one.channel = channel;
  }
}

/// Returns 0, 1, -1, 2, -2 and so on, up to `most` and its negative.
std::vector<int> outwards_from_zero(int most) {
  std::vector<int> steps{0};
  for (int step = 1; step <= most; ++step) steps.insert(steps.end(), {step, -step});
  return steps;
}

/// One way to space loudspeakers evenly along a path.
struct EvenSpacing {
  /// The way from the start to the first loudspeaker, in intervals between two of them.
  double offset = 0;
  /// This part of the path stays empty, half at each end. On a closed path that is the front.
  double gap = 0;
};

/// Returns where loudspeaker `index` of `count` hangs, as a part of the path's length.
double part_of_path(const EvenSpacing& spacing, int index, int count, bool is_closed) {
  const bool is_alone_on_open_path = !is_closed && count == 1;
  const bool takes_both_ends = !is_closed && count > 1 && spacing.offset == 0;
  const double intervals = takes_both_ends ? count - 1 : count;
  const double intervals_from_start = is_alone_on_open_path ? 0.5 : index + spacing.offset;
  return spacing.gap / 2 + (1 - spacing.gap) * intervals_from_start / intervals;
}

/// The mounting that is nearest to a point of the path, and the straight distance to it.
struct NearestMounting {
  Mounting mounting;
  double distance_m = HUGE_VAL;
};

NearestMounting nearest_mounting(const MountingPath& path, const Design& design, double along_m) {
  NearestMounting nearest;
  for (const Mounting& mounting : design.mountings) {
    const double distance_m = norm(path.at(mounting.along_m) - path.at(along_m));
    if (distance_m < nearest.distance_m) nearest = {.mounting = mounting, .distance_m = distance_m};
  }
  return nearest;
}

/// Returns the distance along the path, short of `end_m`, at which the design's mountings are furthest away.
double middle_of_widest_gap_m(const MountingPath& path, const Design& design, double end_m) {
  constexpr int intervals = 50;
  double middle_m = 0;
  double widest_m = -HUGE_VAL;
  for (int i = 1; i < intervals; ++i) {
    const double along_m = end_m * i / intervals;
    const double distance_m = nearest_mounting(path, design, along_m).distance_m;
    if (distance_m <= widest_m) continue;
    widest_m = distance_m;
    middle_m = along_m;
  }
  return middle_m;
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
      resolved_map_(map_settings_for_plan(settings_, enclosure_.get())),
      site_(enclosure_, resolved_map_, settings_.heights_m),
      path_(settings_.path_m.empty() ? MountingPath::along_walls(site_)
                                     : MountingPath(settings_.path_m, site_.walls())),
      is_mirrored_(path_.is_mirrored() && mirrors_sideways(settings_.given, settings_.scene, enclosure_.get(),
                                                           resolved_map_, listener.settings())),
      reference_gain_(gain_of_mean_level(settings_.given)) {}

// Where its own place is taken, a loudspeaker moves aside by ever more steps, forwards before backwards. It
// slides along the path, or up and down if it has to stay on the axis.
std::optional<Vec3> Planner::position_for(const Mounting& mounting,
                                          std::span<const Loudspeaker> others) const {
  constexpr double step_aside_m = 0.15;
  constexpr int most_steps_aside = 10;
  static const std::vector<int> steps_aside = outwards_from_zero(most_steps_aside);
  const double length_m = settings_.kind.length_m.value_or(0);
  for (const int steps : steps_aside) {
    Mounting moved = mounting;
    if (mounting.is_on_axis) {
      moved.height_m += steps * step_aside_m;
    } else {
      moved.along_m += steps * step_aside_m;
    }
    const Vec3 on_path_m = path_.at(moved.along_m);
    const Vec3 spot_m{.x = rounded_to(on_path_m.x, position_step_m),
                      .y = mounting.is_on_axis ? 0 : rounded_to(on_path_m.y, position_step_m)};
    const std::optional<Vec3> position_m = site_.hung_above(spot_m, moved.height_m, length_m);
    if (!position_m || !has_space(*position_m, others)) continue;
    if (!is_pair(mounting) || has_space_for_image(*position_m, others)) return position_m;
  }
  return std::nullopt;
}

bool Planner::has_space_for_image(Vec3 position_m, std::span<const Loudspeaker> others) const {
  const Vec3 image_m = mirrored_sideways(position_m);
  if (norm(image_m - position_m) < least_spacing_m || !has_space(image_m, others)) return false;
  // A room counts as mirrored within a tolerance, so the image may still be outside.
  return site_.walls() == nullptr || site_.walls()->contains(image_m);
}

std::optional<Layout> Planner::build(const Design& design) const {
  Layout layout = settings_.given;
  for (const Mounting& mounting : design.mountings) {
    const std::optional<Vec3> position_m = position_for(mounting, layout.loudspeakers);
    if (!position_m) return std::nullopt;
    const Vec3 aim = site_.aim_from(*position_m, {}, design.aiming, mounting.turn_deg, mounting.tilt_deg);
    Loudspeaker added = settings_.kind;
    added.position_m = *position_m;
    added.aim = aim;
    added.gain = reference_gain_ * db_to_amplitude(rounded_to(mounting.level_db, level_step_db));
    layout.loudspeakers.push_back(added);
    if (is_pair(mounting)) {
      added.position_m = mirrored_sideways(*position_m);
      added.aim = mirrored_sideways(aim);
      layout.loudspeakers.push_back(added);
    }
  }
  number_anticlockwise(std::span(layout.loudspeakers).subspan(settings_.given.loudspeakers.size()),
                       last_channel(settings_.given));
  return layout;
}

// In a mirrored venue, a design holds only the mountings on the first half of the path.
std::vector<Design> Planner::even_spacings(int count) const {
  constexpr double halfway = 0.5;
  constexpr double rounding = 1e-9;
  // A frontal system may stand there already, so the front of the path is also tried empty.
  constexpr double narrow_gap = 0.12;
  constexpr double wide_gap = 0.25;
  std::vector<EvenSpacing> spacings{
      {.offset = 0.5}, {.offset = 0}, {.offset = 0.5, .gap = narrow_gap}, {.offset = 0.5, .gap = wide_gap}};
  if (!is_mirrored_ && path_.is_closed()) append_all(spacings, {{.offset = 0.25}, {.offset = 0.75}});
  std::vector<Design> designs;
  for (const EvenSpacing& spacing : spacings) {
    Design design{.aiming = Aiming::centre};
    for (int i = 0; i < count; ++i) {
      const double part = part_of_path(spacing, i, count, path_.is_closed());
      if (is_mirrored_ && part > halfway + rounding) break;
      const bool is_halfway = std::abs(part - halfway) < rounding;
      const bool is_at_front = path_.is_closed() && part == 0;
      design.mountings.push_back({.along_m = part * path_.length_m(),
                                  .height_m = site_.heights_m().low,
                                  .is_on_axis = is_mirrored_ && (is_halfway || is_at_front)});
    }
    if (build(design)) designs.push_back(design);
  }
  return designs;
}

std::vector<Design> Planner::starting_designs(const std::vector<Design>& spacings) const {
  struct StartingAim {
    Aiming aiming;
    double tilt_deg = 0;
  };
  constexpr std::array aims{StartingAim{.aiming = Aiming::centre}, StartingAim{.aiming = Aiming::across},
                            StartingAim{.aiming = Aiming::level},
                            StartingAim{.aiming = Aiming::across, .tilt_deg = raised_starting_tilt_deg}};
  std::vector<Design> designs;
  for (const Design& spacing : spacings) {
    for (const double height_m : starting_heights_m) {
      for (const StartingAim& aim : aims) {
        Design design{.aiming = aim.aiming, .mountings = spacing.mountings};
        for (Mounting& mounting : design.mountings) {
          mounting.height_m = std::clamp(height_m, site_.heights_m().low, site_.heights_m().high);
          mounting.tilt_deg = aim.tilt_deg;
        }
        designs.push_back(design);
      }
    }
  }
  return designs;
}

// Each added mounting takes the height and the tilt of its nearest neighbour. In a mirrored venue they come
// as pairs, and an odd loudspeaker hangs on the axis, halfway along the path.
std::optional<Design> Planner::with_more(Design design, int more) const {
  const double end_m = is_mirrored_ ? path_.length_m() / 2 : path_.length_m();
  while (more > 0) {
    const bool is_on_axis = is_mirrored_ && more == 1;
    const double along_m = is_on_axis ? end_m : middle_of_widest_gap_m(path_, design, end_m);
    const Mounting neighbour = nearest_mounting(path_, design, along_m).mounting;
    const Mounting added{.along_m = along_m,
                         .height_m = neighbour.height_m,
                         .tilt_deg = neighbour.tilt_deg,
                         .level_db = level_range_db(settings_.max_gain_db).low,
                         .is_on_axis = is_on_axis};
    design.mountings.push_back(added);
    more -= is_pair(added) ? 2 : 1;
  }
  if (!build(design)) return std::nullopt;
  return design;
}

std::vector<SearchAxis> Planner::search_axes(int count) const {
  const double length_m = path_.length_m();
  // A loudspeaker first slides a quarter of the way to its neighbour, but no further than one of eight would.
  constexpr int least_count_for_step = 8;
  constexpr double steps_to_neighbour = 4;
  const double interval_m = length_m / std::max(count, least_count_for_step);
  const SearchAxis along{.parameter = &Mounting::along_m,
                         .step = interval_m / steps_to_neighbour,
                         .least_step = 0.1,
                         .range = {.low = -length_m, .high = 2 * length_m}};

  // Heights change in larger steps in a larger venue.
  constexpr double height_steps_in_path = 100;
  constexpr Interval height_steps_m{.low = 0.25, .high = 1};
  const double height_step_m =
      std::clamp(length_m / height_steps_in_path, height_steps_m.low, height_steps_m.high);

  // A column's narrow beam needs finer tilts.
  constexpr double column_tilt_step_deg = 4;
  constexpr double point_tilt_step_deg = 10;
  const double tilt_step_deg = settings_.kind.length_m ? column_tilt_step_deg : point_tilt_step_deg;

  return {along, height_axis(height_step_m, site_.heights_m()), turn_axis(), tilt_axis(tilt_step_deg),
          level_axis(settings_.max_gain_db)};
}

void Planner::require_space_for(int count) const {
  const int intervals = path_.is_closed() ? count : count - 1;
  if (path_.length_m() < least_spacing_m * intervals)
    throw InputError(fmt::format(
        "`along`: the path is {:.3g} m long, which is too short for {} loudspeakers that are {} m apart",
        path_.length_m(), count, least_spacing_m));
  if (even_spacings(count).empty())
    throw InputError(fmt::format(
        "{} loudspeakers do not fit on the path: each must be in the room, within `heights`, {:g} m "
        "from every ear and {:g} m from the others",
        count, least_distance_to_ears_m, least_spacing_m));
}

// The method:
// 1. Space the loudspeakers evenly in several ways, at several heights and aims, and rank these designs by
//    their quick score. The best is one start. The smaller plan, filled up to the count, is another.
// 2. Improve the better start by a pattern search, and compute full maps of the results and of the best
//    designs of step 1. Those that keep the guards are the candidates.
// 3. If that ends below the smaller plan, improve the other start too.
// 4. Add the plainest even spacing, so that there always is a candidate, and pick the most robust one.
Plan Planner::plan(int count, const Plan* smaller, int rounds, const Progress& progress) const {
  require_space_for(count);
  const std::vector<Design> spacings = even_spacings(count);
  const Design& plainest = spacings.front();
  const Layout plainest_layout = build(plainest).value();
  const DesignSearch search(
      {.scene = settings_.scene, .map = resolved_map_, .is_mirrored = is_mirrored_}, listener_,
      [this](const Design& design) { return build(design); }, plainest_layout);

  std::vector<Design> to_map = search.best_of(starting_designs(spacings), mapped_starting_designs);
  // It may be that only the lowest height has space for all.
  if (to_map.empty()) to_map.push_back(plainest);
  std::vector<Design> starts{to_map.front()};
  double least_share = 0;
  if (smaller != nullptr) {
    constexpr double tolerated_shortfall = 0.015;
    least_share = smaller->best.summary.enveloped_fraction - tolerated_shortfall;
    const std::optional<Design> filled_up = with_more(smaller->best.design, count - smaller->count);
    if (filled_up) starts = search.best_of({to_map.front(), *filled_up}, 2);
  }

  constexpr double searching_part_of_work = 0.85;
  const std::vector<SearchAxis> axes = search_axes(count);
  append_all(to_map,
             search.improved(starts.front(), axes, rounds, part_of(progress, 0, searching_part_of_work)));
  std::vector<ScoredDesign> candidates =
      search.mapped_within_guards(to_map, part_of(progress, searching_part_of_work, 1));

  const bool is_good_enough =
      !candidates.empty() && most_robust(candidates, least_share).summary.enveloped_fraction >= least_share;
  if (!is_good_enough && starts.size() > 1) {
    // The progress stays at its end, but is still reported, which lets the caller interrupt.
    const Progress overtime = part_of(progress, 1, 1);
    const std::vector<Design> improved = search.improved(starts.back(), axes, rounds, overtime);
    append_all(candidates, search.mapped_within_guards(improved, overtime));
  }

  const MapSummary& evenly_spaced = search.summary_of_start();
  candidates.push_back(
      {.design = plainest, .scene = Scene(plainest_layout, settings_.scene), .summary = evenly_spaced});
  return {.count = count, .best = most_robust(candidates, least_share), .evenly_spaced = evenly_spaced};
}

}  // namespace dsfs::detail
