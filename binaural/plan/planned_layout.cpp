#include "binaural/plan/planned_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "libdsfs/layout/review.hpp"

namespace dsfs::detail {
namespace {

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

/// A new loudspeaker, before it has its channel.
struct Added {
  Loudspeaker loudspeaker;
  bool is_overhead = false;
};

/// Appends the loudspeakers anticlockwise from the front, and those on the ceiling last. They get the next
/// channels, and the names P1, P2 and so on as far as those are free.
void append_in_order(std::vector<Added> added, Layout& layout) {
  const auto rank_of = [](const Added& one) {
    return std::pair(one.is_overhead, std::fmod(azimuth_deg(one.loudspeaker.position_m) + 360, 360));
  };
  std::stable_sort(added.begin(), added.end(),
                   [&](const Added& a, const Added& b) { return rank_of(a) < rank_of(b); });
  int channel = last_channel(layout);
  int number = 0;
  for (Added& one : added) {
    ++channel;
    one.loudspeaker.channel = channel;
    const auto has_its_name = [&](const Loudspeaker& other) { return other.name == one.loudspeaker.name; };
    do {
      ++number;
      one.loudspeaker.name = fmt::format("P{}", number);
    } while (std::any_of(layout.loudspeakers.begin(), layout.loudspeakers.end(), has_its_name));
    layout.loudspeakers.push_back(std::move(one.loudspeaker));
  }
}

/// Returns 0, 1, -1, 2, -2 and so on, up to `most` and its negative.
std::vector<int> outwards_from_zero(int most) {
  std::vector<int> steps{0};
  for (int step = 1; step <= most; ++step) steps.insert(steps.end(), {step, -step});
  return steps;
}

/// A frontal system may stand there already, so these parts of the track are also left empty at the front.
constexpr std::array gaps_at_front{0.12, 0.25};

}  // namespace

PlannedLayout::PlannedLayout(const Layout& given, const Site& site, const Aimer& aimer, MountingTrack track,
                             bool is_mirrored, const GainRange& gains)
    : given_(given),
      site_(site),
      aimer_(aimer),
      track_(std::move(track)),
      is_mirrored_(is_mirrored),
      max_gain_db_(gains.max_gain_db),
      reference_gain_(gain_of_mean_level(given) * db_to_amplitude(gains.make_up_db)) {}

bool PlannedLayout::has_space_for(const Mounting& mounting, Vec3 position_m,
                                  std::span<const Loudspeaker> others) const {
  if (!has_space(position_m, others)) return false;
  return !is_pair(mounting) ||
         (2 * position_m.y >= least_spacing_m && has_space(mirrored_sideways(position_m), others));
}

// Where its own place is taken, a loudspeaker moves aside by ever more steps, forwards before backwards. It
// slides along the track, or up and down if it has to stay on the axis.
std::optional<PlannedLayout::Hanging> PlannedLayout::hang(const Mounting& mounting, Aiming aiming,
                                                          std::span<const Loudspeaker> others) const {
  constexpr double least_step_aside_m = 0.15;
  constexpr int most_steps_aside = 10;
  constexpr int most_places_without_aim = 3;
  static const std::vector<int> steps_aside = outwards_from_zero(most_steps_aside);
  const double step_aside_m = std::max(least_step_aside_m, track_.station_spacing_m());
  int places_without_aim = 0;
  for (const int steps : steps_aside) {
    Mounting moved = mounting;
    if (mounting.is_on_axis) {
      moved.height_m += steps * step_aside_m;
    } else {
      moved.along_m = track_.within_m(mounting.along_m + steps * step_aside_m);
    }
    const Station& station = track_.at(moved.along_m);
    const Place& place = station.places[station.nearest_to(moved.height_m)];
    if (!has_space_for(mounting, place.position_m, others)) continue;
    const AimWish wish{.aiming = aiming, .turn_deg = mounting.turn_deg, .tilt_deg = mounting.tilt_deg};
    const std::optional<Aimed> aimed = aimer_.aimed(place.position_m, wish, is_pair(mounting));
    if (!aimed) {
      ++places_without_aim;
      if (places_without_aim == most_places_without_aim) break;
      continue;
    }
    if (!has_space_for(mounting, aimed->loudspeaker.position_m, others)) continue;
    moved.height_m = place.rise_m;
    moved.turn_deg = aimed->wish.turn_deg;
    moved.tilt_deg = aimed->wish.tilt_deg;
    return Hanging{.loudspeaker = aimed->loudspeaker, .mounting = moved, .miss_deg = aimed->miss_deg};
  }
  return std::nullopt;
}

std::optional<BuiltDesign> PlannedLayout::build(const Design& design) const {
  BuiltDesign built{.design = design, .layout = given_};
  std::vector<Loudspeaker> all = given_.loudspeakers;
  std::vector<Added> added;
  for (Mounting& mounting : built.design.mountings) {
    std::optional<Hanging> hanging = hang(mounting, design.aiming, all);
    if (!hanging) return std::nullopt;
    mounting = hanging->mounting;
    built.mean_miss_deg += hanging->miss_deg / static_cast<double>(design.mountings.size());
    const bool is_overhead = track_.at(mounting.along_m).is_overhead;
    Loudspeaker& one = hanging->loudspeaker;
    one.gain = reference_gain_ * db_to_amplitude(rounded_to(mounting.level_db, level_step_db));
    all.push_back(one);
    added.push_back({.loudspeaker = one, .is_overhead = is_overhead});
    if (!is_pair(mounting)) continue;
    one.position_m = mirrored_sideways(one.position_m);
    one.aim = mirrored_sideways(one.aim.value());
    all.push_back(one);
    added.push_back({.loudspeaker = one, .is_overhead = is_overhead});
  }
  append_in_order(std::move(added), built.layout);
  return built;
}

// A loudspeaker on the axis takes half an interval, at the start or at the end of the half track.
std::vector<Design> PlannedLayout::spacings_of_pairs(int count, double length_m) const {
  struct Spacing {
    bool starts_on_axis = false;
    bool ends_on_axis = false;
    double gap = 0;
  };
  const bool is_odd = count % 2 == 1;
  std::vector<Spacing> spacings{{.ends_on_axis = is_odd}, {.starts_on_axis = true, .ends_on_axis = !is_odd}};
  for (const double gap : gaps_at_front) spacings.push_back({.ends_on_axis = is_odd, .gap = gap});
  std::vector<double> crossings_m = track_.axis_crossings_m();
  std::erase_if(crossings_m, [&](double along_m) { return along_m > length_m; });

  std::vector<Design> designs;
  for (const Spacing& spacing : spacings) {
    const int singles = (spacing.starts_on_axis ? 1 : 0) + (spacing.ends_on_axis ? 1 : 0);
    if (singles > std::ssize(crossings_m)) continue;
    const double start_m = spacing.gap * length_m;
    const double interval_m = (length_m - start_m) / (count / 2.0);
    Design& design = designs.emplace_back();
    if (spacing.starts_on_axis)
      design.mountings.push_back({.along_m = crossings_m.front(), .is_on_axis = true});
    for (int pair = 0; pair < (count - singles) / 2; ++pair)
      design.mountings.push_back(
          {.along_m = start_m + interval_m * (pair + (spacing.starts_on_axis ? 1 : 0.5))});
    if (spacing.ends_on_axis) design.mountings.push_back({.along_m = crossings_m.back(), .is_on_axis = true});
  }
  return designs;
}

std::vector<Design> PlannedLayout::spacings_of_singles(int count, double length_m) const {
  struct Spacing {
    double offset = 0.5;  ///< The way from the start to the first loudspeaker, in intervals.
    double gap = 0;       ///< This part of the track stays empty, half at each end.
  };
  std::vector<Spacing> spacings{{}, {.offset = 0}};
  for (const double gap : gaps_at_front) spacings.push_back({.gap = gap});
  if (track_.is_closed()) spacings.insert(spacings.end(), {{.offset = 0.25}, {.offset = 0.75}});

  std::vector<Design> designs;
  for (const Spacing& spacing : spacings) {
    const bool takes_both_ends = !track_.is_closed() && count > 1 && spacing.offset == 0;
    const double intervals = takes_both_ends ? count - 1 : count;
    Design& design = designs.emplace_back();
    for (int i = 0; i < count; ++i) {
      const double part = spacing.gap / 2 + (1 - spacing.gap) * (i + spacing.offset) / intervals;
      design.mountings.push_back({.along_m = part * length_m});
    }
  }
  return designs;
}

// Where there are several runs, the loudspeakers are spread over all of them, and over the first alone.
std::vector<Design> PlannedLayout::even_spacings(int count) const {
  std::vector<double> lengths_m{track_.length_m()};
  if (track_.run_ends_m().size() > 1) lengths_m.push_back(track_.run_ends_m().front());
  std::vector<Design> designs;
  for (const double length_m : lengths_m) {
    for (Design& design :
         is_mirrored_ ? spacings_of_pairs(count, length_m) : spacings_of_singles(count, length_m)) {
      design.aiming = Aiming::centre;
      for (Mounting& mounting : design.mountings) mounting.height_m = track_.rises_m().low;
      designs.push_back(std::move(design));
    }
  }
  return designs;
}

// Under a ceiling or a dome, every other loudspeaker is also tried further inwards.
std::vector<Design> PlannedLayout::starting_designs(const std::vector<Design>& spacings) const {
  const Interval rises_m = track_.rises_m();
  std::vector<std::array<double, 2>> alternating_m;
  for (const double height_m : starting_heights_m(site_.seating().area_m2(), rises_m))
    alternating_m.push_back({height_m, height_m});
  if (track_.has_ceiling()) {
    constexpr double part_of_way_inwards = 0.5;
    alternating_m.push_back({alternating_m.front()[0], part_of_way_inwards * rises_m.high});
  }
  std::vector<Design> designs;
  for (const std::array<double, 2>& heights_m : alternating_m) {
    for (const Design& spacing : spacings) {
      for (const StartingAim& aim : starting_aims) {
        Design design{.aiming = aim.aiming, .mountings = spacing.mountings};
        for (std::size_t m = 0; m < design.mountings.size(); ++m) {
          design.mountings[m].height_m = heights_m.at(m % 2);
          design.mountings[m].tilt_deg = aim.tilt_deg;
        }
        designs.push_back(design);
      }
    }
  }
  return designs;
}

Vec3 PlannedLayout::position_of(const Mounting& mounting) const {
  const Station& station = track_.at(mounting.along_m);
  return station.places[station.nearest_to(mounting.height_m)].position_m;
}

// Each added mounting takes the height and the tilt of its nearest neighbour. In a mirrored venue they come
// as pairs, and an odd loudspeaker hangs on the axis.
std::optional<Design> PlannedLayout::with_more(Design design, int more) const {
  constexpr int intervals = 50;
  std::vector<double> spread_m;
  for (int i = 1; i < intervals; ++i) spread_m.push_back(track_.length_m() * i / intervals);
  while (more > 0) {
    const bool is_on_axis = is_mirrored_ && more == 1;
    std::optional<Mounting> added;
    double widest_m = -HUGE_VAL;
    for (const double along_m : is_on_axis ? track_.axis_crossings_m() : spread_m) {
      const auto gap_to_m = [&](const Mounting& other) {
        return norm(position_of(other) - position_of({.along_m = along_m, .height_m = other.height_m}));
      };
      const Mounting& neighbour =
          *std::min_element(design.mountings.begin(), design.mountings.end(),
                            [&](const Mounting& a, const Mounting& b) { return gap_to_m(a) < gap_to_m(b); });
      if (gap_to_m(neighbour) <= widest_m) continue;
      widest_m = gap_to_m(neighbour);
      added = {.along_m = along_m,
               .height_m = neighbour.height_m,
               .tilt_deg = neighbour.tilt_deg,
               .level_db = level_range_db(max_gain_db_).low,
               .is_on_axis = is_on_axis};
    }
    if (!added) return std::nullopt;
    design.mountings.push_back(*added);
    more -= is_pair(*added) ? 2 : 1;
  }
  if (!build(design)) return std::nullopt;
  return design;
}

std::vector<SearchAxis> PlannedLayout::search_axes(int count, bool are_columns) const {
  const double whole_length_m = (is_mirrored_ ? 2 : 1) * track_.length_m();
  // A loudspeaker first slides a quarter of the way to its neighbour, but no further than one of eight would.
  constexpr int least_count_for_step = 8;
  constexpr double steps_to_neighbour = 4;
  const double interval_m = whole_length_m / std::max(count, least_count_for_step);
  const SearchAxis along{.parameter = &Mounting::along_m,
                         .step = interval_m / steps_to_neighbour,
                         .least_step = std::max(least_position_step_m, track_.station_spacing_m()),
                         .range = {.low = -whole_length_m, .high = 2 * whole_length_m}};

  // Heights change in larger steps in a larger venue.
  constexpr double height_steps_in_track = 100;
  constexpr Interval height_steps_m{.low = 0.25, .high = 1.5};
  SearchAxis height =
      height_axis(std::clamp(whole_length_m / height_steps_in_track, height_steps_m.low, height_steps_m.high),
                  track_.rises_m());
  height.least_step = std::max(height.least_step, track_.place_spacing_m());
  height.step = std::max(height.step, height.least_step);

  // A column's narrow beam needs finer tilts.
  constexpr double column_tilt_step_deg = 3;
  constexpr double point_tilt_step_deg = 8;
  // A loudspeaker that is turned further than this from the audience's middle plays along its edge.
  SearchAxis turn = turn_axis();
  turn.range = {.low = -45, .high = 45};
  return {along, height, turn, tilt_axis(are_columns ? column_tilt_step_deg : point_tilt_step_deg),
          level_axis(max_gain_db_)};
}

std::vector<double> PlannedLayout::jump_targets_m() const {
  constexpr double wanted_targets = 12;
  constexpr double fewest_in_run = 2;
  std::vector<double> targets_m;
  if (track_.run_ends_m().size() == 1) return targets_m;
  double start_m = 0;
  for (const double end_m : track_.run_ends_m()) {
    const double count =
        std::max(fewest_in_run, std::round(wanted_targets * (end_m - start_m) / track_.length_m()));
    for (int i = 0; i < count; ++i) targets_m.push_back(std::lerp(start_m, end_m, (i + 0.5) / count));
    start_m = end_m;
  }
  return targets_m;
}

}  // namespace dsfs::detail
