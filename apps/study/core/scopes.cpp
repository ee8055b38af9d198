#include "apps/study/core/scopes.hpp"

#include "apps/study/core/option_row.hpp"
#include "apps/study/core/placing.hpp"
#include "binaural/map/seating.hpp"
#include "libdsfs/layout/groups.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::app {
namespace {

void write_into(Loudspeaker& one, const Study& own, const std::optional<Seating>& seating) {
  const SceneSettings& settings = own.scene;
  one.position_m.z += own.placement.raise_m;
  if (own.typed.contains("--source")) one.source = settings.source;
  if (settings.column_length_m && one.source == SourceModel::column) one.length_m = settings.column_length_m;
  if (settings.pattern) one.directivity = settings.pattern;
  if (settings.pattern && settings.pattern->kind == Directivity::Kind::balloon)
    one.directivity.value().file = std::filesystem::absolute(settings.pattern->file.text()).string();
  if (settings.aim_m) one.aim = *settings.aim_m - one.position_m;
  if (own.aims_across) one.aim = seating.value().far_side_from(one.position_m) - one.position_m;
  if (!settings.aim_elevation_deg) return;
  const Vec3 aim = one.aim.value_or(-1 * one.position_m);
  one.aim = unit_vector(norm(horizontal(aim)) < 1e-3 * norm(aim) ? 0 : azimuth_deg(aim),
                        *settings.aim_elevation_deg);
}

}  // namespace

void close_scope(Study& study) {
  TypedOptions scope;
  for (const std::string name : scoped_options) {
    const std::string text = get_option(study, name);
    if (!text.empty() && (study.typed.contains(name) || text != find_option_row(name)->option.fallback))
      scope[name] = {text};
    set_option(study, name, "");
  }
  scope["--only"] = std::exchange(study.only, {});
  study.typed.erase("--only");
  study.earlier_scopes.push_back(scope);
}

Study with_scopes_applied(Study study) {
  if (!has_scopes(study)) return study;
  close_scope(study);
  Layout& layout = study.loudspeakers.value();
  std::vector<Study> own(layout.loudspeakers.size());
  std::optional<Seating> seating;
  for (TypedOptions& scope : std::exchange(study.earlier_scopes, {})) {
    const std::vector<std::string> groups = scope.extract("--only").mapped();
    const std::vector<bool> members = members_of(layout, groups, "--only");
    for (std::size_t l = 0; l < own.size(); ++l) {
      if (groups.empty() || members[l]) set_options(own[l], scope);
      if (!own[l].aims_across || seating) continue;
      Warnings ignored;
      MapSettings settings = map_settings_of(study, ignored);
      if (settings.audience_m.empty()) settings.audience_m = floor_plan_hull(layout);
      seating.emplace(settings);
    }
  }
  for (std::size_t l = 0; l < own.size(); ++l) write_into(layout.loudspeakers[l], own[l], seating);
  return study;
}

}  // namespace dsfs::app
