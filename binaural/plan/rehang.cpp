#include "binaural/plan/rehang.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "binaural/map/grid.hpp"
#include "binaural/map/shares.hpp"
#include "binaural/optimize/symmetry.hpp"
#include "binaural/plan/design_search.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

/// Builds layouts in which the loudspeakers stay above their spots. Symmetric partners share their knobs.
class Rehanger {
 public:
  Rehanger(const Scene& scene, const MapSettings& seats, const ListenerSettings& listener,
           FreeParameters freedoms, double max_gain_db)
      : scene_(scene),
        layout_(as_installed(scene).first),
        site_(scene, seats, freedoms.heights_m),
        freedoms_(std::move(freedoms)),
        max_gain_db_(max_gain_db) {
    const std::vector<int> partners = symmetric_groups(scene, seats, listener);
    std::map<int, std::size_t> places;
    Interval span_db{HUGE_VAL, -HUGE_VAL};
    for (std::size_t l = 0; l < partners.size(); ++l) {
      const double gain = layout_.loudspeakers[l].gain;
      if (gain > 0)
        span_db = {std::min(span_db.low, amplitude_to_db(gain)),
                   std::max(span_db.high, amplitude_to_db(gain))};
      if (!freedoms_.members[l] || gain == 0) continue;
      const std::size_t place = places.try_emplace(partners[l], slots_.size()).first->second;
      slots_.resize(places.size());
      slots_[place].push_back(l);
    }
    middle_db_ = rounded_to((span_db.low + span_db.high) / 2, 0.5);
    is_mirrored = mirrors_sideways(scene, seats, listener);
  }

  [[nodiscard]] std::optional<Layout> operator()(const Design& design) const {
    Layout layout = layout_;
    std::vector<Loudspeaker>& all = layout.loudspeakers;
    for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
      const Knobs& knobs = design.knobs[slot];
      for (const std::size_t l : slots_[slot]) {
        Loudspeaker& one = all[l];
        if (freedoms_.heights) {
          const auto hung_m = site_.hung_above(one.position_m, knobs.height_m,
                                               scene_.model().sources[l].radiator->length_m());
          if (!hung_m) return std::nullopt;
          one.position_m = *hung_m;
        }
        if (freedoms_.aims)
          one.aim = site_.aim_from(one.position_m, one.aim.value(), design.aiming,
                                   l == slots_[slot][0] ? knobs.turn_deg : -knobs.turn_deg, knobs.tilt_deg);
        if (freedoms_.gains) one.gain = db_to_amplitude(middle_db_ + rounded_to(knobs.level_db, 0.5));
      }
    }
    for (std::size_t l = 0; l < all.size() && freedoms_.heights; ++l) {
      for (std::size_t m = 0; m < l; ++m) {
        const double before_m = norm(layout_.loudspeakers[l].position_m - layout_.loudspeakers[m].position_m);
        if (norm(all[l].position_m - all[m].position_m) < std::min(Site::spacing_m, before_m) - 1e-9)
          return std::nullopt;
      }
    }
    return layout;
  }

  /// The layout as it is, and the usual ways to hang and to aim.
  [[nodiscard]] std::vector<Design> seeds() const {
    Design own;
    for (const auto& members : slots_) {
      const Loudspeaker& one = layout_.loudspeakers[members[0]];
      const Vec3 p = one.position_m;
      const bool is_pair = members.size() == 2 && norm(layout_.loudspeakers[members[1]].position_m -
                                                       Vec3{p.x, -p.y, p.z}) < 0.02 * norm(p);
      own.knobs.push_back(
          {.height_m = p.z - site_.seating().nearest_ears(p).z,
           .level_db = std::clamp(amplitude_to_db(one.gain) - middle_db_, levels_db().low, levels_db().high),
           .is_on_axis = !is_pair && (is_mirrored || members.size() > 1)});
    }
    std::vector<Design> all;
    for (const double height_m : freedoms_.heights ? std::vector{-1.0, 0.5, 1.5, 3.0} : std::vector{-1.0}) {
      for (const Aiming aiming : freedoms_.aims ? std::vector{Aiming::own, Aiming::across, Aiming::level}
                                                : std::vector{Aiming::own}) {
        for (const double tilt_deg : freedoms_.aims ? std::vector{0.0, 20.0} : std::vector{0.0}) {
          Design& design = all.emplace_back(Design{aiming, own.knobs});
          for (Knobs& knobs : design.knobs)
            std::tie(knobs.height_m, knobs.tilt_deg) =
                std::pair(height_m < 0 ? knobs.height_m : height_m, tilt_deg);
        }
      }
    }
    return all;
  }

  [[nodiscard]] std::vector<SearchAxis> knobs() const {
    std::vector<SearchAxis> all;
    if (freedoms_.gains) all.push_back({&Knobs::level_db, 1.5, 0.5, levels_db()});
    if (freedoms_.heights)
      all.push_back({&Knobs::height_m, std::max(0.2, site_.heights_m().high / 12), 0.1, site_.heights_m()});
    if (freedoms_.aims)
      all.insert(all.end(), {{&Knobs::turn_deg, 14, 3, {-90, 90}}, {&Knobs::tilt_deg, 5, 1, {-90, 90}}});
    return all;
  }

  bool is_mirrored = false;

 private:
  [[nodiscard]] Interval levels_db() const {
    return {-std::floor(2 * max_gain_db_) / 2, std::floor(2 * max_gain_db_) / 2};
  }

  Scene scene_;
  Layout layout_;
  Site site_;
  FreeParameters freedoms_;
  double max_gain_db_;
  double middle_db_ = 0;
  std::vector<std::vector<std::size_t>> slots_;
};

}  // namespace

std::pair<Layout, SceneSettings> as_installed(const Scene& scene) {
  Layout layout = scene.layout();
  for (std::size_t l = 0; l < layout.loudspeakers.size(); ++l)
    layout.loudspeakers[l].aim = scene.model().sources[l].aim;
  if (layout.decoder) layout.decoder->replaces_gains = false;
  SceneSettings settings = scene.settings();
  settings.gains = GainRule::file;
  settings.aim_m.reset();
  settings.aim_elevation_deg.reset();
  settings.muted_groups.clear();
  return {layout, settings};
}

Optimization optimize_design(const Scene& scene, const Listener& listener, const OptimizeSettings& settings,
                             const FreeParameters& freedoms) {
  require_within(static_cast<double>(scene.layout().loudspeakers.size()),
                 "the number of loudspeakers to optimise", {1, limits::coherent_loudspeakers});
  MapSettings map = settings.map;
  const Progress progress = std::exchange(map.progress, nullptr);
  const Map before = compute_map(scene, listener, map);
  if (before.summary.audience_area_m2 == 0)
    throw InputError(scene.layout().name +
                     " encloses no audience to optimise for; name the seats, as in `audience: circle:2`");
  const Rehanger rehanger(scene, before.settings, listener.settings(), freedoms, settings.max_gain_db);
  const auto [start, plain] = as_installed(scene);
  const DesignSearch search({plain, before.settings, rehanger.is_mirrored}, listener, std::cref(rehanger),
                            start);
  std::vector<Design> designs = search.ranked(rehanger.seeds());
  if (designs.empty())
    throw InputError(
        "`heights`: some loudspeaker fits at none of them, since it must be in the room, 1 m from every ear "
        "and 0.5 m from the others");
  designs.resize(std::min<std::size_t>(designs.size(), 2));
  for (const Design& design :
       search.improved(designs.front(), rehanger.knobs(), 9, part_of(progress, 0, 0.8)))
    designs.push_back(design);
  std::vector<ScoredDesign> candidates = search.judged(designs, part_of(progress, 0.8, 1));
  std::erase_if(candidates, [&](const ScoredDesign& one) {
    return merit_of(one.summary) < merit_of(before.summary) + 1e-5;
  });

  Optimization result{scene, before, before, before.warnings};
  if (candidates.empty()) {
    result.warnings.push_back({code_of(WarningCode::gains_unchanged),
                               "no change that keeps the layout's symmetry, its ear-height share, its sweet "
                               "area and half of its direct share envelops more seats, so the input stays"});
    return result;
  }
  result.scene = most_robust(candidates).scene;
  result.after = compute_map(result.scene, listener, map);
  if (const double grade = result.after.summary.mean_envelopment;
      grade < before.summary.mean_envelopment - tolerated_loss_of_envelopment)
    result.warnings.push_back(
        {code_of(WarningCode::envelopment_lowered),
         fmt::format(
             "the changes buy area at the cost of envelopment, whose mean falls from {:.0f} to {:.0f}",
             before.summary.mean_envelopment, grade)});
  return result;
}

}  // namespace dsfs::detail
