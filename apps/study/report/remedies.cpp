#include "apps/study/report/remedies.hpp"

#include <fmt/format.h>

#include "apps/study/core/option_row.hpp"
#include "apps/study/core/resolve.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/groups.hpp"
#include "libdsfs/layout/presets.hpp"
#include "libdsfs/math/vector.hpp"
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
  selection.name = fmt::format("the {} loudspeakers", join(groups, " and "));
  if (adds_only) selection.options = {"--only", join(groups, ",")};
  return selection;
}

/// The frontal system serves the stage or the screen, so it stays as it is. A ring has none.
std::vector<Selection> selections_of(const MapRun& run) {
  constexpr std::size_t most_groups_tried_alone = 4;
  std::vector<std::string> groups = group_names(run.scene.layout());
  const auto& all = run.scene.layout().loudspeakers;
  const bool is_plain_preset = is_preset(run.scene.layout().name) && all.front().name.empty();
  if (run.has_open_scope || groups.size() < 2 || is_plain_preset)
    return {selection_of(run, run.venue.only, false)};
  std::erase_if(groups, [](const std::string& group) {
    return lower(group) == "front" || lower(group) == "screen" || group.find(',') != std::string::npos;
  });
  std::vector<Selection> selections;
  if (groups.size() <= most_groups_tried_alone) {
    for (const std::string& group : groups) selections.push_back(selection_of(run, {group}, true));
  }
  if (groups.size() > 1) selections.push_back(selection_of(run, groups, true));
  return selections;
}

bool are_points(const std::vector<Emitter>& all) {
  return std::all_of(all.begin(), all.end(),
                     [](const Emitter& one) { return one.model == SourceModel::point && one.beta == 1; });
}

void add_tilts(const Selection& selection, Family& family) {
  for (const int angle_deg : {20, 40, 60})
    family.push_back(selection.remedy(fmt::format("Tilt {} {}° up", selection.name, angle_deg),
                                      {"--aim-elevation", std::to_string(angle_deg)}));
}

/// By shares of the loudspeakers' mean distance, in steps of 10 cm.
void add_lifts(const Selection& selection, Family& family) {
  constexpr double steps_per_m = 10;
  double distance_m = 0;
  for (const Emitter& source : selection.members)
    distance_m += norm(source.position_m) / static_cast<double>(selection.members.size());
  for (const double share : {0.1, 0.2, 0.4}) {
    const double lift_m = std::max(1.0, std::round(steps_per_m * share * distance_m)) / steps_per_m;
    family.push_back(selection.remedy(fmt::format("Raise {} by {:g} m", selection.name, lift_m),
                                      {"--raise", format_number(selection.lift_m + lift_m)}));
  }
}

void add_columns(const Selection& selection, Family& family) {
  const std::string for_whom = selection.name == Selection{}.name ? "" : " for " + selection.name;
  for (const char* length_m : {"0.5", "1", "2"})
    family.push_back(selection.remedy(fmt::format("Use columns of {} m{}", length_m, for_whom),
                                      {"--source", "column", "--length", length_m}));
}

std::vector<Family> changes_to_loudspeakers(const MapRun& run) {
  Family tilts;
  Family aims;
  Family lifts;
  Family columns;
  for (const Selection& selection : selections_of(run)) {
    const auto is_omnidirectional = [](const Emitter& one) { return one.is_omnidirectional; };
    if (!std::all_of(selection.members.begin(), selection.members.end(), is_omnidirectional)) {
      add_tilts(selection, tilts);
      aims.push_back(
          selection.remedy(fmt::format("Aim {} across the audience", selection.name), {"--aim", "across"}));
    }
    add_lifts(selection, lifts);
    if (are_points(selection.members)) add_columns(selection, columns);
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
          family.emplace_back(Remedy{fmt::format("Cover the surface {} with {}", join(names, " and "),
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

std::vector<Family> families(const MapRun& run) {
  std::vector<Family> all = changes_to_loudspeakers(run);
  all.push_back(dampings(run.scene));
  for (const Family& family : treatments(run.scene)) all.push_back(family);
  for (const char* rule : {"isotropic", "ellipsoid", "mode-match"})
    all.push_back({{fmt::format("Use the paper's {} gains", rule), {"--gains", rule}}});
  if (!run.scene.settings().room && run.scene.settings().source != SourceModel::line &&
      !run.scene.settings().beta)
    all.push_back({{"Use the paper's ideal line sources", {"--source", "line"}}});
  if (has_correlated_feeds(run.scene) && !run.fed)
    all.push_back({{"Give each loudspeaker a signal of its own", {"--playback", "independent"}}});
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

bool same_balance(const Scene& first, const Scene& second) {
  const std::vector<Emitter> a = emitters_of(first);
  const std::vector<Emitter> b = emitters_of(second);
  return std::equal(a.begin(), a.end(), b.begin(), [](const Emitter& x, const Emitter& y) {
    return std::abs(x.relative_power - y.relative_power) <= 0.01 * x.relative_power;
  });
}

}  // namespace

bool has_only_points(const Scene& scene) { return are_points(emitters_of(scene)); }

std::vector<Family> possible_remedies(const MapRun& run) {
  std::vector<Family> all = families(run);
  std::vector<Scene> balances{run.scene};
  for (Family& family : all) {
    for (Remedy& remedy : family) {
      remedy.scene = changed_scene(run.venue, remedy.options);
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
