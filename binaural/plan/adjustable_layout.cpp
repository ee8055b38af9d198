#include "binaural/plan/adjustable_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "binaural/optimize/ear_height_layer.hpp"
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

AdjustableLayout::AdjustableLayout(const Scene& scene, Layout installed, const SceneSettings& settings,
                                   const MapSettings& resolved, const ListenerSettings& listener,
                                   FreeParameters free, double max_gain_db)
    : installed_(std::move(installed)),
      site_(scene.model().enclosure, free.whole_audience.value_or(resolved), free.rules),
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

  const std::vector<Emitter> emitters = emitters_of(scene);
  for (std::size_t l = 0; l < emitters.size(); ++l) {
    const Emitter& one = emitters[l];
    lengths_m_.push_back(one.radiator->length_m());
    exemptions_.push_back(site_.exemptions_of_installed(one.position_m, lengths_m_.back()));
    ears_z_m_.push_back(site_.nearest_ears(one.position_m).position_m.z);
    const AimGuard as_installed(site_.sightlines(), one, {.miss_deg = site_.rules().max_miss_deg});
    aimers_.emplace_back(site_, Aimer::Settings{.loudspeaker = installed_.loudspeakers[l],
                                                .scene = settings,
                                                .limits = as_installed.limits_for_changes()});
  }
}

// Tries the wanted height, and then ever more steps above and below it. A loudspeaker whose aim is not free
// can rise only as far as that aim stays within the guard.
AdjustableLayout::Hanging AdjustableLayout::hang(std::size_t loudspeaker, double height_m) const {
  const Interval heights_m = site_.rules().heights_m;
  const Vec3 spot_m = installed_.loudspeakers[loudspeaker].position_m;
  const double wanted_z_m = ears_z_m_[loudspeaker] + std::clamp(height_m, heights_m.low, heights_m.high);
  const double reach_m = heights_m.high - heights_m.low + position_step_m;
  Hanging found;
  for (int steps = 0; steps * position_step_m <= reach_m; ++steps) {
    for (const int upwards : {steps, -steps}) {
      const Vec3 position_m{spot_m.x, spot_m.y,
                            rounded_to(wanted_z_m + upwards * position_step_m, position_step_m)};
      std::optional<Rule> broken =
          site_.broken_rule(position_m, lengths_m_[loudspeaker], exemptions_[loudspeaker]);
      if (!broken && !free_.aims && !aimers_[loudspeaker].can_keep_aim(position_m)) broken = Rule::aim;
      if (!broken) return {.position_m = position_m};
      found.last_broken = std::max(found.last_broken, *broken);
    }
  }
  return found;
}

bool AdjustableLayout::move(const Partners& partners, Mounting& mounting, Layout& layout) const {
  for (const std::size_t l : partners) {
    const std::optional<Vec3> position_m = hang(l, mounting.height_m).position_m;
    if (!position_m) return false;
    layout.loudspeakers[l].position_m = *position_m;
    if (l == partners.front()) mounting.height_m = position_m->z - ears_z_m_[l];
  }
  return true;
}

// The guard may pull each partner back a little further, so the second pass gives all of them the last one's
// aim.
std::optional<double> AdjustableLayout::aim(const Partners& partners, Aiming aiming, Mounting& mounting,
                                            Layout& layout) const {
  constexpr int passes = 2;
  double miss_deg = 0;
  for (int pass = 0; pass < passes; ++pass) {
    for (const std::size_t l : partners) {
      // A mirror image turns the other way. Other kinds of partners never turn.
      const double side = l == partners.front() ? 1 : -1;
      const AimWish wish{
          .aiming = aiming, .turn_deg = side * mounting.turn_deg, .tilt_deg = mounting.tilt_deg};
      Loudspeaker& one = layout.loudspeakers[l];
      const std::optional<Aimed> aimed = aimers_[l].aimed(one.position_m, wish, false);
      if (!aimed) {
        if (!aimers_[l].can_keep_aim(one.position_m)) return std::nullopt;
        continue;
      }
      one.aim = aimed->loudspeaker.aim;
      if (!mounting.is_on_axis) mounting.turn_deg = side * aimed->wish.turn_deg;
      mounting.tilt_deg = aimed->wish.tilt_deg;
      miss_deg = aimed->miss_deg;
    }
  }
  return miss_deg;
}

std::optional<BuiltDesign> AdjustableLayout::build(const Design& design) const {
  BuiltDesign built{.design = design, .layout = installed_};
  for (std::size_t m = 0; m < partners_.size(); ++m) {
    Mounting& mounting = built.design.mountings[m];
    if (free_.heights && !move(partners_[m], mounting, built.layout)) return std::nullopt;
    if (free_.aims) {
      const std::optional<double> miss_deg = aim(partners_[m], design.aiming, mounting, built.layout);
      if (!miss_deg) return std::nullopt;
      built.mean_miss_deg += *miss_deg / static_cast<double>(partners_.size());
    }
    if (!free_.gains) continue;
    const double gain = db_to_amplitude(reference_level_db_ + rounded_to(mounting.level_db, level_step_db));
    for (const std::size_t l : partners_[m]) built.layout.loudspeakers[l].gain = gain;
  }
  if (free_.heights &&
      !keeps_spacing(positions_of_all(installed_.loudspeakers), positions_of_all(built.layout.loudspeakers)))
    return std::nullopt;
  return built;
}

std::string AdjustableLayout::describe_obstacle() const {
  for (const Partners& partners : partners_) {
    Mounting mounting = present_mounting(partners);
    for (const std::size_t l : partners) {
      const Hanging hanging = hang(l, mounting.height_m);
      if (hanging.position_m) continue;
      return fmt::format("channel {} fits at none of them, since every place over its spot {}",
                         installed_.loudspeakers[l].channel, site_.describe(hanging.last_broken));
    }
    Layout layout = installed_;
    if (move(partners, mounting, layout) && free_.aims && !aim(partners, Aiming::own, mounting, layout))
      return fmt::format("there, channel {} finds no aim that {}",
                         installed_.loudspeakers[partners.front()].channel,
                         aim_guard_in_words(site_.rules().max_miss_deg));
  }
  return fmt::format("at them, some loudspeakers would be less than {:g} m apart", least_spacing_m);
}

Mounting AdjustableLayout::present_mounting(const Partners& partners) const {
  const Loudspeaker& first = installed_.loudspeakers[partners.front()];
  const Loudspeaker& last = installed_.loudspeakers[partners.back()];
  // A turn keeps the symmetry for a pair of mirror images, and for a lone loudspeaker in a lopsided venue.
  const bool is_pair = partners.size() == 2 && are_mirror_images(first.position_m, last.position_m);
  const bool is_unconstrained = partners.size() == 1 && !is_mirrored_;
  const Interval levels_db = level_range_db(max_gain_db_);
  const double level_db = amplitude_to_db(first.gain) - reference_level_db_;
  return {.height_m = first.position_m.z - ears_z_m_[partners.front()],
          .level_db = std::clamp(level_db, levels_db.low, levels_db.high),
          .is_on_axis = !is_pair && !is_unconstrained};
}

std::vector<Design> AdjustableLayout::starting_designs() const {
  std::vector<Mounting> present;
  present.reserve(partners_.size());
  for (const Partners& partners : partners_) present.push_back(present_mounting(partners));

  // The first of each list leaves the loudspeakers as they are.
  std::vector<std::optional<double>> heights_m{std::nullopt};
  std::vector<StartingAim> aims{{.aiming = Aiming::own}};
  if (free_.heights) {
    for (const double height_m : starting_heights_m(site_.seating().area_m2(), site_.rules().heights_m))
      heights_m.emplace_back(height_m);
  }
  if (free_.aims) {
    aims.insert(aims.end(), starting_aims.begin(), starting_aims.end());
    aims.push_back({.aiming = Aiming::own, .tilt_deg = starting_aims.back().tilt_deg});
  }

  // Loudspeakers at ear height that rise or turn away must keep their share, which may take more gain.
  constexpr double make_up_db = 3;
  const std::vector<bool> is_in_layer = at_ear_height_in(installed_);
  const bool has_others = std::find(is_in_layer.begin(), is_in_layer.end(), false) != is_in_layer.end();
  std::vector<std::vector<Mounting>> balances{present};
  if (free_.gains && (free_.aims || free_.heights) && has_others) {
    balances.push_back(present);
    for (std::size_t m = 0; m < present.size(); ++m) {
      if (!is_in_layer[partners_[m].front()]) continue;
      balances.back()[m].level_db =
          std::min(present[m].level_db + make_up_db, level_range_db(max_gain_db_).high);
    }
  }

  std::vector<Design> designs;
  for (const std::vector<Mounting>& balance : balances) {
    for (const std::optional<double>& height_m : heights_m) {
      for (const StartingAim& aim : aims) {
        Design design{.aiming = aim.aiming, .mountings = balance};
        for (Mounting& mounting : design.mountings) {
          mounting.height_m = height_m.value_or(mounting.height_m);
          mounting.tilt_deg = aim.tilt_deg;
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
    const double step_m =
        std::max(least_height_step_m, site_.rules().heights_m.high / steps_to_greatest_height);
    axes.push_back(height_axis(step_m, site_.rules().heights_m));
  }
  if (free_.aims) {
    axes.push_back(turn_axis());
    axes.push_back(tilt_axis(tilt_step_deg));
  }
  return axes;
}

}  // namespace dsfs::detail
