#include "apps/study/report/remedies.hpp"

#include <fmt/format.h>

#include "apps/study/core/option_row.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/room/enclosure.hpp"
#include "libdsfs/scene/inspect.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

Family tilts(const Scene& scene) {
  const std::vector<Emitter> sources = emitters_of(scene);
  if (std::all_of(sources.begin(), sources.end(), [](const Emitter& one) { return one.is_omnidirectional; }))
    return {};
  Family family;
  for (const int angle_deg : {20, 40, 60})
    family.push_back({fmt::format("Tilt the loudspeakers {}° up", angle_deg),
                      {"--aim-elevation", std::to_string(angle_deg)}});
  return family;
}

Family raises(const MapRun& run) {
  double radius_m = 0;
  for (const Emitter& source : emitters_of(run.scene))
    radius_m += norm(source.position_m) / static_cast<double>(run.map.summary.sources);
  Family family;
  for (const double share : {0.1, 0.2, 0.4}) {
    const double lift_m = std::max(0.1, std::round(10 * share * radius_m) / 10);
    family.push_back({fmt::format("Raise the loudspeakers by {:g} m", lift_m),
                      {"--raise", format_number(run.study.placement.raise_m + lift_m)}});
  }
  return family;
}

Family columns(const Scene& scene) {
  if (!has_only_points(scene)) return {};
  Family family;
  for (const char* length_m : {"0.5", "1", "2"})
    family.push_back(
        {fmt::format("Use columns of {} m", length_m), {"--source", "column", "--length", length_m}});
  return family;
}

/// Whether T60 sets the absorption of any surface.
bool follows_t60(const Scene& scene) {
  const Enclosure* const room = enclosure_of(scene);
  return room == nullptr || std::any_of(room->surfaces.begin(), room->surfaces.end(),
                                        [](const Surface& one) { return one.material.empty(); });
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
      Remedy& remedy = family.emplace_back(Remedy{fmt::format(
          "Cover {} with {}", join(names, " and "), material == "curtain" ? "a curtain" : "an absorber")});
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
  std::vector<Family> all{tilts(run.scene), raises(run), columns(run.scene), dampings(run.scene)};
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
std::optional<Scene> changed_scene(Study study, const std::vector<std::string>& options) try {
  for (std::size_t i = 0; i < options.size(); i += 2) set_option(study, options[i], options[i + 1]);
  Scene scene = scene_of(study);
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

bool has_only_points(const Scene& scene) {
  const std::vector<Emitter> all = emitters_of(scene);
  return std::all_of(all.begin(), all.end(),
                     [](const Emitter& one) { return one.model == SourceModel::point && one.beta == 1; });
}

std::vector<Family> possible_remedies(const MapRun& run) {
  std::vector<Family> all = families(run);
  std::vector<Scene> balances{run.scene};
  for (Family& family : all) {
    for (Remedy& remedy : family) {
      remedy.scene = changed_scene(run.placed, remedy.options);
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
