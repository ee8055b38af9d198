#include "binaural/plan/planner.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "binaural/map/grid.hpp"
#include "binaural/optimize/symmetry.hpp"
#include "libdsfs/layout/review.hpp"

namespace dsfs::detail {
namespace {

int last_channel(const Layout& layout) {
  int last = 0;
  for (const auto* group : {&layout.loudspeakers, &layout.subwoofers, &layout.imaginary}) {
    for (const Loudspeaker& one : *group) last = std::max(last, one.channel);
  }
  return last;
}

Scene sketch_of(const PlanSettings& brief) {
  Layout layout = brief.given;
  Loudspeaker& probe = layout.loudspeakers.emplace_back(brief.kind);
  probe.position_m = {0.1, 0, 0};
  probe.channel = last_channel(brief.given) + 1;
  SceneSettings settings = brief.scene;
  settings.playback = Playback{};
  return Scene(layout, settings);
}

const MapSettings& resolved(MapSettings& settings, const Scene& scene) {
  Warnings ignored;
  return settings = resolve_map_settings(scene, settings, ignored);
}

Vec3 mirror_image(Vec3 v) { return {v.x, 0 - v.y, v.z}; }

}  // namespace

Planner::Planner(PlanSettings brief, const Listener& listener)
    : brief_(std::move(brief)),
      listener_(listener),
      sketch_(sketch_of(brief_)),
      site_(sketch_, resolved(brief_.map, sketch_), brief_.heights_m),
      rail_(brief_.path_m.empty() ? MountingPath::along_walls(site_)
                                  : MountingPath(brief_.path_m, site_.walls())),
      is_mirrored_(rail_.is_mirrored() && mirrors_sideways(sketch_, brief_.map, listener.settings())) {
  double sum_db = 0;
  double sounding = 0;
  for (const Loudspeaker& one : brief_.given.loudspeakers) {
    if (one.gain == 0) continue;
    sum_db += amplitude_to_db(one.gain);
    ++sounding;
  }
  gain_ = db_to_amplitude(rounded_to(sum_db / std::max(sounding, 1.0), 0.5));
}

// Where its own place is taken, a loudspeaker slides along the rail, or on the axis moves up.
std::optional<Vec3> Planner::place_for(const Knobs& knobs, std::span<const Loudspeaker> others) const {
  const double length_m = brief_.kind.length_m.value_or(0);
  for (int tried = 0; tried < 21; ++tried) {
    const int steps = (tried + 1) / 2;
    const double aside_m = 0.15 * steps * (tried % 2 == 0 ? -1 : 1);
    const Vec3 spot_m = rail_.at(knobs.along_m + (knobs.is_on_axis ? 0 : aside_m));
    const auto hung_m = site_.hung_above(
        {rounded_to(spot_m.x, Site::step_m), knobs.is_on_axis ? 0 : rounded_to(spot_m.y, Site::step_m), 0},
        knobs.height_m + (knobs.is_on_axis ? aside_m : 0), length_m);
    if (!hung_m || !has_space(*hung_m, others)) continue;
    if (!is_mirrored_ || knobs.is_on_axis) return hung_m;
    const Vec3 image_m = mirror_image(*hung_m);
    if (norm(image_m - *hung_m) >= Site::spacing_m && has_space(image_m, others) &&
        (site_.walls() == nullptr || site_.walls()->hold(image_m)))
      return hung_m;
  }
  return std::nullopt;
}

std::optional<Layout> Planner::build(const Design& design) const {
  Layout layout = brief_.given;
  std::vector<Loudspeaker>& all = layout.loudspeakers;
  for (const Knobs& knobs : design.knobs) {
    const std::optional<Vec3> place_m = place_for(knobs, all);
    if (!place_m) return std::nullopt;
    Loudspeaker one = brief_.kind;
    one.position_m = *place_m;
    const Vec3 aim = site_.aim_from(*place_m, {}, design.aiming, knobs.turn_deg, knobs.tilt_deg);
    one.aim = aim;
    one.gain = gain_ * db_to_amplitude(rounded_to(knobs.level_db, 0.5));
    all.push_back(one);
    if (!is_mirrored_ || knobs.is_on_axis) continue;
    std::tie(one.position_m, one.aim) = std::pair(mirror_image(*place_m), mirror_image(aim));
    all.push_back(one);
  }
  const auto first = all.begin() + std::ssize(brief_.given.loudspeakers);
  const auto around_deg = [](const Loudspeaker& one) {
    return std::fmod(azimuth_deg(one.position_m) + 360, 360);
  };
  std::stable_sort(first, all.end(),
                   [&](const Loudspeaker& a, const Loudspeaker& b) { return around_deg(a) < around_deg(b); });
  for (auto one = first; one != all.end(); ++one)
    one->channel = last_channel(brief_.given) + 1 + static_cast<int>(one - first);
  return layout;
}

/// From several starts, and with gaps at the rail's ends, which is the front of a closed one.
std::vector<Design> Planner::even_spacings(int count) const {
  std::vector<std::pair<double, double>> starts{{0.5, 0}, {0, 0}, {0.5, 0.12}, {0.5, 0.25}};
  if (!is_mirrored_ && rail_.is_closed()) starts.insert(starts.end(), {{0.25, 0}, {0.75, 0}});
  std::vector<Design> designs;
  for (const auto& [phase, gap] : starts) {
    Design& design = designs.emplace_back(Design{Aiming::centre});
    const double steps = rail_.is_closed() || phase != 0 || count == 1 ? count : count - 1;
    for (int i = 0; i < count; ++i) {
      const double place = gap / 2 + (1 - gap) * (count == 1 && !rail_.is_closed() ? 0.5 : i + phase) / steps;
      if (is_mirrored_ && place > 0.5 + 1e-9) break;
      design.knobs.push_back({.along_m = place * rail_.length_m(),
                              .height_m = site_.heights_m().low,
                              .is_on_axis = is_mirrored_ && (std::abs(place - 0.5) < 1e-9 ||
                                                             (place == 0 && rail_.is_closed()))});
    }
  }
  std::erase_if(designs, [&](const Design& design) { return !build(design); });
  return designs;
}

std::vector<Design> Planner::seeds(const std::vector<Design>& spacings) const {
  std::vector<Design> all;
  for (const Design& spacing : spacings) {
    for (const double height_m : {0.5, 1.5, 3.0}) {
      for (const auto& [aiming, tilt_deg] :
           {std::pair{Aiming::centre, 0}, {Aiming::across, 0}, {Aiming::level, 0}, {Aiming::across, 20}}) {
        for (Knobs& knobs : all.emplace_back(Design{aiming, spacing.knobs}).knobs) {
          knobs.height_m = std::clamp(height_m, site_.heights_m().low, site_.heights_m().high);
          knobs.tilt_deg = tilt_deg;
        }
      }
    }
  }
  return all;
}

/// Quiet ones in the widest gaps.
std::optional<Design> Planner::with_more(Design design, int more) const {
  const double end_m = rail_.length_m() / (is_mirrored_ ? 2 : 1);
  while (more > 0) {
    Knobs added{.level_db = -std::floor(2 * brief_.max_gain_db) / 2, .is_on_axis = is_mirrored_ && more == 1};
    double widest_m = -1;
    for (int i = added.is_on_axis ? 50 : 1; i <= (added.is_on_axis ? 50 : 49); ++i) {
      const auto apart_m = [&](const Knobs& one) {
        return norm(rail_.at(one.along_m) - rail_.at(end_m * i / 50));
      };
      const Knobs& nearest =
          *std::min_element(design.knobs.begin(), design.knobs.end(),
                            [&](const Knobs& a, const Knobs& b) { return apart_m(a) < apart_m(b); });
      if (apart_m(nearest) <= widest_m) continue;
      widest_m = apart_m(nearest);
      std::tie(added.along_m, added.height_m, added.tilt_deg) =
          std::tuple(end_m * i / 50, nearest.height_m, nearest.tilt_deg);
    }
    design.knobs.push_back(added);
    more -= is_mirrored_ && !added.is_on_axis ? 2 : 1;
  }
  return build(design) ? std::optional(design) : std::nullopt;
}

void Planner::require_space_for(int count) const {
  if (rail_.length_m() < Site::spacing_m * (count - (rail_.is_closed() ? 0 : 1)))
    throw InputError(fmt::format(
        "`along`: the path is {:.3g} m long, which is too short for {} loudspeakers that are {} m apart",
        rail_.length_m(), count, Site::spacing_m));
  if (even_spacings(count).empty())
    throw InputError(
        fmt::format("{} loudspeakers do not fit on the path: each must be in the room, within `heights`, 1 m "
                    "from every ear and 0.5 m from the others",
                    count));
}

Plan Planner::plan(int count, const Plan* smaller, int rounds, const Progress& progress) const {
  require_space_for(count);
  const std::vector<Design> spacings = even_spacings(count);
  const DesignSearch search(
      {brief_.scene, brief_.map, is_mirrored_}, listener_,
      [&](const Design& design) { return build(design); }, build(spacings.front()).value());
  const double range_db = std::floor(2 * brief_.max_gain_db) / 2;
  const double size_m = rail_.length_m();
  const std::vector<SearchAxis> freedoms{
      {&Knobs::along_m, size_m / std::max(count, 8) / 4, 0.1, {-size_m, 2 * size_m}},
      {&Knobs::height_m, std::clamp(size_m / 100, 0.25, 1.0), 0.1, site_.heights_m()},
      {&Knobs::turn_deg, 14, 3, {-90, 90}},
      {&Knobs::tilt_deg, brief_.kind.length_m ? 4.0 : 10.0, 1, {-90, 90}},
      {&Knobs::level_db, 1.5, 0.5, {-range_db, range_db}}};
  std::vector<Design> designs = search.ranked(seeds(spacings));
  designs.resize(std::min<std::size_t>(designs.size(), 2));
  const std::optional<Design> grown =
      smaller != nullptr ? with_more(smaller->best.design, count - smaller->count) : std::nullopt;
  std::vector<Design> starts{designs.front()};
  if (grown) starts = search.ranked({designs.front(), *grown});
  const double least = smaller != nullptr ? smaller->best.summary.enveloped_fraction - 0.015 : 0;
  std::vector<ScoredDesign> candidates;
  // A second start is needed only where the first ends below the smaller plan.
  for (const Design& start : starts) {
    const bool is_first = &start == starts.data();
    if (!is_first && !candidates.empty() &&
        most_robust(candidates, least).summary.enveloped_fraction >= least)
      break;
    for (const Design& design :
         search.improved(start, freedoms, rounds, part_of(progress, is_first ? 0 : 1, is_first ? 0.85 : 1)))
      designs.push_back(design);
    for (const ScoredDesign& one :
         search.judged(std::exchange(designs, {}), part_of(progress, is_first ? 0.85 : 1, 1)))
      candidates.push_back(one);
  }
  candidates.push_back(
      {spacings.front(), Scene(build(spacings.front()).value(), brief_.scene), search.start()});
  return {count, most_robust(candidates, least), search.start()};
}

}  // namespace dsfs::detail
