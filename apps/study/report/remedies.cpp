#include "apps/study/report/remedies.hpp"

#include <fmt/format.h>

#include "apps/study/core/option_row.hpp"
#include "apps/study/core/resolve.hpp"
#include "apps/study/report/density.hpp"
#include "binaural/cues/sparseness.hpp"
#include "binaural/map/audience_curve.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/groups.hpp"
#include "libdsfs/layout/presets.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/playback/mixing.hpp"
#include "libdsfs/room/enclosure.hpp"
#include "libdsfs/scene/inspect.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

/// The loudspeakers that one piece of advice changes.
struct Selection {
  std::string name = "the loudspeakers";
  std::vector<std::string> options;  ///< That confine it to them.
  std::vector<Emitter> members;
  double lift_m = 0;  ///< The most by which --raise has lifted any of them. A new value replaces that.

  [[nodiscard]] Remedy remedy(const std::string& text, const std::vector<std::string>& changed) const {
    Remedy found{text, options};
    found.options.insert(found.options.end(), changed.begin(), changed.end());
    return found;
  }
};

/// Returns "a", "a and b" or "a, b and c".
std::string in_a_sentence(std::vector<std::string> names) {
  std::string last = names.back();
  names.pop_back();
  return names.empty() ? last : join(names) + " and " + last;
}

/// Whether the layout is one of the paper's shapes, and no system with named channels.
bool is_plain_preset(const Layout& layout) {
  return is_preset(layout.name) && layout.loudspeakers.front().name.empty();
}

/// The groups none of whose loudspeakers sounds.
std::vector<std::string> muted_groups_of(const Layout& layout) {
  std::vector<std::string> muted = group_names(layout);
  const std::vector<std::string> groups = groups_of(layout);
  for (std::size_t l = 0; l < groups.size(); ++l) {
    if (layout.loudspeakers[l].gain != 0) std::erase(muted, groups[l]);
  }
  return muted;
}

/// All loudspeakers, if there are no groups.
Selection selection_of(const MapRun& run, const std::vector<std::string>& groups, bool adds_only) {
  const std::vector<Emitter> emitters = emitters_of(run.scene);
  const std::vector<bool> is_member = members_of(run.scene.layout(), groups, "--only");
  Selection selection{.lift_m = -HUGE_VAL};
  for (std::size_t l = 0; l < emitters.size(); ++l) {
    if (!groups.empty() && !is_member[l]) continue;
    selection.members.push_back(emitters[l]);
    selection.lift_m = std::max(selection.lift_m, run.venue.lifts_m[l]);
  }
  if (groups.empty()) return selection;
  selection.name = fmt::format("the {} loudspeakers", in_a_sentence(groups));
  if (adds_only) selection.options = {"--only", join(groups, ",")};
  return selection;
}

/// The frontal system stays as it is, and so do muted groups.
std::vector<Selection> selections_of(const MapRun& run) {
  constexpr std::size_t most_groups_tried_alone = 4;
  const Layout& layout = run.scene.layout();
  std::vector<std::string> groups = group_names(layout);
  if (run.has_open_scope || groups.size() < 2 || is_plain_preset(layout))
    return {selection_of(run, run.venue.only, false)};
  for (const std::string& group : frontal_groups(layout)) std::erase(groups, group);
  for (const std::string& group : muted_groups_of(layout)) std::erase(groups, group);
  std::erase_if(groups, [](const std::string& group) { return group.find(',') != std::string::npos; });
  std::vector<Selection> selections;
  if (groups.size() <= most_groups_tried_alone) {
    for (const std::string& group : groups) selections.push_back(selection_of(run, {group}, true));
  }
  if (groups.size() > 1) selections.push_back(selection_of(run, groups, true));
  return selections;
}

bool are_omnidirectional(const std::vector<Emitter>& all) {
  return std::all_of(all.begin(), all.end(), [](const Emitter& one) { return one.is_omnidirectional; });
}

bool are_points(const std::vector<Emitter>& all) {
  return std::all_of(all.begin(), all.end(),
                     [](const Emitter& one) { return one.model == SourceModel::point && one.beta == 1; });
}

/// Returns the highest few elevations to which the guard lets all of them be tilted, the lowest first. The
/// guard is asked here already, since it costs far less than a scene.
Family tilts_of(const Selection& selection, const Site& site) {
  constexpr std::size_t most_tilts = 3;
  Family family;
  for (const int angle_deg : {60, 40, 20, 10, 5, 0, -5, -10, -20, -30, -45}) {
    std::vector<Emitter> tilted;
    for (const Emitter& one : selection.members)
      tilted.push_back(one.aimed(with_elevation(one.aim, angle_deg)));
    if (!permits_change(site, selection.members, tilted)) continue;
    const std::string name = angle_deg == 0
                                 ? fmt::format("Aim {} level", selection.name)
                                 : fmt::format("Aim {} {}° {} the horizon", selection.name,
                                               std::abs(angle_deg), angle_deg > 0 ? "above" : "below");
    family.insert(family.begin(), selection.remedy(name, {"--aim-elevation", std::to_string(angle_deg)}));
    if (family.size() == most_tilts) break;
  }
  return family;
}

double mean_distance_m(const Selection& selection) {
  double distance_m = 0;
  for (const Emitter& source : selection.members)
    distance_m += norm(source.position_m) / static_cast<double>(selection.members.size());
  return distance_m;
}

/// By shares of the loudspeakers' mean distance, in steps of 10 cm.
Family lifts_of(const Selection& selection) {
  constexpr double steps_per_m = 10;
  Family family;
  for (const double share : {0.1, 0.2, 0.4}) {
    const double lift_m =
        std::max(1.0, std::round(steps_per_m * share * mean_distance_m(selection))) / steps_per_m;
    family.push_back(selection.remedy(fmt::format("Raise {} by {:g} m", selection.name, lift_m),
                                      {"--raise", format_number(selection.lift_m + lift_m)}));
  }
  return family;
}

Family aimed_across(Family family) {
  for (Remedy& remedy : family) {
    remedy.name += " and aim them across the audience";
    remedy.options.insert(remedy.options.end(), {"--aim", "across"});
  }
  return family;
}

/// A straight column that hangs above the ears sends its treble over most of them. So columns are curved,
/// unless all of them stand at ear height, where there is nothing to curve them for.
Family columns_of(const Selection& selection, const Site& site) {
  const auto has_ears_below = [&](const Emitter& one) {
    return curve_for_audience(site.seating(), site.walls(), one.position_m, azimuth_deg(one.aim), {})
        .has_value();
  };
  const bool are_curved = std::any_of(selection.members.begin(), selection.members.end(), has_ears_below);
  const std::string for_whom = selection.name == Selection{}.name ? "" : " for " + selection.name;
  // Curved arrays of under 1 m are made only for small rooms.
  constexpr double small_room_radius_m = 4;
  std::vector<std::string> lengths_m{"1", "2"};
  if (!are_curved || mean_distance_m(selection) < small_room_radius_m)
    lengths_m.insert(lengths_m.begin(), "0.5");
  Family family;
  for (const std::string& length_m : lengths_m) {
    std::vector<std::string> options{"--source", "column", "--length", length_m};
    if (are_curved) options.insert(options.end(), {"--splay", "audience"});
    family.push_back(selection.remedy(
        fmt::format("Use {}columns of {} m{}", are_curved ? "curved " : "", length_m, for_whom), options));
  }
  return family;
}

std::vector<Family> changes_to_loudspeakers(const MapRun& run, const Site& site) {
  Family tilts;
  Family aims;
  Family lifts;
  Family columns;
  const auto add_to = [](Family& family, const Family& more) {
    family.insert(family.end(), more.begin(), more.end());
  };
  for (const Selection& selection : selections_of(run)) {
    add_to(lifts, lifts_of(selection));
    if (!are_omnidirectional(selection.members)) {
      add_to(tilts, tilts_of(selection, site));
      aims.push_back(
          selection.remedy(fmt::format("Aim {} across the audience", selection.name), {"--aim", "across"}));
      add_to(lifts, aimed_across(lifts_of(selection)));
    }
    if (are_points(selection.members)) add_to(columns, columns_of(selection, site));
  }
  return {tilts, aims, lifts, columns};
}

/// Whether T60 sets the absorption of any surface.
bool follows_t60(const Scene& scene) {
  const Enclosure* const room = enclosure_of(scene);
  return room == nullptr || room->follows_t60;
}

/// Of the three surfaces that reflect the most. Opposite walls that are alike are treated together.
std::vector<Family> treatments(const Scene& scene) {
  if (follows_t60(scene)) return {};
  std::vector<Surface> surfaces = enclosure_of(scene)->surfaces;
  std::erase_if(surfaces, [](const Surface& one) { return one.absorption[2] > 0.5 || one.name == "floor"; });
  const auto reflecting_m2 = [](const Surface& one) { return one.area_m2 * (1 - one.absorption[2]); };
  std::stable_sort(surfaces.begin(), surfaces.end(),
                   [&](const Surface& a, const Surface& b) { return reflecting_m2(a) > reflecting_m2(b); });
  std::vector<Family> families;
  for (auto first = surfaces.begin(); first != surfaces.end() && families.size() < 3;) {
    const auto end = std::find_if(first, surfaces.end(), [&](const Surface& one) {
      return reflecting_m2(one) < 0.999 * reflecting_m2(*first);
    });
    std::vector<std::string> names;
    for (; first != end; ++first) names.push_back(first->name);
    Family& family = families.emplace_back();
    for (const std::string material : {"curtain", "absorber"}) {
      Remedy& remedy =
          family.emplace_back(Remedy{fmt::format("Cover the surface {} with {}", in_a_sentence(names),
                                                 material == "curtain" ? "a curtain" : "an absorber")});
      for (const std::string& name : names)
        remedy.options.insert(remedy.options.end(), {"--surface", fmt::format("{}={}", name, material)});
    }
  }
  return families;
}

Family dampings(const Scene& scene) {
  const SceneSettings& settings = scene.settings();
  if (!settings.room || !follows_t60(scene)) return {};
  Family family;
  for (const int percent : {25, 50}) {
    Room room = *settings.room;
    for (double& t60_s : room.t60_s) t60_s = std::round(t60_s * (100 - percent) * 10) / 1000;
    family.push_back(
        {fmt::format("Damp the room until T60 is {} % shorter", percent), {"--t60", to_text(room.t60_s)}});
  }
  return family;
}

/// A rule gives every loudspeaker a gain, so the groups that are silent are muted by name.
std::vector<Family> gain_rules(const Scene& scene) {
  const std::vector<std::string> muted = muted_groups_of(scene.layout());
  std::vector<Family> families;
  for (const auto& [rule, name] :
       {std::pair{"isotropic", "Trim the loudspeakers to level them at the central seat"},
        {"ellipsoid", "Trim the loudspeakers so that the farther ones are louder at the central seat"},
        {"mode-match", "Trim the loudspeakers so that the sound flows to no side around the centre"}}) {
    Remedy remedy{name, {"--gains", rule}};
    if (muted.size() > scene.settings().muted_groups.size())
      remedy.options.insert(remedy.options.end(), {"--mute", join(muted, ",")});
    families.push_back({remedy});
  }
  return families;
}

/// Ideal lines cannot be bought, so they suit only a study of one of the paper's own scenes.
bool is_idealised(const Scene& scene) {
  return is_plain_preset(scene.layout()) && !has_room(scene.settings()) &&
         are_omnidirectional(emitters_of(scene));
}

Family denser_sound(const MapRun& run) {
  const std::optional<double> enough_per_s = enough_events_per_s(run);
  if (!enough_per_s || enough_per_s <= events_per_s_of(run.played())) return {};
  if (*enough_per_s > most_measured_events_per_s) return {};
  const std::string number = format_number(*enough_per_s);
  return {{"Play a denser sound, of " + number + " events a second", {"--events", number}}};
}

/// `site` is null for a map that is no floor plan, in which no aim and no place can be judged.
std::vector<Family> families(const MapRun& run, const Site* site) {
  std::vector<Family> all;
  if (site != nullptr) all = changes_to_loudspeakers(run, *site);
  all.push_back(dampings(run.scene));
  for (const Family& family : treatments(run.scene)) all.push_back(family);
  for (const Family& family : gain_rules(run.scene)) all.push_back(family);
  if (is_idealised(run.scene) && run.scene.settings().source != SourceModel::line &&
      !run.scene.settings().beta)
    all.push_back({{"Use the paper's ideal line sources", {"--source", "line"}}});
  if (has_correlated_feeds(run.scene) && !run.fed)
    all.push_back({{"Give each loudspeaker a signal of its own", {"--playback", "independent"}}});
  all.push_back(denser_sound(run));
  return all;
}

/// Nothing where the change is not possible, as for a loudspeaker or a column that would pass the ceiling.
std::optional<Scene> changed_scene(const Venue& venue, const std::vector<std::string>& options) try {
  TypedOptions typed;
  for (std::size_t i = 0; i < options.size(); i += 2) typed[options[i]].push_back(options[i + 1]);
  Scene scene = scene_of(with_options(venue, typed));
  return has_warning(scene.warnings(), WarningCode::column_outside) ? std::nullopt
                                                                    : std::optional(std::move(scene));
} catch (const InputError&) {
  return std::nullopt;
}

bool keeps_muted(const Scene& before, const Scene& after) {
  const std::vector<Loudspeaker>& all = before.layout().loudspeakers;
  return std::equal(
      all.begin(), all.end(), after.layout().loudspeakers.begin(),
      [](const Loudspeaker& was, const Loudspeaker& now) { return was.gain != 0 || now.gain == 0; });
}

bool same_balance(const Scene& first, const Scene& second) {
  const std::vector<Emitter> a = emitters_of(first);
  const std::vector<Emitter> b = emitters_of(second);
  return std::equal(a.begin(), a.end(), b.begin(), [](const Emitter& x, const Emitter& y) {
    return std::abs(x.relative_power - y.relative_power) <= 0.01 * x.relative_power;
  });
}

}  // namespace

bool has_only_points(const Scene& scene) { return are_points(emitters_of(scene)); }

std::vector<std::string> frontal_groups(const Layout& layout) {
  if (is_plain_preset(layout)) return {};
  std::vector<std::string> groups = group_names(layout);
  std::erase_if(groups,
                [](const std::string& group) { return lower(group) != "front" && lower(group) != "screen"; });
  return groups;
}

std::vector<Family> possible_remedies(const MapRun& run, const InstallationRules& rules) {
  std::optional<Site> site;
  if (has_seats(run.map.settings))
    site.emplace(shared_enclosure_of(run.scene), whole_audience_of(run.venue, run.scene), rules);
  const std::vector<Emitter> installed = emitters_of(run.scene);
  const auto is_permitted = [&](const Scene& changed) {
    // A file's feeds are known only for the decoder or the panner that it went through.
    if (run.fed && !have_same_mixing(run.scene, changed)) return false;
    return keeps_muted(run.scene, changed) &&
           (!site || permits_change(*site, installed, emitters_of(changed)));
  };
  std::vector<Family> all = families(run, site ? &*site : nullptr);
  std::vector<Scene> balances{run.scene};
  for (Family& family : all) {
    for (Remedy& remedy : family) {
      remedy.scene = changed_scene(run.venue, remedy.options);
      if (remedy.scene && !is_permitted(*remedy.scene)) remedy.scene.reset();
      if (!remedy.scene || remedy.options[0] != "--gains") continue;
      const bool is_known = std::any_of(balances.begin(), balances.end(), [&](const Scene& known) {
        return same_balance(known, *remedy.scene);
      });
      balances.push_back(*remedy.scene);
      if (is_known) remedy.scene.reset();
    }
    std::erase_if(family, [](const Remedy& remedy) { return !remedy.scene; });
  }
  std::erase_if(all, [](const Family& family) { return family.empty(); });
  return all;
}

}  // namespace dsfs::app
