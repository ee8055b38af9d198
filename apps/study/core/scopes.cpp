#include "apps/study/core/scopes.hpp"

#include "apps/study/core/column_curves.hpp"
#include "apps/study/core/study_files.hpp"
#include "binaural/map/audience_curve.hpp"
#include "binaural/map/seating.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/groups.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

using Aspect = PerLoudspeaker::Aspect;

/// In the order in which they reach a loudspeaker, since its aim depends on its position and its kind.
const std::vector<const OptionRow*>& confinable_rows() {
  static const std::vector<const OptionRow*> rows = [] {
    std::vector<const OptionRow*> sorted;
    for (const Aspect aspect : {Aspect::position, Aspect::kind, Aspect::aim}) {
      for (const OptionRow& row : option_rows()) {
        if (row.per_loudspeaker && row.per_loudspeaker->aspect == aspect) sorted.push_back(&row);
      }
    }
    return sorted;
  }();
  return rows;
}

Scope scope_in(Study values, const std::filesystem::path& folder) {
  Scope scope{.groups = values.only};
  for (const OptionRow* row : confinable_rows()) {
    if (!row->is_given(values)) continue;
    row->with_file(values, anchored_in(folder));
    scope.given.push_back(row);
  }
  scope.values = std::move(values);
  return scope;
}

bool gives(const Scope& scope, const OptionRow* row) {
  return std::find(scope.given.begin(), scope.given.end(), row) != scope.given.end();
}

void name_groups(Layout& layout, const std::vector<std::string>& groups) {
  for (std::size_t l = 0; l < groups.size(); ++l) layout.loudspeakers[l].group = groups[l];
}

/// A scope for all loudspeakers leaves none with a source of its own.
void drop_own_sources(const Scope& scope, Layout& layout) {
  if (!scope.groups.empty() || !gives(scope, &option_row_named("--source"))) return;
  bool replaces_any = false;
  for (Loudspeaker& one : layout.loudspeakers) {
    if (one.source && *one.source != scope.values.scene.source) replaces_any = true;
    one.source.reset();
  }
  if (replaces_any)
    merge_warnings(layout.warnings, {{code_of(WarningCode::column_replaced),
                                      "--source replaces the layout's own source column"}});
}

/// Chooses the rows that are written into loudspeakers.
using RowChoice = bool (*)(const PerLoudspeaker&);

bool any_row(const PerLoudspeaker& /*how*/) { return true; }
bool row_of_kind(const PerLoudspeaker& how) { return how.aspect == Aspect::kind; }
bool row_without_setting(const PerLoudspeaker& how) {
  return how.aspect == Aspect::position || how.lacks_setting;
}

/// Writes the scopes' values into loudspeakers, and keeps track of which of them have an effect.
class ScopeWriter {
 public:
  ScopeWriter(const std::vector<Scope>& scopes, const Venue& venue) : scopes_(scopes), venue_(venue) {}

  /// `is_member` tells for each scope whether the loudspeaker is in it. Returns what is left to do.
  CurveRequest write(Loudspeaker& loudspeaker, const std::vector<bool>& is_member, RowChoice is_chosen) {
    CurveRequest curve;
    const Surroundings surroundings{venue_.scene, [this]() -> const Seating& { return seating(); }, curve};
    for (const OptionRow* row : confinable_rows()) {
      const PerLoudspeaker& how = row->per_loudspeaker.value();
      const Scope* const scope = latest_that_gives(row, is_member);
      if (scope == nullptr || !is_chosen(how)) continue;
      const bool has_effect = how.give(scope->values, loudspeaker, surroundings);
      has_effect_[{scope, row}] |= has_effect;
    }
    return curve;
  }

  /// The options that reached some loudspeakers of a scope, and had no effect on any of them.
  [[nodiscard]] std::set<std::string> idle_options() const {
    std::set<std::string> names;
    for (const auto& [scope_and_row, has_effect] : has_effect_) {
      if (!has_effect) names.insert(scope_and_row.second->option.name);
    }
    return names;
  }

  /// Aims do not depend on which block is mapped.
  const Seating& seating() {
    if (!seating_) {
      MapSettings settings = map_settings_for(venue_.audience.blocks, venue_.grid);
      if (settings.audience_m.empty()) settings.audience_m = floor_plan_hull(venue_.layout);
      seating_.emplace(settings);
    }
    return *seating_;
  }

 private:
  [[nodiscard]] const Scope* latest_that_gives(const OptionRow* row,
                                               const std::vector<bool>& is_member) const {
    const Scope* latest = nullptr;
    for (std::size_t s = 0; s < scopes_.size(); ++s) {
      if (is_member[s] && gives(scopes_[s], row)) latest = &scopes_[s];
    }
    return latest;
  }

  const std::vector<Scope>& scopes_;
  const Venue& venue_;
  std::optional<Seating> seating_;
  std::map<std::pair<const Scope*, const OptionRow*>, bool> has_effect_;
};

/// For each loudspeaker, whether it is in each of the scopes. Throws an InputError for an unknown group.
std::vector<std::vector<bool>> memberships(const std::vector<Scope>& scopes, const Layout& layout) {
  std::vector<std::vector<bool>> of_loudspeakers(layout.loudspeakers.size());
  for (const Scope& scope : scopes) {
    const std::vector<bool> members = members_of(layout, scope.groups, "--only");
    for (std::size_t l = 0; l < members.size(); ++l)
      of_loudspeakers[l].push_back(scope.groups.empty() || members[l]);
  }
  return of_loudspeakers;
}

/// Says where options have replaced a splay or a limit that the layout gave.
void warn_of_replaced_values(const std::vector<Loudspeaker>& as_given, Venue& venue) {
  std::vector<int> with_other_splay;
  std::vector<int> with_other_limit;
  for (std::size_t l = 0; l < as_given.size(); ++l) {
    const Loudspeaker& given = as_given[l];
    const Loudspeaker& one = venue.layout.loudspeakers[l];
    if (!given.splay_deg.empty() && given.splay_deg != one.splay_deg) with_other_splay.push_back(one.channel);
    if (given.max_spl_db && given.max_spl_db != one.max_spl_db) with_other_limit.push_back(one.channel);
  }
  const auto warn = [&](const std::string& finding, const std::vector<int>& channels) {
    if (channels.empty()) return;
    venue.option_warnings.push_back(
        {code_of(WarningCode::column_replaced), finding + list_numbers(channels)});
  };
  warn("--splay replaces the layout's own splay for channel ", with_other_splay);
  warn("--max-spl replaces the layout's own max_spl_db for channel ", with_other_limit);
}

void warn_of_splays_without_columns(Venue& venue) {
  std::vector<int> channels;
  for (const Loudspeaker& one : venue.layout.loudspeakers) {
    if (!one.splay_deg.empty() && one.source.value_or(venue.scene.source) != SourceModel::column)
      channels.push_back(one.channel);
  }
  if (channels.empty()) return;
  merge_warnings(
      venue.layout.warnings,
      {{code_of(WarningCode::column_ignored),
        "the layout's own splay has no effect without `source: column`: channel " + list_numbers(channels)}});
}

/// Writes the chosen rows into all loudspeakers. It notes by how much that lifts each, and what had no
/// effect.
void write_into_layout(const std::vector<Scope>& scopes, RowChoice is_chosen, Venue& venue) {
  const std::vector<std::vector<bool>> is_member = memberships(scopes, venue.layout);
  const std::vector<Loudspeaker> as_given = venue.layout.loudspeakers;
  ScopeWriter writer(scopes, venue);
  std::vector<CurveRequest> curves;
  for (std::size_t l = 0; l < as_given.size(); ++l) {
    Loudspeaker& one = venue.layout.loudspeakers[l];
    curves.push_back(writer.write(one, is_member[l], is_chosen));
    venue.lifts_m.push_back(one.position_m.z - as_given[l].position_m.z);
  }
  if (std::ranges::any_of(curves, &CurveRequest::is_for_audience))
    curve_columns_for_audience(curves, writer.seating(), venue);
  warn_of_replaced_values(as_given, venue);
  warn_of_splays_without_columns(venue);
  venue.unused.merge(writer.idle_options());
}

/// The venue's settings hold this one scope already, apart from the rows that they have no field for.
void apply_to_all(const std::vector<Scope>& scopes, const std::vector<std::string>& groups, Venue& venue) {
  drop_own_sources(scopes.front(), venue.layout);
  // A Scene itself warns of those of its settings that have no effect.
  for (const OptionRow* row : scopes.front().given) note_use(venue, {row->option.name});
  write_into_layout(scopes, row_without_setting, venue);
  if (groups != groups_of(venue.layout)) name_groups(venue.layout, groups);
}

/// Each loudspeaker takes its values from the scopes, and the venue's settings keep none of them.
void apply_by_group(const std::vector<Scope>& scopes, Venue& venue) {
  venue.scene = without_confinable_options({.scene = venue.scene}).scene;
  for (const OptionRow* row : confinable_rows()) {
    venue.stated.erase(row->option.name);
    note_use(venue, {row->option.name});
  }
  for (const Scope& scope : scopes) drop_own_sources(scope, venue.layout);
  write_into_layout(scopes, any_row, venue);
}

/// The open scope is for the new loudspeakers alone, and the earlier ones are for those that are given. The
/// new ones are in no group yet, so they also take the kind that an earlier scope gives to all. The plan
/// places and aims them.
void apply_for_plan(const std::vector<Scope>& scopes, Venue& venue) {
  const std::vector<Scope> earlier(scopes.begin(), scopes.end() - 1);
  apply_by_group(earlier, venue);

  std::vector<bool> is_for_all;
  is_for_all.reserve(scopes.size());
  for (const Scope& scope : scopes) is_for_all.push_back(scope.groups.empty());
  ScopeWriter writer(scopes, venue);
  const CurveRequest curve = writer.write(venue.added_kind, is_for_all, row_of_kind);
  if (curve.is_for_audience) venue.added_boxes = curve.boxes.value_or(default_boxes);
  // What the venue file says may be for its own loudspeakers, so only the open scope's options count as idle.
  for (const std::string& name : writer.idle_options()) {
    if (gives(scopes.back(), &option_row_named(name))) venue.unused.insert(name);
  }
}

}  // namespace

void close_scope(Study& study) {
  TypedOptions scope{{"--only", study.only}};
  set_option(study, "--only", "");
  for (const OptionRow* row : confinable_rows()) {
    if (row->is_given(study)) scope[row->option.name] = {row->write(study)};
    set_option(study, row->option.name, "");
  }
  study.earlier_scopes.push_back(scope);
}

Study without_confinable_options(Study study) {
  for (const OptionRow* row : confinable_rows()) set_option(study, row->option.name, "");
  return study;
}

std::vector<Scope> scopes_of(const Study& study, const std::filesystem::path& folder) {
  std::vector<Scope> scopes;
  for (const TypedOptions& earlier : study.earlier_scopes) {
    Study values;
    for (const auto& [name, texts] : earlier) {
      if (name == "--only") {
        values.only = texts;
      } else if (!texts.empty()) {
        set_option(values, name, texts.back());
      }
    }
    scopes.push_back(scope_in(std::move(values), folder));
  }
  scopes.push_back(scope_in(study, folder));
  return scopes;
}

bool depend_on_audience(const std::vector<Scope>& scopes) {
  return std::any_of(scopes.begin(), scopes.end(), [](const Scope& scope) {
    return scope.values.aims_across || scope.values.curves_for_audience;
  });
}

void apply_scopes(const std::vector<Scope>& scopes, const std::vector<std::string>& groups,
                  bool adds_loudspeakers, Venue& venue) {
  const Scope& open = scopes.back();
  require_within(open.values.placement.raise_m, "raise", limits::coordinate_m);
  if (!open.given.empty()) note_use(venue, {"--only"});
  // Settings cannot hold an aim that follows the audience, which differs from loudspeaker to loudspeaker.
  const bool is_one_for_all = scopes.size() == 1 && open.groups.empty() && !depend_on_audience(scopes);
  if (is_one_for_all && !adds_loudspeakers) return apply_to_all(scopes, groups, venue);
  name_groups(venue.layout, groups);
  if (adds_loudspeakers) return apply_for_plan(scopes, venue);
  apply_by_group(scopes, venue);
}

}  // namespace dsfs::app
