#include "binaural/plan/adjustable_layout.hpp"

#include <algorithm>
#include <map>

#include "binaural/optimize/symmetry.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

/// Returns the level halfway between the loudest and the quietest loudspeaker that sounds, in whole steps.
double middle_level_db(const Layout& layout) {
  double lowest_db = HUGE_VAL;
  double highest_db = -HUGE_VAL;
  for (const Loudspeaker& one : layout.loudspeakers) {
    if (one.gain == 0) continue;
    lowest_db = std::min(lowest_db, amplitude_to_db(one.gain));
    highest_db = std::max(highest_db, amplitude_to_db(one.gain));
  }
  return rounded_to((lowest_db + highest_db) / 2, level_step_db);
}

bool are_mirror_images(Vec3 first_m, Vec3 second_m) {
  constexpr double relative_tolerance = 0.02;
  return norm(second_m - mirrored_sideways(first_m)) < relative_tolerance * norm(first_m);
}

}  // namespace

AdjustableLayout::AdjustableLayout(const Scene& scene, Layout installed, const MapSettings& resolved,
                                   const ListenerSettings& listener, FreeParameters free, double max_gain_db)
    : scene_(scene),
      installed_(std::move(installed)),
      site_(scene.model().enclosure, resolved, free.heights_m),
      free_(std::move(free)),
      max_gain_db_(max_gain_db),
      reference_level_db_(middle_level_db(installed_)),
      is_mirrored_(mirrors_sideways(scene, resolved, listener)) {
  const std::vector<int> groups = symmetric_groups(scene, resolved, listener);
  std::map<int, std::size_t> mounting_of_group;
  for (std::size_t l = 0; l < groups.size(); ++l) {
    if (!free_.members[l] || installed_.loudspeakers[l].gain == 0) continue;
    if (!mounting_of_group.contains(groups[l])) {
      mounting_of_group[groups[l]] = partners_.size();
      partners_.emplace_back();
    }
    partners_[mounting_of_group[groups[l]]].push_back(l);
  }
}

std::optional<Layout> AdjustableLayout::build(const Design& design) const {
  Layout layout = installed_;
  for (std::size_t m = 0; m < partners_.size(); ++m) {
    const Mounting& mounting = design.mountings[m];
    for (const std::size_t l : partners_[m]) {
      Loudspeaker& one = layout.loudspeakers[l];
      if (free_.heights) {
        const double length_m = scene_.model().sources[l].radiator->length_m();
        const std::optional<Vec3> position_m = site_.hung_above(one.position_m, mounting.height_m, length_m);
        if (!position_m) return std::nullopt;
        one.position_m = *position_m;
      }
      if (free_.aims) {
        // A mirror image turns the other way. Other kinds of partners never turn.
        const double turn_deg = l == partners_[m].front() ? mounting.turn_deg : -mounting.turn_deg;
        one.aim = site_.aim_from(one.position_m, one.aim.value(), design.aiming, turn_deg, mounting.tilt_deg);
      }
      if (free_.gains)
        one.gain = db_to_amplitude(reference_level_db_ + rounded_to(mounting.level_db, level_step_db));
    }
  }
  if (free_.heights && !keeps_spacing(layout)) return std::nullopt;
  return layout;
}

// Two loudspeakers that were installed closer than the least spacing may stay so, but come no closer.
bool AdjustableLayout::keeps_spacing(const Layout& changed) const {
  constexpr double rounding_m = 1e-9;
  const std::vector<Loudspeaker>& before = installed_.loudspeakers;
  const std::vector<Loudspeaker>& after = changed.loudspeakers;
  for (std::size_t l = 0; l < after.size(); ++l) {
    for (std::size_t other = 0; other < l; ++other) {
      const double required_m =
          std::min(least_spacing_m, norm(before[l].position_m - before[other].position_m));
      if (norm(after[l].position_m - after[other].position_m) < required_m - rounding_m) return false;
    }
  }
  return true;
}

Mounting AdjustableLayout::present_mounting(const Partners& partners) const {
  const Loudspeaker& first = installed_.loudspeakers[partners.front()];
  const Loudspeaker& last = installed_.loudspeakers[partners.back()];
  // A turn keeps the symmetry for a pair of mirror images, and for a lone loudspeaker in a lopsided venue.
  const bool is_pair = partners.size() == 2 && are_mirror_images(first.position_m, last.position_m);
  const bool is_unconstrained = partners.size() == 1 && !is_mirrored_;
  const Interval levels_db = level_range_db(max_gain_db_);
  const double level_db = amplitude_to_db(first.gain) - reference_level_db_;
  return {.height_m = first.position_m.z - site_.seating().nearest_ears(first.position_m).z,
          .level_db = std::clamp(level_db, levels_db.low, levels_db.high),
          .is_on_axis = !is_pair && !is_unconstrained};
}

std::vector<Design> AdjustableLayout::starting_designs() const {
  std::vector<Mounting> present;
  present.reserve(partners_.size());
  for (const Partners& partners : partners_) present.push_back(present_mounting(partners));

  // The first of each list leaves the loudspeakers as they are.
  std::vector<std::optional<double>> heights_m{std::nullopt};
  std::vector<Aiming> aimings{Aiming::own};
  std::vector<double> tilts_deg{0};
  if (free_.heights) heights_m.insert(heights_m.end(), starting_heights_m.begin(), starting_heights_m.end());
  if (free_.aims) {
    aimings.insert(aimings.end(), {Aiming::across, Aiming::level});
    tilts_deg.push_back(raised_starting_tilt_deg);
  }

  std::vector<Design> designs;
  for (const std::optional<double>& height_m : heights_m) {
    for (const Aiming aiming : aimings) {
      for (const double tilt_deg : tilts_deg) {
        Design design{.aiming = aiming, .mountings = present};
        for (Mounting& mounting : design.mountings) {
          mounting.height_m = height_m.value_or(mounting.height_m);
          mounting.tilt_deg = tilt_deg;
        }
        designs.push_back(design);
      }
    }
  }
  return designs;
}

std::vector<SearchAxis> AdjustableLayout::search_axes() const {
  constexpr double least_height_step_m = 0.2;
  constexpr double steps_to_greatest_height = 12;
  constexpr double tilt_step_deg = 5;
  std::vector<SearchAxis> axes;
  if (free_.gains) axes.push_back(level_axis(max_gain_db_));
  if (free_.heights) {
    const double step_m = std::max(least_height_step_m, site_.heights_m().high / steps_to_greatest_height);
    axes.push_back(height_axis(step_m, site_.heights_m()));
  }
  if (free_.aims) {
    axes.push_back(turn_axis());
    axes.push_back(tilt_axis(tilt_step_deg));
  }
  return axes;
}

}  // namespace dsfs::detail
